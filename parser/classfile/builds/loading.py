"""From a folder that the user named to its build."""

import os
from collections.abc import Callable

from classfile.builds.finding import Site, build_around, build_in
from classfile.builds.inputs import Inputs
from classfile.builds.model import Build, BuildError, lies_in
from classfile.classpath import disk
from classfile.classpath.jdk import Jdk
from classfile.classpath.location import absolute


def load_build(
    path: str,
    jdk: Jdk | None,
    use_cache: bool = True,
    on_run: Callable[[str], None] = lambda root: None,
) -> Build:
    """The build in a folder, or of a build file. Raises BuildError.

    This runs Gradle, after calling `on_run`, unless its last answer is whole and still holds.
    """
    folder = absolute(os.path.expanduser(path))
    if not (path and disk.exists(folder)):  # A script's unset variable names no build to run.
        raise BuildError(f"{path or repr(path)}: no such file or folder")
    if disk.is_file(folder):
        folder = os.path.dirname(folder)
    site = build_around(folder)
    if site == Site("Maven", folder):
        from classfile.builds.maven.reactor import read_maven

        return read_maven(folder, jdk, Inputs(folder))
    # A subproject of Gradle's needs no script of its own.
    is_project = build_in(folder) or disk.is_folder(os.path.join(folder, "src"))
    if site and site.tool == "Gradle" and is_project:
        return _part_in(folder, _gradle(site.folder, use_cache, on_run))
    advice = f"there is one in {site.folder}" if site else "for other builds, use --classpath"
    raise BuildError(f"{path}: has neither a pom.xml nor a Gradle build; {advice}")


def _gradle(root: str, use_cache: bool, on_run: Callable[[str], None]) -> Build:
    from classfile.builds.gradle.importing import import_build, last_import

    build, is_current, _ = last_import(root, Inputs(root), use_cache)
    if build and is_current and not any(each.unresolved for each in build.source_sets):
        return build
    on_run(root)
    return import_build(root, use_cache)


def _part_in(folder: str, build: Build) -> Build:
    if folder == build.folder:
        return build
    inside = [each for each in build.source_sets if lies_in(each.folder, folder)]
    return build._replace(folder=folder, source_sets=tuple(inside))
