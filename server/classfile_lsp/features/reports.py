"""The answer that search and stack traces share: rows of text, each of which may lead to a line."""

from classfile.classpath.location import Location
from classfile_lsp.answers import Json
from classfile_lsp.protocol import uris


def line_start(line: int) -> Json:
    position = {"line": line, "character": 0}
    return {"start": position, "end": position}


def report_row(kind: str, text: str, location: Location | None = None, line: int = 0) -> Json:
    place = location and {"uri": uris.class_uri(location), "range": line_start(line)}
    return {"kind": kind, "text": text, "location": place}
