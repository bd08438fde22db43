import pytest
from hypothesis import given
from hypothesis import strategies as st

from classfile.classpath.location import Location
from classfile_lsp.protocol import uris


@pytest.mark.parametrize(
    ("uri", "path", "entries", "view"),
    [
        ("file:///p/a/B.class", "/p/a/B.class", (), "listing"),
        ("file:/p/a/B.class", "/p/a/B.class", (), "listing"),
        ("file://localhost/p/B.class", "/p/B.class", (), "listing"),
        ("CLASSFILE:///p/./x/../A%24B.class#12", "/p/A$B.class", (), "listing"),
        ("classfile:///p/a%20%23%25%3F%C3%A9+.class", "/p/a #%?é+.class", (), "listing"),
        ("classfile:///p/%FF.class", "/p/\udcff.class", (), "listing"),
        ("classfile:///p/a.jar!/a/B.class?view=bytes", "/p/a.jar", ("a/B.class",), "bytes"),
        ("classfile:/p/a.jar%21/a/B.class?view%3Dbytes", "/p/a.jar", ("a/B.class",), "bytes"),
        (
            "file:///a.war!/b.jar!/C.class?x&view=normalized",
            "/a.war",
            ("b.jar", "C.class"),
            "normalized",
        ),
        ("classfile:///a.jar!/wow!/C.class", "/a.jar", ("wow!/C.class",), "listing"),
        ("classfile:///a.jar!/", "/a.jar", (), "listing"),
    ],
)
def test_spellings(uri, path, entries, view):
    assert uris.parse(uri, windows=False) == (Location(path, entries), view)


@pytest.mark.parametrize(
    ("uri", "path", "spelled"),
    [
        ("file:///c%3A/p/B.class", r"C:\p\B.class", "classfile:///C:/p/B.class"),
        ("classfile:///C:/p/B.class", r"C:\p\B.class", "classfile:///C:/p/B.class"),
        ("classfile:/c:/p q/B.class", r"C:\p q\B.class", "classfile:///C:/p%20q/B.class"),
        ("file://c:/B.class", r"C:\B.class", "classfile:///C:/B.class"),
        ("file://Host/share/B.class", r"\\host\share\B.class", "classfile://host/share/B.class"),
        ("file:////host/share/B.class", r"\\host\share\B.class", "classfile://host/share/B.class"),
        ("file://wsl%24/u/B.class", r"\\wsl$\u\B.class", "classfile://wsl$/u/B.class"),
        ("classfile:///d:/a.jar!/a/B.class", r"D:\a.jar", "classfile:///D:/a.jar!/a/B.class"),
    ],
)
def test_windows_drives_and_shares(uri, path, spelled):
    location = uris.parse(uri, windows=True).location
    assert (location.path, uris.class_uri(location, windows=True)) == (path, spelled)


def test_a_folder_may_end_in_an_exclamation_mark(tmp_path):
    (tmp_path / "wow!").mkdir()
    uri = f"{tmp_path.as_uri()}/wow!/a.jar!/B.class"
    assert uris.parse(uri).location == Location(str(tmp_path / "wow!/a.jar"), ("B.class",))


@pytest.mark.parametrize(
    ("uri", "cause"),
    [
        ("untitled:Untitled-1", "neither a file: nor a classfile: URI"),
        ("/p/B.class", "neither a file: nor a classfile: URI"),
        ("file:///a%00b", "no valid path"),
        ("classfile://", "no valid path"),
        ("file:///B.class?view=hex", "asks for the view 'hex'"),
    ],
)
def test_a_bad_uri_is_refused_with_its_cause(uri, cause):
    with pytest.raises(uris.UriError, match=cause):
        uris.parse(uri)


NAMES = st.text(st.characters(exclude_characters="/\0!", exclude_categories=["Cs"]), min_size=1)


@given(NAMES, NAMES, st.sampled_from(["listing", "bytes", "normalized"]))
@pytest.mark.posix
def test_any_name_survives_the_round_trip(archive, entry, view):
    location = Location(f"/{archive}.jar", (f"{entry}.class",))
    assert uris.parse(uris.class_uri(location, view)) == (location, view)
