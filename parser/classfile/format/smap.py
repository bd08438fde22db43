"""Source maps (JSR 45), which SourceDebugExtension holds for Kotlin's inlined code and for JSP."""

import re
from typing import Final, NamedTuple

from classfile.format import mutf8
from classfile.format.attribute import find_body
from classfile.format.model import ClassFile
from classfile.format.structures import SourceDebugExtension

_N: Final = r"\s*([0-9]{1,9})\s*"
_FILE: Final = re.compile(r"\s*(\+?)\s*([0-9]{1,9})\s+(.*)")
_LINES: Final = re.compile(rf"{_N}(?:#{_N})?(?:,{_N})?:{_N}(?:,{_N})?")


class SourceName(NamedTuple):
    name: str
    path: str | None
    """Relative to a source root. Kotlin gives the internal name of a class here instead."""


class LineRange(NamedTuple):
    """`repeat` source lines, each of which became `increment` lines of the class."""

    source: SourceName
    input_start: int
    repeat: int
    output_start: int
    increment: int


class Stratum(NamedTuple):
    ranges: list[LineRange]

    def source_line(self, class_line: int) -> tuple[SourceName, int] | None:
        """The file and line behind a LineNumberTable line."""
        for lines in self.ranges:
            distance = class_line - lines.output_start
            if distance == 0 or 0 < distance < lines.repeat * lines.increment:
                return lines.source, lines.input_start + distance // max(lines.increment, 1)
        return None

    def class_lines(self, file_name: str, source_line: int) -> list[int]:
        """The first LineNumberTable line of each copy of a source line."""
        return [
            lines.output_start + (source_line - lines.input_start) * lines.increment
            for lines in self.ranges
            if lines.source.name == file_name
            and 0 <= source_line - lines.input_start < lines.repeat
        ]


class SourceMap(NamedTuple):
    default: Stratum
    strata: dict[str, Stratum]
    """By name. Kotlin's "KotlinDebug" maps inlined lines to their call sites."""


def source_map(cf: ClassFile) -> SourceMap | None:
    body = find_body(cf.attributes, "SourceDebugExtension")
    if not isinstance(body, SourceDebugExtension):
        return None
    return parse_smap(mutf8.decode(body.debug_extension))


def parse_smap(text: str) -> SourceMap | None:
    """None for text that is no source map. A malformed line costs only itself."""
    lines = re.split(r"\r\n?|\n", text)
    if len(lines) < 3 or lines[0].strip() != "SMAP":
        return None
    # By stratum, the lines of each section.
    sections: dict[str, dict[str, list[str]]] = {}
    stratum: dict[str, list[str]] = {}
    section: list[str] = []
    for line in lines[3:]:
        if line.startswith("*S"):
            stratum = sections.setdefault(line[2:].strip(), {})
            section = []
        elif line.startswith("*"):
            section = stratum.setdefault(line[1:2], [])
        else:
            section.append(line)
    strata = {
        name: Stratum(_ranges(parts.get("L", []), _files(parts.get("F", []))))
        for name, parts in sections.items()
    }
    return SourceMap(strata.get(lines[2].strip(), Stratum([])), strata)


def _files(lines: list[str]) -> dict[int, SourceName]:
    files = {}
    remaining = iter(lines)
    for line in remaining:
        if match := _FILE.fullmatch(line):
            path = next(remaining, "").strip() if match.group(1) else None
            files[int(match.group(2))] = SourceName(match.group(3).strip(), path)
    return files


def _ranges(lines: list[str], files: dict[int, SourceName]) -> list[LineRange]:
    ranges = []
    file_id = 0
    for line in lines:
        if match := _LINES.fullmatch(line):
            start, given_id, repeat, output, increment = match.groups()
            file_id = int(given_id or file_id)
            if file_id in files:
                numbers = int(start), int(repeat or 1), int(output), int(increment or 1)
                ranges.append(LineRange(files[file_id], *numbers))
    return ranges
