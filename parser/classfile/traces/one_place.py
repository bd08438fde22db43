"""The place that one frame names, or `a/B.m()V @16`."""

import re
from typing import Final, NamedTuple

from classfile.classpath.location import Location
from classfile.explain.spots import spot_name
from classfile.format.structures import CODE_START
from classfile.traces.parsing import parse_frame
from classfile.traces.pasted import plain_lines
from classfile.traces.program import Program, member_at, step_at
from classfile.traces.sites import sites_of

_TYPE: Final = r"\[*(?:L[^\s;]+;|[A-Z])"
_SPOT: Final = re.compile(
    rf"""(?<!\S) (?P<owner> [^\s(:]+ ) [.\#] "? (?P<name> [^\s.(:"/]+ ) "?
         (?: :? (?P<method> \( [^\s)]* \) {_TYPE} ) | : (?P<field> {_TYPE} ) (?![\w/]) )
         (?: \s* @ \s* (?P<pc> [0-9]{{1,5}} ) )?""",
    re.VERBOSE,
)
_LONGEST: Final = 2_000


class Place(NamedTuple):
    owner: str
    name: str
    """As `spot_name` gives it, escaped."""
    location: Location
    line: int
    """In the listing, counted from 0."""


def place_named(program: Program, text: str) -> Place | None:
    """Where the class lacks the instruction or the member, the nearest that there is."""
    text = " ".join(plain_lines(text[:_LONGEST]))
    offset = None
    if frame := parse_frame(text.strip()):
        [site] = sites_of(program, [frame])
        loaded, offset = site.loaded, site.offset
    elif spot := _SPOT.search(text):
        loaded = program.load(spot["owner"].replace(".", "/"))
        for member in loaded.cf.fields + loaded.cf.methods if loaded else ():
            if (member.name, member.descriptor) == (spot["name"], spot["method"] or spot["field"]):
                offset = member.offset + 2
                if member.code and spot["pc"] and int(spot["pc"]) < len(member.code.code):
                    pc = max(each.pc for each in member.instructions if each.pc <= int(spot["pc"]))
                    offset = member.code.offset + CODE_START + pc
    else:
        return None
    if loaded is None:
        return None
    holder, step = member_at(loaded.cf, offset or 0), step_at(loaded.cf, offset or 0)
    name = spot_name(loaded.cf, holder, step.instruction.pc if step else None)
    row = program.row("frame", name, loaded, offset)
    return Place(loaded.cf.name or "", row.text, loaded.location, row.line)
