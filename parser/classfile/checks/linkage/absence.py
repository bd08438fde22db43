"""Why a class or member is not there: a release that lacks it, or a copy that is not loaded."""

import re
from typing import Final, NamedTuple

from classfile.checks.linkage.versions import is_too_new
from classfile.checks.linkage.wording import place_name
from classfile.classpath import storage
from classfile.classpath.errors import SourceError
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.lineage import Key
from classfile.classpath.location import Location
from classfile.classpath.releases import FIRST_WITH_MODULES, SymbolFile, symbol_file
from classfile.classpath.resolution import resolve_field, resolve_method
from classfile.classpath.summary import ClassInfo
from classfile.format.descriptors import class_names, java_class, package_of
from classfile.format.flags import ACC_PROTECTED, ACC_PUBLIC
from classfile.format.reader import read_class

_OBJECT: Final = "java/lang/Object"
_API_PREFIXES: Final = ("java/", "javax/", "jdk/", "sun/", "com/sun/", "org/omg/", "org/w3c/")
_INTERNAL_PREFIXES: Final = (
    "sun/", "jdk/", "javafx/", "apple/", "com/apple/eawt/", "com/apple/eio/", "com/oracle/net/",
    "com/sun/awt/", "com/sun/corba/se/", "com/sun/image/codec/", "com/sun/java/", "com/sun/javafx/",
    "com/sun/net/ssl/", "com/sun/tracing/",
)  # fmt: skip
"""What earlier JDKs had beside their supported API, and a later one may no longer have."""
_SETTLED: Final = re.compile(
    r"java/(io/(Serializable|Closeable)|lang/(constant/Constable|Cloneable|Comparable|Runnable"
    r"|AutoCloseable|Enum|Record|Throwable)|.*(Exception|Error))"
)
"""Common supertypes that gain no methods, so that their subclasses need no benefit of doubt."""
_UNLISTED_IN_8: Final = "javax/smartcardio"
_BACKPORTED: Final = ("jdk/jfr/", "jdk/management/jfr/")


class Absence(NamedTuple):
    state: str
    """Follows the class's name in a sentence."""
    by_release: bool = False
    """Whether the target release is to blame, so that it is certain without a classpath."""
    error: str = "NoClassDefFoundError"


def class_absence(hierarchy: Hierarchy, name: str) -> Absence | None:
    """Of a class that the hierarchy lacks. None if the Java that runs it may well have it."""
    classpath, runtime = hierarchy.classpath, hierarchy.runtime()
    history = ""
    if classpath.jdk_module_for(name) or name.startswith(_API_PREFIXES + _INTERNAL_PREFIXES):
        releases = _releases_with_class(hierarchy, name)
        if _may_exist(hierarchy, name, releases):
            return None
        history = _history(releases, runtime.release)
    if history and classpath.setting.target_release:
        return Absence(f"is not in Java {runtime.release}: it {history}", True)
    location = runtime.find(name)
    if location is not None:
        state = f"cannot be loaded: {location} is damaged, or holds another class"
        if _is_malformed(location):
            return Absence(state, error="ClassFormatError")
        return Absence(state)
    state = _state(hierarchy, name)
    return Absence(f"{state}; in the JDK it {history}" if history else state)


def member_hint(hierarchy: Hierarchy, named: ClassInfo, key: Key) -> str | None:
    """What to add to "has no method". None if the Java that runs it may well have it."""
    ancestry = hierarchy.ancestry(named)
    types = [named] if key[0] == "<init>" else ancestry.classes + ancestry.interfaces
    of_jdk = [
        info.name for info in types if info.in_jdk and (info is named or info.name != _OBJECT)
    ]
    if of_jdk:
        if _is_undescribed(hierarchy) and _may_inherit(named, of_jdk, key):
            return _own_copies(hierarchy, types, key) or None
        history = _history(
            _releases_with_member(hierarchy, of_jdk, key), hierarchy.runtime().release
        )
        if history:
            return f"; the one that is wanted {history}"
    return _own_copies(hierarchy, types, key)


def _own_copies(hierarchy: Hierarchy, types: list[ClassInfo], key: Key) -> str:
    """Names the copy of one of these classes that has the member, and is not the one loaded."""
    for info in types:
        for location in [] if info.in_jdk else hierarchy.copies(info.name):
            copy = None if location == info.location else hierarchy.read(location)
            if copy is not None and _offers(hierarchy, copy, key):
                which = "the copy" if info is types[0] else f"the copy of {java_class(info.name)}"
                place = place_name(location)
                return f"; {which} in {place} has the one that is wanted, but is not loaded"
    return ""


def _offers(hierarchy: Hierarchy, copy: ClassInfo, key: Key) -> bool:
    if key in copy.methods or key in copy.fields:
        return True
    above = () if key[0] == "<init>" else copy.supertypes()
    return any(_flags(hierarchy, name, key) >= 0 for name in above)


def _flags(hierarchy: Hierarchy, owner: str, key: Key) -> int:
    """Those of the member that a reference would resolve to, or -1."""
    resolve = resolve_method if key[1].startswith("(") else resolve_field
    found = resolve(hierarchy, owner, key[0], key[1]).declaration
    if found is None or (key[0] == "<init>" and found.owner.name != owner):
        return -1
    return found.access_flags


def _state(hierarchy: Hierarchy, name: str) -> str:
    classpath, runtime = hierarchy.classpath, hierarchy.runtime()
    for copy in hierarchy.copies(name) if runtime.copies(name) else []:
        never = classpath.never_loaded(copy, name)
        owners = runtime.modules.owners.get(package_of(name))
        holder = runtime.modules.holding(copy, name)
        if never is not None:
            reason = never.reason
        elif holder is not None:
            reason = f"another module is named {holder.name} too, and comes first"
        else:
            owner = f"the module {owners[0].name}" if owners else "a module of the JDK"
            reason = f"its package belongs to {owner}"
        return f"is in {place_name(copy)}, but is never loaded from there: {reason}"
    if classpath.setting.partial:
        return "was not found, and the build's classpath is incomplete or out of date"
    if not classpath.given:
        return "was not found, and no classpath was given"
    if classpath.setting.module_path:
        return "is on neither the module path nor the classpath"
    return "is not on the classpath"


def _is_malformed(location: Location) -> bool:
    """A file that cannot be read at all is, to a class loader, one that is not there."""
    try:
        cf = read_class(storage.read(location))
    except SourceError:
        return False
    return cf.name is None or not cf.complete


def _may_exist(hierarchy: Hierarchy, name: str, releases: list[int]) -> bool:
    """Whether the Java that runs the program may have a class that is API in `releases`."""
    runtime, in_image = hierarchy.runtime(), _is_in_image(hierarchy, name)
    is_internal = in_image or name.startswith(_INTERNAL_PREFIXES) or _is_repackaged(name)
    if not releases and not is_internal and hierarchy.classpath.jdk_module_for(name) is None:
        return name.startswith("java/") and _is_undescribed(hierarchy)
    if runtime.symbols is None:
        return _is_undescribed(hierarchy)
    if in_image and max(releases, default=0) < runtime.release:  # Never API, or no longer.
        return True
    if releases:
        return not _would_list(runtime.symbols, name, runtime.release, releases)
    return not _is_supported(runtime.symbols, name, runtime.release)


def _may_inherit(named: ClassInfo, of_jdk: list[str], key: Key) -> bool:
    """Whether another Java may give a class the member, through these supertypes."""
    if any(not name.startswith(_API_PREFIXES) for _, name in class_names(key[1])):
        return False
    return named.in_jdk or not all(map(_SETTLED.fullmatch, of_jdk))


def _is_undescribed(hierarchy: Hierarchy) -> bool:
    """Whether the class will run on another Java than the one that names are looked up in."""
    runtime, setting, own = hierarchy.runtime(), hierarchy.classpath.setting, hierarchy.own
    if setting.jdk is None:
        return False
    if setting.target_release or setting.jdk_named or own is None:
        return not runtime.knows_api
    return is_too_new(hierarchy, own.major_version)


def _is_in_image(hierarchy: Hierarchy, name: str) -> bool:
    found = hierarchy.classpath.find(name)
    return found is not None and hierarchy.classpath.in_jdk(found)


def _is_repackaged(name: str) -> bool:
    return name.startswith("com/sun/") and "/internal/" in name


def _is_supported(symbols: SymbolFile, name: str, release: int) -> bool:
    """Whether the symbol file has all the public classes of this one's package."""
    return name.startswith("java/") or symbols.has_package(package_of(name), release)


def _would_list(symbols: SymbolFile, name: str, release: int, releases: list[int]) -> bool:
    """Whether the symbol file would have this class, which is API in `releases`, if it existed."""
    package = package_of(name)
    if name.startswith(("java/", "javax/")):
        return package != _UNLISTED_IN_8
    if symbols.has_package(package, release):
        return True
    if name.startswith(("sun/", "com/sun/nio/file/")):  # Of jdk.unsupported: old, but not API.
        return False
    if release >= FIRST_WITH_MODULES:
        return True
    # Java 9 made API of much that had long been there.
    return FIRST_WITH_MODULES not in releases and not name.startswith(_BACKPORTED)


def _releases_with_class(hierarchy: Hierarchy, name: str) -> list[int]:
    runtime = hierarchy.runtime()
    symbols = symbol_file(hierarchy.classpath.jdk)
    releases = [] if symbols is None else symbols.releases_with(name)
    if runtime.symbols is not None and _is_in_image(hierarchy, name):
        jdk = hierarchy.with_only_the_jdk()
        info = jdk.lookup(name)
        if info is not None and info.access_flags & ACC_PUBLIC:
            module = jdk.runtime().modules.of_jdk(info.module or "")
            if module is not None and (package_of(name), ()) in module.exports:
                releases.append(runtime.jdk_release)
    return releases


def _releases_with_member(hierarchy: Hierarchy, owners: list[str], key: Key) -> list[int]:
    symbols = symbol_file(hierarchy.classpath.jdk)
    own = hierarchy.runtime().jdk_release
    found: list[int] = []
    for release in [] if symbols is None else sorted({*symbols.releases, own}):
        jdk = hierarchy.with_only_the_jdk(release)
        if any(max(_flags(jdk, owner, key), 0) & (ACC_PUBLIC | ACC_PROTECTED) for owner in owners):
            found.append(release)
    return found


def _history(releases: list[int], target: int) -> str:
    later = [release for release in releases if release > target]
    if later:
        return f"came with Java {min(later)}"
    earlier = [release for release in releases if release < target]
    return f"was removed in Java {max(earlier) + 1}" if earlier else ""
