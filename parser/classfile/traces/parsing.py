"""The exceptions and frames in a log. Whatever a logger has put around them is passed over."""

import re
from typing import Final, NamedTuple

from classfile.traces.pasted import plain_lines

_FRAME: Final = r"""
    (?P<text> (?P<path> [^\s()"':]++ (?: (?<=\w)\ [^\s()"':./]++ ){0,30}? ) \ ?
              \( (?P<source> [^()]{0,300}+ ) \) )
    (?: \ ~?\[ (?P<jar> [^\]:\s]++ ) )?"""
_AFTER_AT: Final = re.compile(r"(?<![\w.])at\s++" + _FRAME, re.VERBOSE)
_ALONE: Final = re.compile(r"[\s>|*-]*+" + _FRAME + r"\S*$", re.VERBOSE)
_SOURCE: Final = re.compile(
    r"(?:.*/)?(?:[^:]*?:(?P<line>-?[0-9]{1,9})\b.*|Native Method|Unknown Source|[^:\s,]+\.[a-z]+"
    r"|SourceFile|<generated>|None:None)"
)
_HIDDEN: Final = re.compile(r"/(?:0x[0-9a-fA-F]+|[0-9]+)(?=\.[^./]+$)")

_NAME: Final = r"(?:[^\W\d][\w$]*+\.)++[\w$]++"
_THROWABLE: Final = re.compile(rf"(?<![\w$.])({_NAME})(?::(?:\s|$)|\s*$|(?=\s++at\s)|(?=[\"'<]))")
_LOOKS_THROWN: Final = re.compile(r"\.[A-Z][\w$]*(?:Exception|Error|Throwable)(?:\$[\w$]+)?$")
_INTRODUCED: Final = re.compile(
    rf"(Caused by|Suppressed|Exception in thread \"[^\"]*+\"):?\s++((?:{_NAME})|[A-Z][\w$]*+)"
    r"(?::\s|:?\s*$|(?=\s++at\s))"
)
_ELIDED: Final = re.compile(r"\.\.\. ?([0-9]{1,9}) (?:more|common frames omitted)")
_MAIN_CLASS: Final = re.compile(r"(?:(Could not find or load)|loading|initialize) main class (\S+)")
_LONGEST_LINE: Final = 4_000
_MOST_MESSAGE_LINES: Final = 5_000  # A VerifyError holds the method's code, sixteen bytes a line.


class Frame(NamedTuple):
    owner: str
    """The internal name."""
    method: str
    line: int
    """0 if there is none."""
    text: str
    jar: str = ""
    """The file that the class was loaded from, which Logback and Log4j add."""
    is_hidden: bool = False
    """Whether the JVM made the class, as for a lambda."""


class Thrown(NamedTuple):
    kind: str
    """`java.lang.VerifyError`; empty for frames that stand alone."""
    message: str = ""
    details: str = ""
    """The lines between the first and the frames, each still with its logger's prefix."""
    frames: tuple[Frame, ...] = ()
    relation: str = ""
    """`Caused by`, `Suppressed` or nothing."""
    shared: tuple[Frame, ...] = ()
    """The frames for which it says "... 7 more"."""
    main_class: str = ""
    """The class that the launcher was loading."""


def parse_frame(text: str) -> Frame | None:
    """The first frame of one line."""
    found = _frames_in(text)
    return found[0][2] if found else None


def parse_traces(text: str) -> list[list[Thrown]]:
    """Each trace: an exception, then its causes and those that it suppressed."""
    parser = _Parser()
    for line in plain_lines(text):
        position = 0
        for start, end, frame in _frames_in(line):
            # Before a frame stands a prefix, unless the whole trace is on this line.
            if position or _header(line[:start]):
                parser.text(line[position:start], is_whole_line=False)
            parser.frame(frame)
            position = end
        parser.text(line[position:], is_whole_line=not position)
    parser.close()
    return parser.traces


def _frames_in(line: str) -> list[tuple[int, int, Frame]]:
    if "(" not in line:
        return []
    found = []
    for match in list(_AFTER_AT.finditer(line)) or filter(None, [_ALONE.match(line)]):
        source = _SOURCE.fullmatch(match["source"])
        path, hidden = _HIDDEN.subn("", match["path"])
        # The loader and the module come first: `app/lib@1.0/a.B.m`.
        owner, _, method = path.rpartition("/")[2].rpartition(".")
        if source and owner and method:
            number = max(int(source["line"] or 0), 0)
            owner, jar = owner.replace(".", "/"), (match["jar"] or "").rstrip("!/")
            is_hidden = bool(hidden) or "$$Lambda" in owner
            frame = Frame(owner, method, number, match["text"], jar, is_hidden)
            found.append((match.start(), match.end(), frame))
    return found


def _header(text: str) -> Thrown | None:
    if introduced := _INTRODUCED.search(text):
        relation = "" if introduced[1].startswith("Exception") else introduced[1]
        return Thrown(introduced[2], text[introduced.end() :].strip(), relation=relation)
    if "Exception" in text or "Error" in text or "Throwable" in text:
        for match in _THROWABLE.finditer(text):
            if _LOOKS_THROWN.search(match[1]):
                return Thrown(match[1], text[match.end() :].strip())
    return None


class _Parser:
    def __init__(self) -> None:
        self.traces: list[list[Thrown]] = []
        self._thrown: Thrown | None = None
        self._details: list[str] = []
        self._frames: list[Frame] = []
        self._elided = 0
        self._previous = ""
        """The last line, if it was no part of a trace."""
        self._main_class = ""

    def frame(self, frame: Frame) -> None:
        # An exception may have any name. It then shows itself by the frames that follow.
        names = [each for each in _THROWABLE.finditer(self._previous) if each[1] != each[1].lower()]
        is_open = self._thrown is not None and not self._frames and not self._elided
        if not is_open and (names or self._thrown is None or self._elided or self._is_dump()):
            self.close()
            message = self._previous[names[-1].end() :].strip() if names else ""
            self._thrown = Thrown(names[-1][1] if names else "", message)
        self._previous = ""
        self._frames.append(frame)

    def text(self, text: str, is_whole_line: bool) -> None:
        if (elided := _ELIDED.search(text)) and self._thrown is not None:
            self._elided, text = int(elided[1]), text[elided.end() :]
        if launcher := _MAIN_CLASS.search(text):
            self.close()
            self._main_class = launcher[2].replace(".", "/")
            if launcher[1]:  # Java 8 says no more than this.
                self._thrown = Thrown("java.lang.ClassNotFoundException", launcher[2])
        elif header := _header(text):
            self.close()
            self._thrown = header._replace(main_class=self._main_class)
            self._main_class = self._previous = ""
        elif is_whole_line and text.strip():
            if self._thrown is not None and not self._frames and not self._elided:
                if len(self._details) < _MOST_MESSAGE_LINES:
                    self._details.append(text[:_LONGEST_LINE])
            else:
                self._previous = text.strip()[:_LONGEST_LINE]

    def close(self) -> None:
        thrown = self._thrown
        if thrown is not None:
            if not thrown.relation or not self.traces:
                self.traces.append([])
            trace = self.traces[-1]
            around = [each for each in trace if each.relation != "Suppressed"]
            outer = around[-1].frames + around[-1].shared if around and self._elided else ()
            details, frames = "\n".join(self._details), tuple(self._frames)
            thrown = thrown._replace(message=thrown.message[:_LONGEST_LINE])
            trace.append(
                thrown._replace(details=details, frames=frames, shared=outer[-self._elided :])
            )
        self._thrown, self._details, self._frames, self._elided = None, [], [], 0

    def _is_dump(self) -> bool:
        """Whether the last line starts another thread of a thread dump."""
        return self._previous.startswith('"') or "java.lang.Thread.State" in self._previous
