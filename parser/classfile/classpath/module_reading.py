"""What `java` takes a jar or folder on the module path to be (java.lang.module.ModuleFinder)."""

import functools
import os
import re
from typing import Final, NamedTuple

from classfile.classpath import disk, storage
from classfile.classpath.archive import VERSIONS, Archive, split_version
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.classpath.roots import ArchiveRoot, FolderRoot
from classfile.classpath.services import service_files
from classfile.format import structures
from classfile.format.attribute import find_body
from classfile.format.descriptors import java_class, package_of
from classfile.format.flags import ACC_OPEN, ACC_STATIC_PHASE, ACC_TRANSITIVE
from classfile.format.layout import Cell
from classfile.format.reader import read_class

DESCRIPTOR: Final = "module-info.class"
_VERSION_SUFFIX: Final = re.compile(r"-[0-9]+(\.|$)")
_KEYWORDS: Final = re.compile(  # JLS 3.9, with the literals.
    "abstract|assert|boolean|break|byte|case|catch|char|class|const|continue|default|do|double|"
    "else|enum|extends|final|finally|float|for|goto|if|implements|import|instanceof|int|interface|"
    "long|native|new|package|private|protected|public|return|short|static|strictfp|super|switch|"
    "synchronized|this|throw|throws|transient|try|void|volatile|while|true|false|null|_"
)


class Requirement(NamedTuple):
    module: str
    transitive: bool
    static: bool


class Module(NamedTuple):
    """Packages and classes have internal names."""

    name: str
    location: Location
    """The jar or folder; for one of the JDK, its descriptor."""
    descriptor: Location | None = None
    """None for an automatic module."""
    major_version: int = 0
    packages: tuple[str, ...] = ()
    requires: tuple[Requirement, ...] = ()
    exports: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """Each package with the modules that it is exported to. None at all stands for every one."""
    opens: tuple[tuple[str, tuple[str, ...]], ...] = ()
    is_open: bool = False
    uses: tuple[str, ...] = ()
    provides: tuple[tuple[str, tuple[str, ...]], ...] = ()
    defect: str = ""
    """Why `java` refuses it, and with it the whole module path."""


def read_module(location: Location, release: int) -> Module | None:
    """None if there is nothing at `location`."""
    stamp = storage.stamp(location)
    if stamp is None:
        return None
    try:
        if location.entries or not disk.is_folder(location.path):
            return _read_jar(location, release, stamp)
        descriptor = FolderRoot(location).find("module-info")
        if descriptor is None:
            return None
        return _explicit(descriptor, location, _files_under(location.path))
    except SourceError as error:
        return Module("", location, defect=str(error).removeprefix(f"{location}: "))


@functools.lru_cache(maxsize=2_000)  # An editor asks again every few seconds.
def _read_jar(location: Location, release: int, _stamp: object) -> Module:
    archive = storage.open_container(location)
    if not isinstance(archive, Archive) or not location.name.endswith(".jar"):
        return Module("", location, defect="java takes only a .jar or a folder for a module")
    if archive.refusal() or archive.manifest_fault():
        return Module("", location, defect=archive.refusal() or archive.manifest_fault())
    root = ArchiveRoot(archive, "", release)
    descriptor = root.find("module-info")
    files = _files_of(archive, release)
    return _automatic(root, files) if descriptor is None else _explicit(descriptor, location, files)


def read_descriptor(descriptor: Location) -> Module:
    """With the packages that it lists, if it does. Raises SourceError if it cannot be read."""
    cf = read_class(storage.read(descriptor))
    pool = cf.pool
    body = find_body(cf.attributes, "Module")
    if not isinstance(body, structures.Module):
        return Module("", descriptor, descriptor, defect=f"its {DESCRIPTOR} is damaged")

    def granted(package: int, targets: list[Cell]) -> tuple[str, tuple[str, ...]]:
        modules = tuple(pool.module_name(cell.value) or "" for cell in targets)
        return pool.package_name(package) or "", modules

    def classes(cells: list[Cell]) -> tuple[str, ...]:
        return tuple(pool.class_name(cell.value) or "" for cell in cells)

    listed = find_body(cf.attributes, "ModulePackages")
    packages = listed.package_index if isinstance(listed, structures.ModulePackages) else []
    return Module(
        pool.module_name(body.module_name_index) or "",
        descriptor,
        descriptor,
        cf.major_version,
        tuple(pool.package_name(cell.value) or "" for cell in packages),
        tuple(
            Requirement(
                pool.module_name(row.requires_index) or "",
                row.requires_flags & ACC_TRANSITIVE != 0,
                row.requires_flags & ACC_STATIC_PHASE != 0,
            )
            for row in body.requires
        ),
        tuple(granted(row.exports_index, row.exports_to_index) for row in body.exports),
        tuple(granted(row.opens_index, row.opens_to_index) for row in body.opens),
        body.module_flags & ACC_OPEN != 0,
        classes(body.uses_index),
        tuple(
            (pool.class_name(row.provides_index) or "", classes(row.provides_with_index))
            for row in body.provides
        ),
    )


def _explicit(descriptor: Location, location: Location, files: list[str]) -> Module:
    module = read_descriptor(descriptor)._replace(location=location)
    if module.packages or module.defect:
        return module
    packages = _packages(files)
    named = [package for package, _ in (*module.exports, *module.opens)]
    named += [package_of(name) for _, providers in module.provides for name in providers]
    lacking = [package for package in named if package not in packages]
    defect = _unnamed_package(files)
    if lacking and not defect:
        defect = f"its {DESCRIPTOR} names the package {java_class(lacking[0])}, which it lacks"
    return module._replace(packages=tuple(packages), defect=defect)


def _automatic(root: ArchiveRoot, files: list[str]) -> Module:
    name = stated = root.archive.attribute("Automatic-Module-Name")
    if name is None:
        stem = _VERSION_SUFFIX.split(root.location.name.removesuffix(".jar"))[0]
        name = ".".join(re.findall("[A-Za-z0-9]+", stem))
    packages = _packages([file for file in files if file.endswith(".class")])
    provides = tuple((file.service, file.providers) for file in service_files(root))
    foreign = [one for _, named in provides for one in named if package_of(one) not in packages]
    defect = _unnamed_package(files)
    if not _is_java_name(name.split(".")):
        source = "its file's name" if stated is None else "Automatic-Module-Name"
        defect = f"'{name}', from {source}, is not a legal name for a module"
    elif foreign and not defect:
        defect = f"META-INF/services names {java_class(foreign[0])}, which is not in the jar"
    exports = tuple((package, ()) for package in packages)
    return Module(
        name, root.location, None, 0, tuple(packages), (), exports, (), True, (), provides, defect
    )


def _files_of(archive: Archive, release: int) -> list[str]:
    if not archive.versions():
        return archive.names()
    versioned = [split_version(entry) for entry in archive.names()]
    return [name for first, name in versioned if first <= release and not name.startswith(VERSIONS)]


def _files_under(folder: str) -> list[str]:
    folder = disk.native(folder)
    return [
        os.path.relpath(os.path.join(inner, name), folder).replace(os.sep, "/")
        for inner, _, names in os.walk(folder)
        for name in names
        if not name.startswith(".")
    ]


def _packages(files: list[str]) -> dict[str, None]:
    folders = sorted(set(map(package_of, files)))
    return {folder: None for folder in folders if _is_java_name(folder.split("/"))}


def _unnamed_package(files: list[str]) -> str:
    loose = [file for file in files if "/" not in file and file.endswith(".class")]
    loose = sorted(set(loose) - {DESCRIPTOR})
    return f"{loose[0]} is in the unnamed package, which no module may have" if loose else ""


def _is_java_name(parts: list[str]) -> bool:
    return all(
        part.replace("$", "_").isidentifier() and not _KEYWORDS.fullmatch(part) for part in parts
    )
