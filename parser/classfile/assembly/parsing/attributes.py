"""The text of an attribute, to its bytes, by its declared layout."""

import re
from typing import Final

from classfile.assembly import roles, shapes
from classfile.assembly.keywords import ATTRIBUTES, DIRECTIVES, MADE_FROM, NONE
from classfile.assembly.parsing.constants import ConstantParser
from classfile.assembly.parsing.words import Words, did_you_mean, shown
from classfile.assembly.pool_writer import MAX_U2, attribute_info, u1, u2, u4
from classfile.assembly.problems import LIMIT, TextError
from classfile.assembly.shapes import Item, Shape, shape_of
from classfile.assembly.spelling import word_value
from classfile.format import structures as s
from classfile.format.annotations import ElementValue
from classfile.format.constants import UTF8
from classfile.format.limits import MAX_NESTING

_HEX: Final = re.compile(r"0x(?:[0-9a-fA-F]{2})*+")
_BEYOND: Final = re.compile(r"([^+]++)\+([0-9]{1,6})")
_PLACE_WORDS: Final = {
    s.IN_CLASS: "the class, above its first member",
    s.IN_FIELD: "a field",
    s.IN_METHOD: "a method",
    s.IN_CODE: "a method that has instructions",
    s.IN_RECORD_COMPONENT: "a record component",
}
_PLACES: Final = {
    **dict.fromkeys(("bytecode", "version", "super", "implements", "bootstrap"), (s.IN_CLASS,)),
    **dict.fromkeys(("line", "catch", "limit", "frame"), (s.IN_CODE,)),
    **{name: kind.places for name, kind in ATTRIBUTES.items()},
}


class LabelUse:
    __slots__ = ("beyond", "line", "name", "position", "start", "word")

    def __init__(self, words: Words, in_attribute: bool = False) -> None:
        """Takes the label. In an attribute, `L5+1` is the byte after that of `L5`."""
        self.name: str = words.take("", "a label")
        self.beyond = 0
        match = _BEYOND.fullmatch(self.name) if in_attribute and "+" in self.name else None
        if match is not None:
            self.name, self.beyond = match.group(1), int(match.group(2))
        words.mark(roles.LABEL, 0, len(self.name))
        self.line: int = words.line
        self.word: int = words.at - 1
        self.position = 0
        """Which chunk of an attribute its pc is."""
        self.start: LabelUse | None = None
        """With one, what is stored is the distance from there."""


class Piece:
    """One attribute. The two bytes for each label are filled in once the code is laid out."""

    __slots__ = ("chunks", "labels", "line", "name", "name_index", "rows", "size")

    def __init__(self, name: str, name_index: int, line: int) -> None:
        self.name = name
        self.name_index = name_index
        self.line = line
        self.chunks: list[bytes] = []
        self.size = 0
        self.labels: list[LabelUse] = []
        self.rows: list[tuple[int, int]] = []
        """Where in the content each row starts, and its line."""

    def add(self, chunk: bytes) -> None:
        self.chunks.append(chunk)
        self.size += len(chunk)

    def add_label(self, use: LabelUse) -> None:
        use.position = len(self.chunks)
        self.labels.append(use)
        self.add(b"\0\0")

    def written(self) -> bytes:
        return attribute_info(self.name_index, b"".join(self.chunks))


def belongs_in(directive: str, place: str) -> bool:
    return directive == ".attribute" or place in _PLACES.get(directive[1:], ())


class AttributeParser:
    __slots__ = ("_constants", "_piece", "_start", "_words", "unknown")

    def __init__(self, constants: ConstantParser) -> None:
        self._constants = constants
        self._words: Words = constants.words
        self._piece = Piece("", 0, 0)
        self._start: LabelUse | None = None
        self.unknown: list[Piece] = []
        """Those that were given as bare bytes."""

    def attribute(self, directive: str, place: str) -> Piece:
        """`directive` has been taken."""
        words, constants = self._words, self._constants
        if directive == ".attribute":
            name = word_value(words.peek())
            piece = Piece(name, constants.text(roles.STRING, "the attribute's name"), words.line)
            piece.add(self._blob())
            self.unknown.append(piece)
            return piece
        kind = ATTRIBUTES.get(directive[1:]) if directive.startswith(".") else None
        if kind is None or place not in kind.places:
            raise words.error(_why_not(directive))
        piece = self._piece = Piece(kind.name, constants.pool.utf8(kind.name.encode()), words.line)
        self._structure(shape_of(kind.structure), 0)
        return piece

    def _structure(self, shape: Shape, depth: int) -> None:
        if shape.structure is ElementValue:
            depth += 1
            if depth > MAX_NESTING:
                raise self._words.error(f"annotation values nest at most {MAX_NESTING} deep", LIMIT)
        items = shape.items()
        first = 0
        if items and items[0].kind == shapes.TAG:
            tag = self._words.choice(roles.KEYWORD, f"a {items[0].name}", items[0].values)
            self._piece.add(u1(tag))
            items, first = shape.items(tag), 1
        for number in range(first, len(items)):
            self._item(items[number], depth)

    def _item(self, item: Item, depth: int) -> None:
        words, piece, kind = self._words, self._piece, item.kind
        if kind == shapes.CONSTANT:
            piece.add(u2(0 if item.optional and words.accept(NONE) else self._constant(item)))
        elif kind == shapes.PC:
            self._start = use = LabelUse(words, True)
            piece.add_label(use)
        elif kind == shapes.PC_LENGTH:
            use = LabelUse(words, True)
            use.start = self._start
            piece.add_label(use)
        elif kind == shapes.NUMBER:
            if words.peek() in item.values:
                value = words.choice(roles.KEYWORD, item.name, item.values)
            else:
                value = words.number(item.role, f"the {item.name}", 0, (1 << 8 * item.size) - 1)
            piece.add(_sized(value, item.size))
        elif kind == shapes.NESTED:
            assert item.shape is not None
            self._structure(item.shape, depth)
        elif kind == shapes.FLAGS:
            piece.add(_sized(self._flags(item), item.size))
        elif kind == shapes.BLOB:
            blob = self._blob()
            piece.add((self._count(len(blob), item) if item.size else b"") + blob)
        else:
            self._table(item, depth)

    def _constant(self, item: Item) -> int:
        constants = self._constants
        if item.tag != UTF8:
            return constants.of_tag(item.tag)
        if item.role == roles.DESCRIPTOR:
            return constants.descriptor()
        role = roles.DESCRIPTOR if item.role == shapes.SIGNATURE else item.role
        return constants.text(role, f"the {item.name.removesuffix('_index')}")

    def _flags(self, item: Item) -> int:
        words = self._words
        assert item.flags is not None
        flags = 0
        words.open_table()
        while words.next_row():
            try:
                flags |= self._constants.flag(item.flags, item.size)
            except TextError as error:
                words.recover_row(error)
        return flags

    def _blob(self) -> bytes:
        words = self._words
        if words.peek().startswith('"'):
            return self._constants.raw(words.take(roles.STRING, "a string"))
        if _HEX.fullmatch(words.peek()) is None:
            raise words.expected("a string, or 0x and two hexadecimal digits for each byte")
        return bytes.fromhex(words.take(roles.NUMBER, "bytes")[2:])

    def _table(self, item: Item, depth: int) -> None:
        words, piece = self._words, self._piece
        position = len(piece.chunks)
        piece.add(bytes(item.size or 2))
        if item.keyword and not words.accept(item.keyword):
            return
        count = 0
        words.open_table()
        while words.next_row():
            count += 1
            piece.rows.append((piece.size, words.line))
            try:
                if item.shape is not None:
                    self._structure(item.shape, depth)
                else:
                    directive = words.take(roles.DIRECTIVE, "an attribute")
                    piece.add(self.attribute(directive, item.place).written())
                words.end_row()
            except TextError as error:
                words.recover_row(error)
            self._piece = piece
        piece.chunks[position] = self._count(count, item)

    def _count(self, count: int, item: Item) -> bytes:
        most = 0xFF if item.size == 1 else MAX_U2
        if count > most:
            raise self._words.error(f"{item.name} holds at most {most:,}, not {count:,}", LIMIT)
        return _sized(count, item.size or 2)


def _sized(value: int, size: int) -> bytes:
    return u2(value) if size == 2 else u1(value) if size == 1 else u4(value)


def _why_not(directive: str) -> str:
    name = directive[1:]
    if not directive.startswith("."):
        return f"expected a directive, but found {shown(directive)}; instructions need a .method"
    if name in MADE_FROM:
        return f"{name} is not written out: it is made from {MADE_FROM[name]}"
    if name in _PLACES:
        return f"{directive} belongs to {' or '.join([_PLACE_WORDS[p] for p in _PLACES[name]])}"
    if name == "class":
        return "a second class starts here; give each its own text"
    if name == "end":
        return "there is no .end: a member runs to the next .field or .method"
    return f"{shown(directive)} is no directive{did_you_mean(directive, list(DIRECTIVES))}"
