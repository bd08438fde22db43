"""The findings about archives, and about the classpath as a whole."""

import os
from collections.abc import Sequence

from classfile.checks.catalog import group_of, ignored_names
from classfile.checks.jars.contents import check_contents, check_versions
from classfile.checks.jars.duplicates import check_duplicates
from classfile.checks.jars.opening import check_manifest, check_opening, check_unopened
from classfile.checks.jars.packages import check_packages
from classfile.checks.jars.report import JarFinding as JarFinding
from classfile.checks.jars.signatures import check_signature
from classfile.checks.rules import Severity
from classfile.classpath.archive import Archive
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.classpath.roots import ArchiveRoot, Root
from classfile.classpath.search_order import identity
from classfile.classpath.services import service_files
from classfile.format.escape import escape


def check_jars(
    classpath: ClassPath, targets: Sequence[Location], ignore: Sequence[str] = ()
) -> list[JarFinding]:
    """What is wrong with the archives among `targets`, and with the program that they are in.

    Of a library that is no target, only what bears on the program is told.
    """
    roots = program_roots(classpath)
    whole = _whole_targets(classpath, targets)
    found = check_unopened(classpath)
    for root in roots:
        is_target = identity(Location(root.location.path)) in whole
        try:
            found += _check_root(classpath, root, is_target)
        except SourceError as error:  # It has changed under us.
            classpath.report(error)
    found += check_packages(classpath, roots)
    if classpath.setting.module_path:
        from classfile.checks.linkage.module_path import module_path_findings

        found += [
            JarFinding(location, fault._replace(message=escape(fault.message)))
            for location, fault in module_path_findings(classpath)
        ]
    if whole or classpath.setting.stated:
        found += check_duplicates(classpath, roots)
    return without_ignored(found, ignore)


def program_roots(classpath: ClassPath) -> list[Root]:
    """Not the JDK, nor what was merely found."""
    roots = classpath.roots()
    return [root for root in roots if classpath.order.roles[root.location] not in ("jdk", "extra")]


def gravity(classpath: ClassPath, archive: Location) -> Severity:
    """Of a fault that keeps a jar's classes from loading. A program may do without a library."""
    order = classpath.order
    place = order.spelling_of(archive)
    if classpath.setting.stated:
        return "error" if place is None or place == order.application else "warning"
    if archive.name.lower().endswith(".zip"):
        return "info"  # More likely a way to ship files than a part of a classpath.
    return "warning" if place is not None and order.roles.get(place) == "named" else "error"


def without_ignored(found: list[JarFinding], ignore: Sequence[str]) -> list[JarFinding]:
    ignored = ignored_names(ignore)
    return [
        item
        for item in found
        if item.finding.rule not in ignored and group_of(item.finding.rule) not in ignored
    ]


def _check_root(classpath: ClassPath, root: Root, is_target: bool) -> list[JarFinding]:
    found: list[JarFinding] = []
    in_program = is_target or classpath.setting.stated
    if isinstance(root, ArchiveRoot) and root.location == root.archive.location:
        archive = root.archive
        severity = gravity(classpath, archive.location)
        found += check_opening(classpath, archive, severity)
        if not found and not root.location.entries:
            found += check_signature(archive, archive.names() if in_program else [], severity)
            if is_target:
                found += check_manifest(archive) + _check_launch(classpath, archive)
        if in_program:
            found += check_versions(archive)
        if is_target:
            found += check_contents(archive)
    files = service_files(root) if in_program and not root.refused and root.defines_packages else []
    if files:
        from classfile.checks.jars.providers import check_providers

        found += check_providers(classpath, root, files)
    return found


def _check_launch(classpath: ClassPath, archive: Archive) -> list[JarFinding]:
    """A run from the cache loads what reads classes only if the manifest names one."""
    if not any(key.endswith("-class") for key in archive.sections().main.attributes):
        return []
    from classfile.checks.jars.launch import check_launch

    return check_launch(classpath, archive)


def _whole_targets(classpath: ClassPath, targets: Sequence[Location]) -> set[object]:
    """The archives and folders of which all is checked, not just a class or a package."""
    paths = {target.path for target in targets if not target.entries}
    folders = tuple([os.path.join(path, "") for path in paths])
    roots = classpath.setting.roots
    return {identity(root) for root in roots if root.path in paths or root.path.startswith(folders)}
