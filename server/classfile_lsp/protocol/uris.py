"""Documents' names: every spelling of a URI to a location and a view, and back."""

import ntpath
import os
import posixpath
import re
from typing import Final, Literal, NamedTuple
from urllib.parse import quote, unquote

from classfile.classpath import disk
from classfile.classpath.location import Location, is_archive_name

SCHEME: Final = "classfile"

View = Literal["listing", "bytes", "normalized", "assembly"]

_VIEWS: Final[dict[str, View]] = {
    "bytes": "bytes",
    "normalized": "normalized",
    "assembly": "assembly",
}
_WINDOWS: Final = os.name == "nt"
_URI: Final = re.compile(
    r"(?P<scheme>[A-Za-z][A-Za-z0-9+.-]*):(?://(?P<host>[^/?#]*))?"
    r"(?P<path>[^?#]*)(?:\?(?P<query>[^#]*))?(?:#.*)?",
    re.DOTALL,
)
_DRIVE: Final = re.compile(r"/?([A-Za-z]):(?=[/\\]|$)")


class UriError(ValueError):
    """A URI that names nothing that we can read."""


class Address(NamedTuple):
    """What a URI names, however it was spelled."""

    location: Location
    view: View


def parse(uri: str, *, windows: bool = _WINDOWS) -> Address:
    match = _URI.fullmatch(uri)
    if match is None or match["scheme"].lower() not in ("file", SCHEME):
        raise UriError(f"{uri} is neither a file: nor a {SCHEME}: URI")
    path = _decoded(match["path"])
    if not path or "\0" in path:
        raise UriError(f"{uri} holds no valid path")
    outer, entries = _split_archives(path, _decoded(match["host"] or ""), windows)
    if not entries and (content := _shown_by(outer)):
        return content
    return Address(Location(outer, entries), _view(uri, match["query"] or ""))


def listing_file(uri: str) -> str | None:
    """The path, if the URI is that of a listing which was written to the cache."""
    match = _URI.fullmatch(uri) if "/listings/" in uri else None
    if match is None or match["scheme"].lower() != "file":
        return None
    path = _native(_decoded(match["path"]), _decoded(match["host"] or ""), _WINDOWS)
    return path if _shown_by(path) else None


def _shown_by(path: str) -> Address | None:
    if "listings" not in path:
        return None
    from classfile.bulk.listing_folder import content_of

    content = content_of(path)
    return content and Address(content.location, _VIEWS.get(content.view, "listing"))


def class_uri(location: Location, view: View = "listing", *, windows: bool = _WINDOWS) -> str:
    """The server's own spelling, for a document that the client has not named."""
    entries = "".join("!/" + _encoded(entry) for entry in location.entries)
    return with_view(f"{SCHEME}:{_uri_path(location.path, windows)}{entries}", view)


def file_uri(path: str, *, windows: bool = _WINDOWS) -> str:
    return f"file:{_uri_path(path, windows)}"


def with_view(uri: str, view: View) -> str:
    """Another view of a document, in the same spelling as far as can be.

    Editors open a file: URI by its path alone, so only the listing can keep that scheme.
    """
    if listing_file(uri):
        address = parse(uri)
        return uri if address.view == view else class_uri(address.location, view)
    plain = re.split("[?#]", uri, maxsplit=1)[0]
    if view == "listing":
        return plain
    return f"{SCHEME}:{plain.partition(':')[2]}?view={view}"


def _view(uri: str, query: str) -> View:
    for parameter in _decoded(query).split("&"):  # VS Code encodes the "=" too.
        name, _, value = parameter.partition("=")
        if name == "view":
            if value not in _VIEWS:
                known = "bytes, normalized or assembly"
                raise UriError(f"{uri} asks for the view '{value}'; expected {known}")
            return _VIEWS[value]
    return "listing"


def _split_archives(path: str, host: str, windows: bool) -> tuple[str, tuple[str, ...]]:
    """Split at each "!/", but not after a folder whose name just ends in "!"."""
    first, *rest = path.split("!/")
    while rest and os.path.isdir(_native(first + "!", host, windows)):
        first += "!/" + rest.pop(0)
    outer = _native(first, host, windows)
    # Where the disk ignores case, a class opened under another must not become a second class.
    return disk.true_spelling(outer) if windows == _WINDOWS else outer, _entries(rest)


def _entries(parts: list[str]) -> tuple[str, ...]:
    """Inside an archive, only an archive's name can stand before a separator."""
    entries: list[str] = []
    for part in parts:
        if entries and not is_archive_name(entries[-1]):
            entries[-1] += "!/" + part
        elif part:
            entries.append(part)
    return tuple(entries)


def _native(path: str, host: str, windows: bool) -> str:
    if host and host.lower() != "localhost":
        # Some clients write file://C:/x, with the drive where the host belongs.
        path = f"/{host}{path}" if _DRIVE.fullmatch(host) else f"//{host.lower()}{path}"
    if not windows:
        return posixpath.normpath(path)
    drive = _DRIVE.match(path)
    return ntpath.normpath(f"{drive[1].upper()}:{path[drive.end() :] or '/'}" if drive else path)


def _uri_path(path: str, windows: bool) -> str:
    """The part after the scheme, from the "//" on."""
    if not windows:
        return "//" + _encoded(os.path.abspath(path))
    path = path.replace("\\", "/")
    drive = _DRIVE.match(path)
    if drive:
        return f"///{drive[1].upper()}:{_encoded(path[drive.end() :])}"
    return _encoded(path) if path.startswith("//") else "//" + _encoded(path)


def _decoded(text: str) -> str:
    return unquote(text, errors="surrogateescape")  # A file's name need not be UTF-8.


def _encoded(text: str) -> str:
    """Leave what RFC 3986 allows in a path, as Neovim does: A$B.class stays readable."""
    safe = "/!$&'()*+,;=:@"
    try:
        return quote(text, safe=safe, errors="surrogateescape")
    except UnicodeEncodeError:
        return quote(text, safe=safe, errors="surrogatepass")
