"""The place of one class in a program: what it sees, and whether it would ever be loaded."""

from typing import TYPE_CHECKING, Literal, NamedTuple

from classfile.classpath import storage
from classfile.classpath.archive import VERSIONS, Archive, split_version
from classfile.classpath.errors import SourceError
from classfile.classpath.homes import homes_of
from classfile.classpath.jdk import jdk_of_image
from classfile.classpath.location import Location
from classfile.classpath.multi_release import FIRST_VERSION, release_that_loads
from classfile.classpath.search_order import identity
from classfile.classpath.setting import Setting

if TYPE_CHECKING:
    from classfile.classpath.classpath import ClassPath

Cause = Literal[
    "shadowed", "jdk-package", "versioned", "replaced", "unflagged", "refused", "packaged"
]


class NeverLoaded(NamedTuple):
    cause: Cause
    reason: str
    """A clause that can follow "is never loaded: ". It does not name the class."""
    instead: Location | None = None
    """The copy that is loaded under its name."""


class Standing(NamedTuple):
    setting: Setting
    never_loaded: NeverLoaded | None = None
    search: "ClassPath | None" = None
    """Another class of the same package root stands likewise, if this finds it there."""


def standing_of(classpath: "ClassPath", location: Location, name: str) -> Standing:
    setting = classpath.setting
    if classpath.in_jdk(location):
        return Standing(setting)
    try:
        archive = storage.open_container(location.container) if location.entries else None
        if archive is not None and (not isinstance(archive, Archive) or is_jdk(archive)):
            return Standing(setting._replace(jdk=jdk_of_image(location.path), release=0))
        return _standing_in(classpath, location, name, archive)
    except SourceError:
        return Standing(setting)


def is_jdk(container: object) -> bool:
    if isinstance(container, Archive):
        location = container.location
        is_rt_jar = not location.entries and location.name == "rt.jar"
        return is_rt_jar and container.has("java/lang/Object.class")
    return True


def barring_manifest_fault(classpath: "ClassPath", archive: Archive) -> str:
    """The loader of a module never reads the manifest to define a package."""
    fault = archive.manifest_fault()
    return fault if fault and classpath.order.role_of(archive.location) != "module" else ""


def _standing_in(
    classpath: "ClassPath", location: Location, name: str, archive: Archive | None
) -> Standing:
    setting = classpath.setting
    homes = homes_of(location, name, archive)
    if archive is not None and archive.versions():
        release = release_that_loads(archive, location.entries[-1], classpath.release())
        if release != classpath.release():
            setting = setting._replace(release=release)
    first = () if homes.root is not None and _is_placed(classpath, homes.root) else homes.launched
    never = None
    if homes.root is not None and name != "module-info":
        if archive is not None:
            never = _passed_over(classpath, archive, location.entries[-1])
            never = never or (_packaged(classpath, Location(location.path)) if first else None)
        never = never or _displaced(classpath.starting_at(first), location, name, homes.root)
    if never is not None and never.cause in ("refused", "unflagged"):
        setting = setting._replace(homes=homes.nearest)
    elif first and (setting.stated or setting.roots[: len(first)] != first):
        setting = setting._replace(homes=first)
    is_typical = homes.root is not None and never is None and not (archive and archive.versions())
    is_sound = archive is None or not (archive.refusal() or archive.manifest_fault())
    if is_typical and is_sound and name != "module-info":
        return Standing(setting, None, classpath.starting_at(first))
    return Standing(setting, never)


def _is_placed(classpath: "ClassPath", root: Location) -> bool:
    """Whether the program that the user gave says where `root` stands."""
    setting = classpath.setting
    if not setting.stated:
        return False
    role = classpath.order.role_of(root)
    return role not in (None, "extra") and (role != "target" or setting.roots_are_targets)


def _packaged(classpath: "ClassPath", outermost: Location) -> NeverLoaded | None:
    """For a class that lies deeper in a target than the program searches."""
    order = classpath.order
    if not classpath.setting.roots_are_targets or not classpath.setting.stated:
        return None
    if order.role_of(outermost) not in ("entry", "named"):
        return None
    if order.spelling_of(outermost) == order.application:
        return None
    return NeverLoaded("packaged", f"java does not look there in a library like {outermost.name}")


def _passed_over(classpath: "ClassPath", archive: Archive, entry: str) -> NeverLoaded | None:
    """Why `java` would not take this entry from its jar, whatever else is there."""
    if archive.refusal():
        return NeverLoaded("refused", f"java cannot open {archive.location.name}")
    if "/" in entry and barring_manifest_fault(classpath, archive):
        return NeverLoaded("refused", f"java cannot read the manifest of {archive.location.name}")
    if not archive.versions():
        if not entry.startswith(VERSIONS):
            return None
        return NeverLoaded("unflagged", "the manifest does not say Multi-Release: true")
    version, release = split_version(entry)[0], classpath.release()
    if version > release:
        return NeverLoaded("versioned", f"it is for Java {version}, and this is Java {release}")
    if 0 < version < FIRST_VERSION:
        return NeverLoaded("versioned", f"no Java looks for versions below {FIRST_VERSION}")
    is_known = classpath.jdk is not None or classpath.setting.target_release
    last = release_that_loads(archive, entry, release)
    if last < release and is_known:
        return NeverLoaded("replaced", f"the jar has another version for Java {last + 1} and up")
    return None


def _displaced(
    classpath: "ClassPath", location: Location, name: str, root: Location
) -> NeverLoaded | None:
    """Why a search for `name` does not end in `root`."""
    found = classpath.find(name)
    if found is None:
        module = classpath.jdk_module_for(name)
        if module is None:
            return None
        return NeverLoaded("jdk-package", f"its package belongs to the JDK's module {module}")
    if classpath.in_jdk(found):
        return NeverLoaded("jdk-package", "the JDK has a class of that name", found)
    if found == location or identity(found) == identity(location):
        return None
    if found.entries and found.container == root:  # Another version, in the same jar.
        return None
    place = found.container.name if found.entries else found.path
    return NeverLoaded("shadowed", f"{place} comes first, and has it too", found)
