"""Who has signed a jar's entries, and whether that still fits them (JAR File Specification)."""

import binascii
from typing import Final
from weakref import WeakKeyDictionary

from classfile.checks.jars import rules
from classfile.checks.jars.report import JarFinding, about, some
from classfile.checks.jars.signature_block import Block, read_block
from classfile.checks.rules import Severity
from classfile.classpath.archive import Archive
from classfile.classpath.errors import SourceError
from classfile.classpath.manifest_syntax import Section, Sections

_FOLDER: Final = "META-INF/"
_BLOCKS: Final = (".RSA", ".DSA", ".EC")
_SHA1_REFUSED_FROM: Final = 2019
_HASHES: Final = {
    "sha": "sha1", "sha1": "sha1", "sha-1": "sha1", "sha-224": "sha224", "sha-256": "sha256",
    "sha-384": "sha384", "sha-512": "sha512", "sha3-256": "sha3_256", "sha3-384": "sha3_384",
    "sha3-512": "sha3_512",
}  # fmt: skip


class Signing:
    __slots__ = ("fault", "signers", "trusts_sha1")

    def __init__(self) -> None:
        self.signers: dict[str, frozenset[bytes]] = {}
        """The certificates of each entry that is signed."""
        self.fault = ""
        """What makes the JVM refuse every class of the jar, or ""."""
        self.trusts_sha1 = False


_known: Final[WeakKeyDictionary[Archive, Signing]] = WeakKeyDictionary()


def signing_of(archive: Archive) -> Signing:
    """A signature that the JVM cannot read, or finds too weak, is to it as good as none."""
    signing = _known.get(archive)
    if signing is None:
        signing = Signing()
        if len(archive.manifest_names) == 1 and not archive.sections().fault:
            _read_signatures(archive, signing)
        _known[archive] = signing
    return signing


def check_signature(archive: Archive, entries: list[str], severity: Severity) -> list[JarFinding]:
    """The jar as a whole, and these of its entries."""
    signing = signing_of(archive)
    if signing.fault:
        message = (
            f"{signing.fault}, so java refuses every class of this jar; "
            "if the signature is left over from a merged jar, leave its files out"
        )
        return [about(archive.location, rules.STALE_SIGNATURE, message, "", severity)]
    if not signing.signers:
        return []
    changed = [entry for entry in entries if _has_changed(archive, signing, entry)]
    if not changed:
        return []
    if not any(entry.endswith(".class") for entry in changed):
        severity = "warning"  # A resource fails only whoever reads it.
    message = f"since the jar was signed, {some(changed)} or what the manifest says of it changed"
    return [about(archive.location, rules.STALE_SIGNATURE, message, "entries", severity)]


def _has_changed(archive: Archive, signing: Signing, entry: str) -> bool:
    named = archive.sections().named
    package = entry.rpartition("/")[0] + "/"
    if entry.endswith(".class") and package in named and package not in signing.signers:
        return True  # A package's section, added later, could unseal it.
    section = named.get(entry)
    if section is None or entry not in signing.signers:
        return False
    try:
        return False in _matches(section, "-digest", archive.read(entry), signing.trusts_sha1)
    except SourceError:
        return False


def _read_signatures(archive: Archive, signing: Signing) -> None:
    files = {
        name.upper(): name
        for name in archive.names()
        if name[: len(_FOLDER)].upper() == _FOLDER and name.count("/") == 1
    }
    for upper, name in files.items():
        file = files.get(upper.rpartition(".")[0] + ".SF")
        if upper.endswith(_BLOCKS) and file is not None and not signing.fault:
            try:
                block, signature = read_block(archive.read(name)), Sections(archive.read(file))
            except SourceError:
                continue
            version = signature.main.attributes.get("signature-version")
            if block is not None and not signature.fault and version == "1.0":
                signing.fault = _add_signature(signing, archive.sections(), signature, block, file)


def _add_signature(
    signing: Signing, manifest: Sections, signature: Sections, block: Block, file: str
) -> str:
    """Note the entries that it signs, or say why it is refused."""
    algorithm = _HASHES.get(block.algorithm.lower())
    if block.digest and algorithm and _digest(algorithm, signature.data) != block.digest:
        return f"{file} has changed since it was signed"
    sha1 = 0 < block.year < _SHA1_REFUSED_FROM
    if block.algorithm in ("MD2", "MD5") or (block.algorithm == "SHA1" and not sha1):
        return ""
    signing.trusts_sha1 = signing.trusts_sha1 or sha1
    whole = _matches(signature.main, "-digest-manifest", manifest.data, sha1)
    if not whole and any(key.endswith("-digest-manifest") for key in signature.main.attributes):
        return ""  # Every algorithm that it uses is disabled.
    unchanged = True in whole
    head = bytes(manifest.main.raw)
    main = _matches(signature.main, "-digest-manifest-main-attributes", head, sha1)
    if not unchanged and False in main:
        return f"{file} was made for another manifest"
    for name, digests in signature.named.items():
        if not unchanged:
            section = manifest.named.get(name)
            if section is None:
                return f"{file} signs {name}, which the manifest does not list"
            raw = bytes(section.raw)
            fits = _matches(digests, "-digest", raw, sha1)
            if False in fits and False in _matches(digests, "-digest", _unspaced(raw), sha1):
                return f"{file} does not fit what the manifest says of {name}"
            if not fits:
                continue
        before = signing.signers.get(name)
        signing.signers[name] = block.certificates | before if before else block.certificates
    return ""


def _unspaced(section: bytes) -> bytes:
    """Some signers leave the blank line out of a section's digest, and the JVM allows that."""
    return section[: -2 if section.endswith(b"\r\n") else -1]


def _matches(section: Section, suffix: str, data: bytes, sha1: bool) -> list[bool]:
    """For each digest of this kind that the JVM would heed, whether it is that of `data`."""
    results: list[bool] = []
    for key, value in section.attributes.items():
        algorithm = _HASHES.get(key[: -len(suffix)]) if key.endswith(suffix) else None
        if algorithm is not None and (sha1 or algorithm != "sha1"):
            encoded = binascii.b2a_base64(_digest(algorithm, data), newline=False).decode()
            results.append(encoded.rstrip("=") == value.strip().rstrip("="))
    return results


def _digest(algorithm: str, data: bytes) -> bytes:
    import hashlib

    return hashlib.new(algorithm, data, usedforsecurity=False).digest()
