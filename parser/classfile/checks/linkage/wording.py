"""How the linkage messages name classes and members."""

from typing import Final

from classfile.classpath.location import Location
from classfile.classpath.summary import ClassInfo
from classfile.format.descriptors import java_class, java_member
from classfile.format.flags import ACC_PRIVATE, ACC_PROTECTED

_NAMED: Final = 5


def class_and_origin(info: ClassInfo) -> str:
    """With the archive that it came from: which copy was found is often the cause."""
    location = info.location
    if info.in_jdk:
        return f"{java_class(info.name)} (in the JDK)"
    if location is None or not location.entries:
        return java_class(info.name)
    return f"{java_class(info.name)} (in {location.container.name})"


def place_name(location: Location) -> str:
    """The archive that holds a class; for a file, its path."""
    return location.container.name if location.entries else location.path


def access_level(flags: int) -> str:
    """Of a member that is not public."""
    if flags & ACC_PRIVATE:
        return "private"
    return "protected" if flags & ACC_PROTECTED else "package-private"


def member_list(members: list[tuple[str, str]], owner: str) -> str:
    """The first few of some names and descriptors of the class `owner`."""
    words = [
        java_member(owner if name == "<init>" else "", name, descriptor)
        for name, descriptor in members[:_NAMED]
    ]
    if len(members) > _NAMED:
        words.append(f"{len(members) - _NAMED:,} more")
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} and {words[-1]}"
