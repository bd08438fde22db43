"""Parses the two kinds of part that a text falls into: its header, and each member."""

from typing import Final

from classfile.assembly import roles
from classfile.assembly.keywords import DEFAULT_MAJOR, FORMAT_VERSION, NONE
from classfile.assembly.parsing.attributes import AttributeParser, Piece, belongs_in
from classfile.assembly.parsing.code import CodeParser, ParsedCode
from classfile.assembly.parsing.constants import ConstantParser, Scope
from classfile.assembly.parsing.words import Words, shown
from classfile.assembly.pool_writer import MAX_U2, counted, u2
from classfile.assembly.problems import (
    LABEL,
    LATER_FORMAT,
    LIMIT,
    LimitError,
    TextError,
    TextProblem,
)
from classfile.assembly.roles import Token
from classfile.assembly.spelling import word_value
from classfile.format import flags as f
from classfile.format.constants import CLASS
from classfile.format.structures import IN_CLASS, IN_CODE, IN_FIELD, IN_METHOD

OBJECT: Final = "java/lang/Object"
_FIRST_MINOR: Final = {45: 3}
"""Before 45.3, a Code attribute had another layout."""


class Part:
    """Its lines count from its own first."""

    __slots__ = (
        "attributes", "code", "head", "head_lines", "lines", "name", "place", "problems", "text",
        "unknown", "version",
    )  # fmt: skip

    def __init__(self, text: str, words: Words, place: str, unknown: list[Piece]) -> None:
        self.text = text
        self.lines: list[str] = words.lines
        self.problems: list[TextProblem] = words.problems
        self.place = place
        self.unknown = unknown
        """The attributes that are bare bytes, at any depth."""
        self.head = b""
        """From access_flags to the name and descriptor, or to the last interface; b"" if unread."""
        self.attributes: list[Piece] = []
        """With `code`, the first is an empty one that stands for Code."""
        self.code: ParsedCode | None = None
        # The rest are a header's.
        self.name = ""
        self.version: bytes = u2(0) + u2(DEFAULT_MAJOR)
        self.head_lines: dict[int, int] = {}
        """By an item's offset from access_flags, its line; the version has -1."""


class _PartParser:
    def __init__(self, text: str, scope: Scope, tokens: list[Token] | None, place: str) -> None:
        self.scope = scope
        self.words = Words(text, tokens)
        self.constants = ConstantParser(self.words, scope)
        self.attributes = AttributeParser(self.constants)
        self.part = Part(text, self.words, place, self.attributes.unknown)

    def parse_line(self) -> None:
        words = self.words
        try:
            self.statement()
            words.end_statement()
        except TextError as error:
            words.recover_statement(error)
        except LimitError as limit:
            words.recover_statement(words.error(str(limit), LIMIT))

    def statement(self) -> None:
        raise NotImplementedError


class _MemberParser(_PartParser):
    def __init__(self, text: str, scope: Scope, tokens: list[Token] | None) -> None:
        place = IN_FIELD if text.lstrip().startswith(".field") else IN_METHOD
        super().__init__(text, scope, tokens, place)
        self.code = CodeParser(self.constants)

    def parse(self) -> Part:
        words, part, code = self.words, self.part, self.code
        lines = words.lines
        is_method = part.place == IN_METHOD
        known = self.scope.instructions if is_method and words.tokens is None else {}
        while words.line + 1 < len(lines):
            line = words.line + 1
            instruction = known.get(lines[line])
            if instruction is not None:
                code.add(instruction, line)
                words.line = line
            else:
                words.go_to(line)
                if words.words:
                    self.parse_line()
        try:
            parsed = code.finish()
            if parsed is not None:
                part.attributes.insert(0, Piece("Code", self.scope.pool.utf8(b"Code"), 0))
                part.code = parsed
        except LimitError as limit:
            words.note(words.error_at(0, 0, str(limit), LIMIT).problem)
        return part

    def statement(self) -> None:
        words, part, code = self.words, self.part, self.code
        is_method = part.place == IN_METHOD
        while is_method and words.peek().endswith(":"):
            code.label()
        word = words.peek()
        if not word:
            return
        if is_method and not word.startswith("."):
            code.instruction()
            return
        words.take(roles.DIRECTIVE, "a directive")
        if words.line == 0:
            flags = self.constants.leading_flags(f.METHOD_FLAGS if is_method else f.FIELD_FLAGS)
            role = roles.METHOD if is_method else roles.FIELD
            name, descriptor = self.constants.name_and_descriptor(role)
            part.head = u2(flags) + u2(name) + u2(descriptor)
        elif is_method and code.directive(word):
            return
        elif is_method and self._is_in_code(word):
            code.parsed.attributes.append(self.attributes.attribute(word, IN_CODE))
        else:
            part.attributes.append(self.attributes.attribute(word, part.place))

    def _is_in_code(self, directive: str) -> bool:
        """What could be either's belongs to the method if it stands above the instructions."""
        has_begun = len(self.code.instructions) > 0
        return belongs_in(directive, IN_CODE) and (
            has_begun or not belongs_in(directive, IN_METHOD)
        )


class _HeaderParser(_PartParser):
    def __init__(self, text: str, scope: Scope, tokens: list[Token] | None) -> None:
        super().__init__(text, scope, tokens, IN_CLASS)
        self.seen: set[str] = set()
        self.undefined: dict[str, TextError] = {}
        self.flags = 0
        self.super_class = -1
        self.interfaces: list[bytes] = []

    def parse(self) -> Part:
        words, part, scope = self.words, self.part, self.scope
        scope.own_class, scope.bootstraps, scope.undefined = 0, {}, self.undefined
        while words.next_line():
            self.parse_line()
        scope.undefined = None
        for error in self.undefined.values():
            words.note(error.problem)
        if ".class" not in self.seen:
            message = "expected a line such as '.class public super a/B' above the members"
            words.note(words.error_at(0, 0, message).problem)
        elif scope.own_class:
            try:
                names = u2(scope.own_class) + u2(self._superclass())
                part.head = u2(self.flags) + names + counted(self.interfaces)
            except LimitError as limit:
                words.note(words.error_at(0, 0, str(limit), LIMIT).problem)
        return part

    def _superclass(self) -> int:
        if self.super_class >= 0:
            return self.super_class
        has_one = usual_superclass(self.part.name, self.flags) is not None
        return self.scope.pool.named(CLASS, OBJECT.encode()) if has_one else 0

    def statement(self) -> None:
        words, part, constants = self.words, self.part, self.constants
        word = words.take(roles.DIRECTIVE, "a directive")
        if word in (".bytecode", ".class", ".version", ".super"):
            if word in self.seen:
                raise words.error(f"a class has only one {word} line")
            self.seen.add(word)
        if word == ".bytecode":
            self._format_version()
        elif word == ".class":
            part.head_lines[0] = words.line
            self.flags = constants.leading_flags(f.CLASS_FLAGS)
            part.name = word_value(words.peek())
            self.scope.own_class = constants.class_name()
        elif word == ".version":
            part.head_lines[-1] = words.line
            major = words.number(roles.NUMBER, "a major version", 0, MAX_U2)
            minor = usual_minor(major)
            if words.peek():
                minor = words.number(roles.NUMBER, "a minor version", 0, MAX_U2)
            part.version = u2(minor) + u2(major)
        elif word == ".super":
            part.head_lines[4] = words.line
            self.super_class = 0 if words.accept(NONE) else constants.class_name()
        elif word == ".implements":
            part.head_lines[8 + 2 * len(self.interfaces)] = words.line
            self.interfaces.append(u2(constants.class_name()))
        elif word == ".bootstrap":
            self._bootstrap()
        else:
            part.attributes.append(self.attributes.attribute(word, IN_CLASS))

    def _format_version(self) -> None:
        version = self.words.number(roles.NUMBER, "a format version", 1, MAX_U2)
        if version > FORMAT_VERSION:
            raise self.words.error(
                f"this text has format {version}, and this release reads only format "
                f"{FORMAT_VERSION}; upgrade classfile-lsp",
                LATER_FORMAT,
            )

    def _bootstrap(self) -> None:
        words, scope = self.words, self.scope
        name = words.take(roles.NAME, "a name")
        if name in scope.bootstraps and name not in self.undefined:
            raise words.error(f"the bootstrap method {shown(name)} is defined twice", LABEL)
        row = self.constants.bootstrap_row()
        if self.undefined.pop(name, None) is None:
            scope.bootstraps[name] = scope.pool.row(row)
        elif scope.bootstraps[name] >= scope.pool.old_rows:
            scope.pool.rows[scope.bootstraps[name]] = row
        elif scope.bootstraps[name] != scope.pool.row(row):
            scope.trusts_names = False


def usual_superclass(name: str, flags: int) -> str | None:
    return None if name == OBJECT or flags & f.ACC_MODULE else OBJECT


def usual_minor(major: int) -> int:
    return _FIRST_MINOR.get(major, 0)


def parse_header(text: str, scope: Scope, tokens: list[Token] | None = None) -> Part:
    scope.trusts_names = True
    part = _HeaderParser(text, scope, tokens).parse()
    return part if scope.trusts_names else _HeaderParser(text, scope, tokens).parse()


def parse_member(text: str, scope: Scope, tokens: list[Token] | None = None) -> Part:
    """`text` starts with a `.field` or `.method` line."""
    return _MemberParser(text, scope, tokens).parse()
