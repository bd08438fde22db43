"""The attributes of a jar's manifest that decide where classes are found."""

import os
import re
from typing import Final, NamedTuple

from classfile.classpath import disk
from classfile.classpath.location import Location, is_archive_name
from classfile.classpath.manifest_syntax import Sections
from classfile.classpath.text import as_utf8

MANIFEST: Final = "META-INF/MANIFEST.MF"
MAX_MANIFEST_SIZE: Final = 16_000_000

_KNOWN_SCHEMES: Final = ("file", "ftp", "http", "https", "jar", "jmod", "jrt", "mailto", "url")


class Manifest(NamedTuple):
    multi_release: bool
    class_path: tuple[str, ...]


NO_MANIFEST: Final = Manifest(False, ())


def parse_manifest(data: bytes) -> Manifest:
    """What its writer meant, however it was saved. The JVM is stricter."""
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


class JarManifest(NamedTuple):
    sections: Sections
    manifest: Manifest
    refusal: str
    """Why it makes a class loader pass over the whole jar, or ""."""


def read_manifest(data: bytes) -> JarManifest:
    """As the JVM reads it. While opening a jar, that parses it only if it spots certain words."""
    sections = Sections(data)
    lowered = data.lower()
    says_multi_release = b"multi-release: true" in lowered
    if sections.fault:
        early = b"class-path: " in lowered or (sections.fault_in_main and says_multi_release)
        refusal = f"in its manifest, {sections.fault}" if early else ""
        return JarManifest(sections, parse_manifest(data), refusal)
    main = sections.main.attributes
    urls = tuple(filter(None, main.get("class-path", "").replace("\t", " ").split(" ")))
    manifest = Manifest(
        says_multi_release and main.get("multi-release", "").lower() == "true", urls
    )
    return JarManifest(sections, manifest, next(filter(None, map(_url_fault, urls)), ""))


def _url_fault(url: str) -> str:
    scheme = re.match(r"([A-Za-z][A-Za-z0-9+.-]*):", url)
    if scheme is None:
        return ""
    is_known = scheme[1].lower() in _KNOWN_SCHEMES and (scheme[1].lower() != "jar" or "!/" in url)
    if is_known and not re.match(r"[^/]*//[^/@\[]*:\d*[^\d/@][^/@]*(/|$)", url):  # Its port.
        return ""
    return f"its manifest's Class-Path has {url}, which Java takes for a malformed URL"


def class_path_location(jar: Location, url: str) -> Location | None:
    """Where a Class-Path entry of `jar` points; None if that is not on this machine."""
    url = url.partition("#")[0]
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
    home = os.path.realpath(jar.path) if os.path.islink(jar.path) or ".." in url else jar.path
    path = os.path.normpath(os.path.join(os.path.dirname(home), url))
    # To the JVM, only a closing slash makes an entry a folder.
    if disk.is_folder(path) and not url.endswith(("/", ".")):
        return None
    return Location(path)
