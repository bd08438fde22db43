"""Packages whose classes a class loader refuses to put together: sealed or differently signed."""

from typing import Final, NamedTuple

from classfile.checks.jars import rules
from classfile.checks.jars.report import JarFinding, about, some, title
from classfile.checks.jars.signatures import signing_of
from classfile.checks.rules import Severity
from classfile.classpath.archive import Archive
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.roots import ArchiveRoot, Root
from classfile.format.descriptors import java_class

_UNSIGNED: Final[frozenset[bytes]] = frozenset()


class _Share(NamedTuple):
    """The classes of one package that come from one place with the same signers."""

    root: Root
    signers: frozenset[bytes]


def meeting_severity(classpath: ClassPath, one: Root, other: Root) -> Severity:
    """Targets given without a classpath may be strangers to each other."""
    known = classpath.setting.stated or one.location.path == other.location.path
    return "warning" if known else "info"


def check_packages(
    classpath: ClassPath, roots: list[Root], only: str | None = None
) -> list[JarFinding]:
    """With `only`, for just that package. The module system has rules of its own."""
    roles = classpath.order.roles
    roots = [root for root in roots if not root.refused and roles[root.location] != "module"]
    guarded = _guarded_packages(roots)
    if only is not None:
        guarded &= {only}
    sealed: dict[tuple[Root, Root], list[str]] = {}
    mixed: dict[tuple[_Share, _Share], list[str]] = {}
    for package, shares in _shares(classpath, roots, guarded).items():
        first = shares[0]
        for share in shares[1:]:
            # The JVM looks at seals first.
            if share.root is not first.root and _seals(first.root, package):
                sealed.setdefault((first.root, share.root), []).append(package)
            elif share.root is not first.root and _seals(share.root, package):
                sealed.setdefault((share.root, first.root), []).append(package)
            elif share.signers != first.signers:
                pair = (first, share) if first.signers else (share, first)
                mixed.setdefault(pair, []).append(package)
    found = [_sealed(classpath, pair[0], pair[1], names) for pair, names in sealed.items()]
    return found + [_mixed(classpath, pair[0], pair[1], names) for pair, names in mixed.items()]


def _guarded_packages(roots: list[Root]) -> set[str]:
    """Few jars seal or sign, so most programs need no look at their classes."""
    packages: set[str] = set()
    for root in roots:
        if isinstance(root, ArchiveRoot) and _may_guard(root.archive):
            packages.update([name.rpartition("/")[0] for name, _ in root.classes()])
    return packages


def _may_guard(archive: Archive) -> bool:
    try:
        return b"sealed: " in archive.sections().data.lower() or bool(signing_of(archive).signers)
    except SourceError:
        return False


def _shares(classpath: ClassPath, roots: list[Root], packages: set[str]) -> dict[str, list[_Share]]:
    """Only the copy of a class that is loaded counts."""
    shares: dict[str, list[_Share]] = {}
    seen: set[str] = set()
    for root in roots if packages else []:
        signers = signing_of(root.archive).signers if isinstance(root, ArchiveRoot) else {}
        for name, location in root.classes():
            package = name.rpartition("/")[0]
            if package in packages and name not in seen and "-" not in name:
                seen.add(name)
                entry = location.entries[-1] if location.entries else ""
                share = _Share(root, signers.get(entry, _UNSIGNED))
                if share not in shares.get(package, []) and not classpath.jdk_module_for(name):
                    shares.setdefault(package, []).append(share)
    return shares


def _seals(root: Root, package: str) -> bool:
    if not package or not isinstance(root, ArchiveRoot):
        return False
    sections = root.archive.sections()
    value = sections.main.attributes.get("sealed", "")
    own = sections.named.get(package + "/")
    return (value if own is None else own.attributes.get("sealed", value)).lower() == "true"


def _sealed(classpath: ClassPath, sealer: Root, other: Root, packages: list[str]) -> JarFinding:
    message = (
        f"{title(sealer.location, other.location)} seals {_named(packages)}, in which "
        f"{title(other.location, sealer.location)} has classes too; java refuses whichever it "
        "needs second"
    )
    severity = meeting_severity(classpath, sealer, other)
    return about(other.location, rules.SEALED_PACKAGE, message, sealer.location.name, severity)


def _mixed(classpath: ClassPath, signed: _Share, other: _Share, packages: list[str]) -> JarFinding:
    here, there = other.root.location, signed.root.location
    how = "ones signed by others" if other.signers else "unsigned ones"
    where = "it" if here == there else title(here, there)
    message = (
        f"in {_named(packages)}, {title(there, here)} has signed classes and {where} has {how}; "
        "java refuses whichever it needs second"
    )
    severity = meeting_severity(classpath, signed.root, other.root)
    return about(here, rules.MIXED_SIGNERS, message, there.name, severity)


def _named(packages: list[str]) -> str:
    names = [java_class(package) or "with no name" for package in sorted(packages)]
    return f"the package{'s' if len(names) > 1 else ''} {some(names)}"
