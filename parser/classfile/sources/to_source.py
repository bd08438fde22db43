"""From a place in a class to its source line."""

import os
import re
from collections.abc import Sequence
from typing import NamedTuple

from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.explain.debug import Lines, source_file
from classfile.format.escape import escape
from classfile.format.model import ClassFile, Member
from classfile.format.smap import SourceName, Stratum, source_map
from classfile.listing import kinds
from classfile.listing.listing import Listing
from classfile.sources.roots import Found, find_source, roots_beside
from classfile.sources.text import SUFFIXES, SourceText

_LINES_ABOVE_BODY = 30
_REMEDY = "folder or archive to the setting classfile.sourcePath."


class Place(NamedTuple):
    """What is asked about. With neither a pc nor a line, it is the declaration."""

    member: Member | None = None
    pc: int = -1
    line: int | None = None


class SourceAnswer(NamedTuple):
    source: Found | None
    line: int = 0
    column: int = 0
    message: str | None = None


class Search(NamedTuple):
    """The roots that are searched for any class, beside those that come with it."""

    configured: Sequence[Location]
    workspace: Sequence[Location]

    def find(self, names: list[str], class_name: str, location: Location) -> Found | str:
        """The source, or the message that says where it was looked for."""
        beside = roots_beside(location, class_name)
        # A jar's own sources are surely the right version; a loose class's are the workspace's.
        roots = [*beside, *self.workspace] if location.entries else [*self.workspace, *beside]
        roots = list(dict.fromkeys([*self.configured, *roots]))
        found = find_source(roots, names, _package(class_name), location)
        if found is None and not beside:  # Only a JDK's class can have no place of its own.
            return _no_jdk_sources(names[0], location)
        return found or _not_found(names[0], roots)


def source_of(
    cf: ClassFile, location: Location, place: Place, classpath: ClassPath, search: Search
) -> SourceAnswer:
    class_name, names = cf.name or "", _file_names(cf)
    number = _line_number(place)
    message = None
    mapping = source_map(cf)
    if mapping and number is not None and (origin := mapping.default.source_line(number)):
        name, owner = _base_name(origin[0].name), _owner(origin[0], class_name)
        if [name] != names or _package(owner) != _package(class_name):
            inlined = search.find([name], owner, classpath.find(owner) or location)
            if isinstance(inlined, Found):
                return _at_line(inlined, origin[1], None)
            origin = mapping.strata.get("KotlinDebug", Stratum([])).source_line(number)
            if origin is None:
                return SourceAnswer(None, message=inlined)
            message = f"This is the call that was inlined. {inlined}"
        number = origin[1]
    found = search.find(names, class_name, location)
    if isinstance(found, str):
        return SourceAnswer(None, message=found)
    message = message or older_message(location, found.location)
    if number is None and place.pc >= 0:
        message = f"{escape(location.name)} has no line numbers here; compile it with -g."
    if number is None or (place.pc < 0 and place.line is None):
        declared = _declaration(found.text, class_name, place.member, number)
        if declared is not None:
            return SourceAnswer(found, *declared, message)
    return _at_line(found, number or 1, message)


def _at_line(found: Found, number: int, message: str | None) -> SourceAnswer:
    lines = found.text.lines
    if number > len(lines):
        message = message or f"{escape(found.location.name)} has no line {number}."
    line = min(max(number, 1), len(lines)) - 1
    return SourceAnswer(found, line, len(lines[line]) - len(lines[line].lstrip()), message)


def older_message(compiled: Location, source: Location) -> str | None:
    """Only files on disk are compared: the times inside archives are often made up."""
    try:
        if source.entries or storage.modified(Location(compiled.path)) >= storage.modified(source):
            return None
    except SourceError:
        return None
    return escape(
        f"{compiled.name} is older than {source.name}, so the lines may differ. Rebuild it."
    )


def _line_number(place: Place) -> int | None:
    if place.line is not None or place.member is None:
        return place.line
    lines = Lines(place.member)
    return (lines.at(place.pc) if place.pc >= 0 else None) or next(
        iter(lines.starts.values()), None
    )


def _file_names(cf: ClassFile) -> list[str]:
    given = _base_name(source_file(cf) or "")
    if "." in given:  # R8 and ProGuard write the bare word SourceFile.
        return [given]
    outermost = re.split(r"(?<=.)\$", (cf.name or "").rpartition("/")[2])[0]
    return [outermost + suffix for suffix in SUFFIXES] + [outermost.removesuffix("Kt") + ".kt"]


def _base_name(name: str) -> str:
    """A SourceFile names no folder (JVMS 4.7.10). Where one does, the folder is not followed."""
    return re.split(r"[/\\:]", name)[-1]


def _owner(source: SourceName, default: str) -> str:
    """Kotlin gives a class of the file as its path, others a path: both start with a package."""
    return source.path.replace("\\", "/") if source.path else default


def _package(name: str) -> str:
    return name.rpartition("/")[0]


def _declaration(
    text: SourceText, class_name: str, member: Member | None, first_line: int | None
) -> tuple[int, int] | None:
    simple = class_name.rpartition("/")[2]
    own = text.find_type(simple) or text.find_type(
        simple.rstrip("$").rpartition("$")[2].lstrip("0123456789")
    )
    if member is None or member.name is None:
        return own
    name = member.name
    if name == "<init>":
        name = simple.rpartition("$")[2]
    is_method = (member.descriptor or "").startswith("(")
    if first_line is None:
        return (
            text.find_member(name, is_method, range(own[0] if own else 0, len(text.lines))) or own
        )
    upwards = range(first_line - 1, max(first_line - _LINES_ABOVE_BODY, -1), -1)
    return text.find_member(name, True, upwards[:1] if member.name == "<init>" else upwards)


def _not_found(name: str, roots: Sequence[Location]) -> str:
    places = ", ".join(_searched(root) for root in roots[:5]) + (", …" if len(roots) > 5 else "")
    return escape(f"The source {name} was not found in {places}. Add its {_REMEDY}")


def _searched(root: Location) -> str:
    """A place, and why it could not be searched if it could not."""
    if not root.entries and not os.path.exists(root.path):
        return f"{root} (it {_absence(root.path)})"
    try:
        if root.entries or not os.path.isdir(root.path):
            storage.open_container(root)
    except SourceError as error:
        return f"{root} ({str(error).removeprefix(f'{root}: ')})"
    return str(root)


def _no_jdk_sources(name: str, location: Location) -> str:
    # The image and the jmods both lie one folder below the JDK's home.
    home = os.path.dirname(os.path.dirname(location.path))
    zips = [os.path.join(home, "lib", "src.zip"), os.path.join(home, "src.zip")]
    links = [path for path in zips if os.path.lexists(path)]
    why = f"{links[0]} {_absence(links[0])}" if links else "this JDK has no src.zip"
    return escape(
        f"The source {name} was not found, as {why}. "
        f"Install the JDK's sources (on Debian, openjdk-N-source), or add their {_REMEDY}"
    )


def _absence(path: str) -> str:
    if os.path.islink(path):
        return f"is a link to {os.path.realpath(path)}, which does not exist"
    return "does not exist"


def place_of_line(cf: ClassFile, listing: Listing, line: int) -> Place:
    """The whole line of the listing is about one thing, wherever the cursor stands in it."""
    spans = listing.spans_in(line, line)
    number = next((s.value for s in spans if s.kind in (kinds.LINE_ROW, kinds.LINE_NUMBER)), None)
    pc = next((s.pc for s in spans if s.pc >= 0), -1)
    if pc < 0:
        pc = next((s.value for s in spans if s.kind == kinds.PC), -1)
    offset = listing.offset_at(min(line, len(listing.lines) - 1), 0)
    members = (*cf.fields, *cf.methods)
    member = (
        spans[0].member if spans else next((m for m in members if m.offset <= offset < m.end), None)
    )
    return Place(member, pc, number)
