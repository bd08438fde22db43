import hashlib
import os
import shutil
from pathlib import Path

import pytest

from classfile.assembly.saving import originals
from classfile.assembly.saving.changes import Change
from classfile.assembly.saving.originals import revert, save_keeping_original
from classfile.assembly.saving.refusal import RefusedError
from classfile.classpath import storage
from classfile.classpath.cachedir import cache_dir
from classfile.classpath.location import Location
from tests.support.archives import write_jar

SIGNATURE = {"META-INF/K.SF": b"digests", "META-INF/K.RSA": b"key"}
CLASSES = {"A.class": b"a", "B.class": b"b"}


@pytest.fixture(autouse=True)
def data(tmp_path, monkeypatch):
    monkeypatch.setenv("CLASSFILE_DATA_DIR", str(tmp_path / "data"))
    return tmp_path / "data"


@pytest.fixture
def loose(tmp_path):
    (tmp_path / "A.class").write_bytes(b"original")
    return Location(str(tmp_path / "A.class"))


def save(location, new):
    save_keeping_original(Change(location, storage.read(location), new), unsign=True)


def test_revert_goes_back_past_every_save_and_leaves_nothing(loose, data):
    for text in (b"one", b"two", b"three"):
        save(loose, text)
    assert revert(loose) == "A.class is as it was before it was edited."
    assert storage.read(loose) == b"original"
    assert list((data / "originals").iterdir()) == []
    with pytest.raises(RefusedError, match="has not been saved from an editor"):
        revert(loose)


def test_a_rebuilt_class_is_reverted_only_with_consent(loose):
    save(loose, b"edited")
    Path(loose.path).write_bytes(b"rebuilt")
    with pytest.raises(RefusedError, match="has changed since it was last saved"):
        revert(loose)
    revert(loose, ["changed"])
    assert storage.read(loose) == b"original"


def test_after_a_rebuild_the_new_class_is_the_original_and_the_old_one_is_not_deleted(loose, data):
    save(loose, b"edited")
    Path(loose.path).write_bytes(b"rebuilt")
    save(loose, b"edited again")
    revert(loose)
    assert storage.read(loose) == b"rebuilt"
    assert next(data.rglob(hashlib.sha256(b"original").hexdigest())).read_bytes() == b"original"


def test_reverting_the_last_edited_class_restores_the_archive_with_its_signature(tmp_path, data):
    jar = write_jar(tmp_path / "a.jar", SIGNATURE | CLASSES)
    before = jar.read_bytes()
    a, b = (Location(str(jar), (name,)) for name in CLASSES)
    save(a, b"a2")
    save(b, b"b2")
    assert "The signature returns when" in revert(a)
    assert (storage.read(a), storage.read(b)) == (b"a", b"b2")
    revert(b)
    assert jar.read_bytes() == before
    assert list((data / "originals").iterdir()) == []


def test_revert_keeps_what_another_program_has_added_to_the_archive(tmp_path):
    jar = write_jar(tmp_path / "a.jar", SIGNATURE | CLASSES)
    before = jar.read_bytes()
    a = Location(str(jar), ("A.class",))
    save(a, b"a2")
    write_jar(jar, CLASSES | {"A.class": b"a2", "added.txt": b"!"})
    save(a, b"a3")
    said = revert(a)
    assert storage.read(a) == b"a"
    assert storage.read(Location(str(jar), ("added.txt",))) == b"!"
    assert Path(said.partition("stays unsigned. See ")[2]).read_bytes() == before


def test_nothing_is_written_if_the_original_cannot_be_kept(loose, data):
    data.write_bytes(b"a file, where a folder is needed")
    with pytest.raises(RefusedError, match="its original cannot be kept"):
        save(loose, b"edited")
    assert storage.read(loose) == b"original"


def test_a_damaged_original_is_not_restored(loose, data):
    save(loose, b"edited")
    next(data.rglob(hashlib.sha256(b"original").hexdigest())).write_bytes(b"origin")
    with pytest.raises(RefusedError, match="the kept original is damaged"):
        revert(loose)
    assert storage.read(loose) == b"edited"


@pytest.mark.parametrize(
    ("text", "cause"), [('{"format": 99}', "a later release"), ('{"form', "is damaged")]
)
def test_a_record_that_cannot_be_read_is_not_overwritten(loose, data, text, cause):
    save(loose, b"edited")
    record = next(data.rglob("record.json"))
    record.write_text(text)
    with pytest.raises(RefusedError, match=cause):
        save(loose, b"again")
    assert (record.read_text(), storage.read(loose)) == (text, b"edited")


def test_originals_of_format_1_are_restored(tmp_path):
    """The sample is what the first release kept when it saved "edited" over "original"."""
    jar = write_jar(tmp_path / "a.jar", {"p/A.class": b"edited"})
    key = hashlib.sha256(os.fsencode(os.path.normcase(jar.resolve()))).hexdigest()[:32]
    folder = tmp_path / "data" / "originals" / key
    shutil.copytree(Path(__file__).with_name("originals-1"), folder, copy_function=shutil.copyfile)
    location = Location(str(jar), ("p/A.class",))
    revert(location)
    assert storage.read(location) == b"original"


def test_the_data_folder_is_not_in_the_cache(monkeypatch):
    for name in ("CLASSFILE_DATA_DIR", "CLASSFILE_CACHE_DIR", "XDG_DATA_HOME", "XDG_CACHE_HOME"):
        monkeypatch.delenv(name, raising=False)
    assert not Path(originals.data_dir()).is_relative_to(cache_dir())
