"""Builds archives and class folders for tests."""

import io
import warnings
import zipfile

from tests.support.builder import Class


def entries_of(*classes, under=""):
    """Each class, a builder or a name, under the entry name that a compiler would give it."""
    built = [Class(item) if isinstance(item, str) else item for item in classes]
    return {f"{under}{item.name}.class": bytes(item) for item in built}


def zipped(entries, *, method=zipfile.ZIP_DEFLATED, manifest=None):
    """The bytes of a zip of {name: bytes}, or of (name, bytes) pairs that may repeat a name."""
    pairs = list(entries.items() if isinstance(entries, dict) else entries)
    if manifest is not None:
        pairs.insert(0, ("META-INF/MANIFEST.MF", f"Manifest-Version: 1.0\r\n{manifest}\r\n\r\n"))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Duplicate name")
        for name, data in pairs:
            archive.writestr(name, data)
    return buffer.getvalue()


def write_jar(path, entries, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(zipped(entries, **options))
    return path


def write_classes(folder, *classes):
    for name, data in entries_of(*classes).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return folder
