"""The attributes of a jar's manifest that decide where classes are found."""

import os
from typing import Final, NamedTuple

from classfile.classpath.location import Location, is_archive_name
from classfile.classpath.text import as_utf8

MANIFEST: Final = "META-INF/MANIFEST.MF"


class Manifest(NamedTuple):
    multi_release: bool
    class_path: tuple[str, ...]


NO_MANIFEST: Final = Manifest(False, ())


def parse_manifest(data: bytes) -> Manifest:
    main = as_utf8(data).partition(b"\n\n")[0]
    values: dict[bytes, bytes] = {}
    # Lines are folded at 72 bytes, even inside a character, so they are joined before decoding.
    for line in main.replace(b"\n ", b"").split(b"\n"):
        key, _, value = line.partition(b":")
        values[key.lower()] = value.strip()
    urls = values.get(b"class-path", b"").split()
    return Manifest(
        values.get(b"multi-release", b"").lower() == b"true",
        tuple(url.decode("utf-8", "surrogateescape") for url in urls),
    )


def class_path_location(jar: Location, url: str) -> Location | None:
    """Where a Class-Path entry of `jar` points; None if that is not on this machine."""
    scheme, colon, rest = url.partition(":")
    if colon and "/" not in scheme:
        if scheme.lower() != "file":
            return None
        url = rest
    if url.startswith("//"):
        host, slash, rest = url[2:].partition("/")
        if host not in ("", "localhost"):
            return None
        url = slash + rest
    if "%" in url:
        from urllib.parse import unquote

        url = unquote(url, errors="surrogateescape")
    if os.name == "nt":
        url = url.replace("\\", "/")
        if url.startswith("//"):  # Merely looking at a share would sign in to its host.
            return None
        if url[2:3] == ":":
            url = url[1:]
    if jar.entries:
        import posixpath

        name = posixpath.normpath(posixpath.join(posixpath.dirname(jar.entries[-1]), url))
        return jar.container.entry(name) if is_archive_name(name) else None
    # The JVM resolves against the jar's real path, which matters for a link to a jar.
    home = os.path.realpath(jar.path) if os.path.islink(jar.path) else jar.path
    path = os.path.normpath(os.path.join(os.path.dirname(home), url))
    # To the JVM, only a closing slash makes an entry a folder.
    if os.path.isdir(path) and not url.endswith(("/", ".")):
        return None
    return Location(path)
