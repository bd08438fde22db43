"""A cursor over the words of one member's text. Columns are worked out only when someone asks."""

import re
from typing import Final

from classfile.assembly import roles
from classfile.assembly.numbers import integer
from classfile.assembly.problems import LIMIT, SYNTAX, TextError, TextProblem
from classfile.assembly.roles import Token
from classfile.assembly.spelling import word_value
from classfile.format.escape import escape
from classfile.format.limits import MAX_NESTING, make_room_for_nesting

MOST_PROBLEMS: Final = 1000
_WORD: Final = re.compile(r'//.*|(?:[^\s",{}/]++|/(?!/)|"(?:[^"\\]++|\\.)*+"?)++|[,{}]')
_LONGEST_QUOTE: Final = 60
_DEEPEST: Final[int] = MAX_NESTING + 4
"""Some tables stand around the values of an annotation."""


def split_words(line: str) -> list[str]:
    if '"' in line or "," in line or "{" in line or "}" in line or "//" in line:
        words: list[str] = _WORD.findall(line)
        if words[-1].startswith("//"):
            words.pop()
        return words
    return line.split()


def word_spans(line: str) -> list[tuple[int, int]]:
    """Those of `split_words`, and then that of a comment."""
    return [match.span() for match in _WORD.finditer(line)]


def shown(word: str) -> str:
    cut = word if len(word) <= _LONGEST_QUOTE else word[:_LONGEST_QUOTE] + "…"
    return f"'{escape(cut)}'"


def did_you_mean(word: str, known: list[str]) -> str:
    import difflib

    close = difflib.get_close_matches(word[:_LONGEST_QUOTE].lower(), known, 1, 0.75)
    return f"; did you mean {close[0]}?" if close else ""


class Words:
    """A statement is one line, but for the tables in it, whose rows may have a line each."""

    __slots__ = (
        "_open",
        "_spans",
        "_stray_braces",
        "at",
        "line",
        "lines",
        "problems",
        "tokens",
        "words",
    )

    def __init__(self, text: str, tokens: list[Token] | None = None) -> None:
        self.lines: list[str] = text.split("\n")
        self.line = -1
        self.words: list[str] = []
        self.at = 0
        """The number of words taken from this line."""
        self.problems: list[TextProblem] = []
        self.tokens = tokens
        """With a list, each word that is taken is noted there."""
        self._open: list[tuple[int, int]] = []
        """The line and word of each brace that is open."""
        self._stray_braces: set[tuple[int, int]] | None = None
        self._spans: dict[int, list[tuple[int, int]]] = {}

    def go_to(self, line: int) -> None:
        self.line = line
        self.words = split_words(self.lines[line])
        self.at = 0

    def next_line(self) -> bool:
        """Moves to the next that has words."""
        while self.line + 1 < len(self.lines):
            self.go_to(self.line + 1)
            if self.words:
                return True
        self.at = len(self.words)
        return False

    def peek(self) -> str:
        """The next word; an empty one at the end of the line."""
        return self.words[self.at] if self.at < len(self.words) else ""

    def take(self, role: str, wanted: str) -> str:
        """With the role "", the caller marks the word."""
        word = self.peek()
        if not word or word == "," or word == "{" or word == "}":
            raise self.expected(wanted)
        self.at += 1
        if role and self.tokens is not None:
            self.mark(role, 0, len(word))
        return word

    def accept(self, word: str, role: str = roles.KEYWORD) -> bool:
        if self.peek() != word:
            return False
        self.at += 1
        if role and self.tokens is not None:
            self.mark(role, 0, len(word))
        return True

    def expect(self, word: str) -> None:
        if not self.accept(word):
            raise self.expected(f"'{word}'")

    def choice(self, role: str, wanted: str, values: dict[str, int]) -> int:
        word = self.take(role, wanted)
        if word not in values:
            raise self.error(f"{shown(word)} is not {wanted}; expected one of {', '.join(values)}")
        return values[word]

    def number(self, role: str, wanted: str, low: int, high: int) -> int:
        word = self.take(role, wanted)
        value = integer(word)
        if value is None or not low <= value <= high:
            raise self.error(f"expected {wanted} from {low} to {high}, but found {shown(word)}")
        return value

    def end_statement(self) -> None:
        if self.at < len(self.words):
            raise self.expected("the end of the line")

    def open_table(self) -> None:
        if not self.accept("{", ""):
            raise self.expected("'{'")
        if len(self._open) >= _DEEPEST:
            self.at -= 1
            raise self.error_at(self.line, self.at, f"tables nest at most {_DEEPEST} deep", LIMIT)
        self._open.append((self.line, self.at - 1))
        make_room_for_nesting(len(self._open))

    def next_row(self) -> bool:
        """Moves to a row of the open table, or else past its end."""
        while True:
            word = self.peek()
            if word == "}":
                self.at += 1
                self._open.pop()
                return False
            if word == ",":
                self.at += 1
            elif word:
                return True
            elif not self.next_line():
                raise self._unclosed()

    def end_row(self) -> None:
        word = self.peek()
        if word and word != "," and word != "}":
            raise self.expected("',', '}' or the end of the line")

    def recover_row(self, error: TextError) -> None:
        """Notes the error and moves to the row's end. A table with no end is given up."""
        if self._open[-1] not in self._strays():
            self.note(error.problem)
            self._skip(0, ",}")
            return
        is_new_line = self.line != self._open[-1][0]
        unclosed = self._unclosed()
        if not is_new_line:
            raise error
        self.go_to(self.line - 1)  # What failed as a row is more likely the next statement.
        self.at = len(self.words)
        raise unclosed

    def recover_statement(self, error: TextError) -> None:
        """Notes the error and moves to the statement's end."""
        self.note(error.problem)
        self._skip(len([brace for brace in self._open if brace not in self._strays()]), "")
        self._open.clear()
        if len(self.problems) > MOST_PROBLEMS:
            self.line = len(self.lines) - 1

    def _skip(self, depth: int, ends: str) -> None:
        """Past `depth` closing braces, and on to the line's end or to one of `ends`."""
        while True:
            word = self.peek()
            if depth <= 0 and (not word or word in ends):
                return
            if word == "{":
                depth += (self.line, self.at) not in self._strays()
            elif word == "}" and depth:
                depth -= 1
            if word:
                self.at += 1
            elif not self.next_line():
                return

    def _strays(self) -> set[tuple[int, int]]:
        """The braces that are never closed."""
        if self._stray_braces is None:
            braces: list[tuple[int, int]] = []
            for line, text in enumerate(self.lines):
                for at, word in enumerate(split_words(text) if "{" in text or "}" in text else []):
                    if word == "{":
                        braces.append((line, at))
                    elif word == "}" and braces:
                        braces.pop()
            self._stray_braces = set(braces)
        return self._stray_braces

    def _unclosed(self) -> TextError:
        line, word = self._open.pop()
        return self.error_at(line, word, "this '{' has no '}'")

    def note(self, problem: TextProblem) -> None:
        if len(self.problems) < MOST_PROBLEMS:
            self.problems.append(problem)
        elif len(self.problems) == MOST_PROBLEMS:
            message = f"after {MOST_PROBLEMS:,} problems, the rest of this member is not read"
            self.problems.append(problem._replace(message=message, severity="error", rule=LIMIT))

    def expected(self, wanted: str) -> TextError:
        word = self.peek()
        found = f"found {shown(word)}" if word else "the line ends"
        return self.error_at(self.line, self.at, f"expected {wanted}, but {found}")

    def error(self, message: str, rule: str = SYNTAX) -> TextError:
        """At the word that was taken last."""
        return self.error_at(self.line, max(self.at - 1, 0), message, rule)

    def error_at(self, line: int, word: int, message: str, rule: str = SYNTAX) -> TextError:
        start, end = self._span(line, word)
        return TextError(TextProblem(line, start, end, message, "error", rule))

    def mark(self, role: str, start: int, end: int) -> None:
        """Notes a part of the word that was taken last."""
        if self.tokens is not None:
            column = self._span(self.line, self.at - 1)[0]
            value = word_value(self.words[self.at - 1][start:end])
            self.tokens.append(Token(self.line, column + start, column + end, role, value))

    def _span(self, line: int, word: int) -> tuple[int, int]:
        """For a word that the line lacks, the empty span after its last."""
        spans = self._spans.get(line)
        if spans is None:
            text = self.lines[line]
            spans = self._spans[line] = word_spans(text)[: len(split_words(text))]
        end = spans[-1][1] if spans else 0
        return spans[word] if word < len(spans) else (end, end)
