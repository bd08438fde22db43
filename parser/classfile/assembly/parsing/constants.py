"""Values in the text, to indices in the pool."""

import re
from typing import Final

from classfile.assembly import roles
from classfile.assembly.keywords import HANDLE_KINDS, MEMBER_KINDS, flag_words
from classfile.assembly.numbers import TYPE_NAMES, integer, number_bytes, tag_of
from classfile.assembly.parsing.words import Words, did_you_mean, shown
from classfile.assembly.pool_writer import MAX_U2, PoolWriter, u1, u2
from classfile.assembly.problems import LABEL, LIMIT, TextError
from classfile.assembly.spelling import is_descriptor, word_bytes
from classfile.format import constants as c
from classfile.format.flags import FlagSet

_PART: Final = r'(?:"(?:[^"\\]++|\\.)*+"|[^".:]++)'
_MEMBER: Final = re.compile(rf"(?:({_PART})\.)?({_PART}):(.+)")
_NUMBER_TAGS: Final = {name: tag for tag, name in TYPE_NAMES.items()}
_A_CONSTANT: Final = 'a constant, such as 1, 1L, 1.5f, 1.5d, "text" or class a/B'


class Scope:
    """What the members of one class share."""

    __slots__ = (
        "bootstraps",
        "classes",
        "descriptors",
        "instructions",
        "own_class",
        "pool",
        "texts",
        "trusts_names",
        "undefined",
    )

    def __init__(self, pool: PoolWriter) -> None:
        self.pool = pool
        self.own_class = 0
        self.bootstraps: dict[str, int] = {}
        """The row of each `.bootstrap`."""
        self.undefined: dict[str, TextError] | None = None
        """In the header, the bootstrap methods that were used ahead of their line."""
        self.trusts_names = False
        """Whether such a `B3` is taken for the original's row 3, as rows in a circle must be."""
        # What has been parsed before, by its text.
        self.texts: dict[str, int] = {}
        self.descriptors: dict[str, int] = {}
        self.classes: dict[str, int] = {}
        self.instructions: dict[str, bytes] = {}


class ConstantParser:
    """Each method takes one value, and gives its index."""

    __slots__ = ("pool", "scope", "words")

    def __init__(self, words: Words, scope: Scope) -> None:
        self.words = words
        self.scope = scope
        self.pool: PoolWriter = scope.pool

    def raw(self, word: str) -> bytes:
        try:
            return word_bytes(word)
        except ValueError as error:
            raise self.words.error(str(error)) from None

    def text(self, role: str, wanted: str) -> int:
        return self._text(self.words.take(role, wanted))

    def descriptor(self) -> int:
        return self._descriptor(self.words.take(roles.DESCRIPTOR, "a descriptor"))

    def class_name(self) -> int:
        return self._class(self.words.take(roles.CLASS, "a class's name"))

    def class_word(self) -> None:
        """Takes a class's name that the pool may never need."""
        self._class_bytes(self.words.take(roles.CLASS, "a type"))

    def _text(self, word: str) -> int:
        index = self.scope.texts.get(word, 0)
        if not index:
            index = self.scope.texts[word] = self.pool.utf8(self.raw(word))
        return index

    def _descriptor(self, word: str) -> int:
        index = self.scope.descriptors.get(word, 0)
        if index:
            return index
        if not word.startswith('"') and not is_descriptor(word):
            example = (
                "(ILjava/lang/String;)V" if word.startswith("(") else "I or Ljava/lang/String;"
            )
            raise self.words.error(f"{shown(word)} is no descriptor; expected one like {example}")
        index = self.scope.descriptors[word] = self.pool.utf8(self.raw(word))
        return index

    def _class(self, word: str) -> int:
        index = self.scope.classes.get(word, 0)
        if not index:
            index = self.scope.classes[word] = self.pool.named(c.CLASS, self._class_bytes(word))
        return index

    def _class_bytes(self, word: str) -> bytes:
        if "." in word and '"' not in word:
            raise self.words.error(f"a class's name has slashes: {shown(word.replace('.', '/'))}")
        return self.raw(word)

    def member(self, tag: int) -> int:
        """`tag` is the kind of reference, unless the text names another."""
        words = self.words
        if words.peek() in MEMBER_KINDS:
            tag = words.choice(roles.KEYWORD, "a kind of member", MEMBER_KINDS)
        role = roles.FIELD if tag == c.FIELDREF else roles.METHOD
        owner, name, descriptor = self._member_parts(role, True)
        owner_index = self._class(owner) if owner else self.scope.own_class
        named = self.pool.pair(c.NAME_AND_TYPE, self._text(name), self._descriptor(descriptor))
        return self.pool.pair(tag, owner_index, named)

    def name_and_descriptor(self, role: str) -> tuple[int, int]:
        _, name, descriptor = self._member_parts(role, False)
        return self._text(name), self._descriptor(descriptor)

    def name_and_type(self, role: str) -> int:
        name, descriptor = self.name_and_descriptor(role)
        return self.pool.pair(c.NAME_AND_TYPE, name, descriptor)

    def _member_parts(self, role: str, has_owner: bool) -> tuple[str, str, str]:
        words = self.words
        wanted = "class.name:descriptor" if has_owner else "name:descriptor"
        word = words.take("", wanted)
        match = _MEMBER.fullmatch(word)
        if match is None or (match.group(1) and not has_owner):
            words.mark(roles.CLASS if has_owner else role, 0, len(word))
            example = "count:I" if role == roles.FIELD else "run:(I)V"
            example = f"a/b/C.{example}" if has_owner else example
            raise words.error(f"expected {wanted}, such as {example}, but found {shown(word)}")
        owner: str = match.group(1) or ""
        if words.tokens is not None:
            if owner:
                words.mark(roles.CLASS, 0, len(owner))
            words.mark(role, match.start(2), match.end(2))
            words.mark(roles.DESCRIPTOR, match.start(3), len(word))
        return owner, match.group(2), match.group(3)

    def of_tag(self, tag: int) -> int:
        """A constant whose kind is known, and so is not written; with 0, any loadable one."""
        if tag == c.CLASS:
            return self.class_name()
        if c.FIELDREF <= tag <= c.INTERFACE_METHODREF:
            return self.member(tag)
        if tag == c.NAME_AND_TYPE:
            return self.name_and_type(roles.METHOD)
        if tag == c.MODULE or tag == c.PACKAGE:
            return self.pool.add(tag, u2(self.text(roles.NAME, "a name")))
        if tag == c.INVOKE_DYNAMIC:
            named = self.name_and_type(roles.NAME)
            return self.pool.pair(tag, self._bootstrap(), named)
        return self._number(tag) if tag else self.loadable()[0]

    def loadable(self) -> tuple[int, bool]:
        """Also gives whether the value takes two slots."""
        words, pool = self.words, self.pool
        word = words.peek()
        if word.startswith('"') or words.accept("String"):
            return pool.add(c.STRING, u2(self.text(roles.STRING, "a string"))), False
        if words.accept("class"):
            return self.class_name(), False
        if words.accept("MethodType"):
            return pool.add(c.METHOD_TYPE, u2(self.descriptor())), False
        if words.accept("MethodHandle"):
            return self._handle(), False
        if words.accept("Dynamic"):
            is_wide = words.peek().endswith((":J", ":D"))
            named = self.name_and_type(roles.NAME)
            return pool.pair(c.DYNAMIC, self._bootstrap(), named), is_wide
        if word in _NUMBER_TAGS:
            tag = words.choice(roles.KEYWORD, "a type", _NUMBER_TAGS)
        else:
            tag = tag_of(word)
        if not tag:
            raise words.expected(_A_CONSTANT)
        return self._number(tag), tag == c.LONG or tag == c.DOUBLE

    def _number(self, tag: int) -> int:
        word = self.words.take(roles.NUMBER, "a number")
        try:
            return self.pool.add(tag, number_bytes(tag, word))
        except ValueError as error:
            raise self.words.error(str(error)) from None

    def _handle(self) -> int:
        kind = self.words.choice(roles.KEYWORD, "a kind of method handle", HANDLE_KINDS)
        member = self.member(c.REFERENCE_KINDS[kind].tags[0])
        return self.pool.add(c.METHOD_HANDLE, u1(kind) + u2(member))

    def _bootstrap(self) -> int:
        words, scope = self.words, self.scope
        if words.peek().startswith("REF_"):
            return self.pool.row(self.bootstrap_row())
        name = words.take(roles.NAME, "a bootstrap method, such as REF_invokeStatic a/B.m:…")
        if name not in scope.bootstraps:
            error = words.error(f"no .bootstrap line defines {shown(name)}", LABEL)
            if scope.undefined is None:
                raise error
            number = integer(name[1:]) if scope.trusts_names else None
            is_old = number is not None and 0 <= number < self.pool.old_rows
            scope.bootstraps[name] = (number or 0) if is_old else self.pool.reserve_row()
            scope.undefined[name] = error
        return scope.bootstraps[name]

    def bootstrap_row(self) -> bytes:
        words = self.words
        handle = self._handle()
        arguments: list[bytes] = []
        if words.peek() == "{":
            words.open_table()
            while words.next_row():
                try:
                    arguments.append(u2(self.loadable()[0]))
                    words.end_row()
                except TextError as error:
                    words.recover_row(error)
        if len(arguments) > MAX_U2:
            raise words.error("a bootstrap method has at most 65,535 arguments", LIMIT)
        return u2(handle) + u2(len(arguments)) + b"".join(arguments)

    def flag(self, flag_set: FlagSet, size: int = 2) -> int:
        """A number stands for bits that have no name."""
        known = flag_words(flag_set)
        word = self.words.take(roles.FLAG, "a flag")
        mask = known[word] if word in known else integer(word)
        if mask is None or mask < 0 or mask >> 8 * size:
            hint = did_you_mean(word, list(known)) or f"; expected one of {', '.join(known)}"
            message = f"{shown(word)} is no {flag_set.owner} flag{hint}"
            self.words.note(self.words.error(message).problem)
            return 0
        return mask

    def leading_flags(self, flag_set: FlagSet) -> int:
        """All the words of the line but its last."""
        flags = 0
        while self.words.at + 1 < len(self.words.words):
            flags |= self.flag(flag_set)
        return flags
