"""Which entries of a constant pool match a text, a regular expression or a number."""

import functools
import re
from collections.abc import Callable
from typing import Final

from classfile.explain.spots import bootstrap_operands, concatenation
from classfile.format import constants as c
from classfile.format.model import ClassFile
from classfile.search.numbers import numbers_equal_to, numbers_matching
from classfile.search.query import Query, QueryError
from classfile.search.sieve import Sieve, needs_of

_NAMING: Final = (c.CLASS, c.METHOD_TYPE, c.MODULE, c.PACKAGE)


class Pattern:
    """A query, ready to be tried on many classes."""

    def __init__(self, query: Query) -> None:
        text = query.text
        try:
            regex = re.compile(
                text if query.regex else re.escape(text), re.IGNORECASE if query.ignore_case else 0
            )
            needs = needs_of(regex) if query.regex else [[text]]
        except (re.error, OverflowError, RecursionError) as error:
            raise QueryError(f"'{text}' is not a regular expression: {error}") from None
        self.search: Callable[[str], re.Match[str] | None] = regex.search
        self.sieve = Sieve(needs, bool(regex.flags & re.IGNORECASE))
        self.numbers = (
            numbers_matching(self.search, needs) if query.regex else numbers_equal_to(text)
        )
        self.is_qualified = query.regex or any(separator in text for separator in ".#:")

    def is_name(self, name: str) -> bool:
        """`java/util/Map$Entry` is also `java.util.Map$Entry` and `java.util.Map.Entry`."""
        if self.search(name):
            return True
        if not self.is_qualified:
            return False
        dotted = name.replace("/", ".")
        return bool(self.search(dotted) or ("$" in name and self.search(dotted.replace("$", "."))))

    def is_member(self, owner: str, name: str, descriptor: str) -> bool:
        """Whether it takes the class and the member together to match: `String.length`."""
        whole = f"{owner}.{name}:{descriptor}"
        if not self.is_qualified or not self.sieve.passes(whole.encode("utf-8", "surrogatepass")):
            return False
        forms = f"{owner}.{name}", f"{owner}#{name}", whole
        return any(map(self.is_name, forms)) and not self.is_name(owner)


def matching_entries(cf: ClassFile, pattern: Pattern) -> dict[int, int]:
    """For each index that matches, the entry to show: itself, or one that it is made of."""
    pool = cf.pool
    tags, first, second = pool.tags, pool.first, pool.second

    def entries(*wanted: int) -> list[int]:
        return [found.start() for found in _tags_among(wanted).finditer(tags)]

    numbers = entries(c.INTEGER, c.LONG, c.FLOAT, c.DOUBLE)
    found = {index for index in numbers if pattern.numbers.is_entry(pool, index)}
    texts = {index: text for index in pattern.sieve.entries(pool) if (text := pool.utf8(index))}
    strings = {index for index, text in texts.items() if _holds(pattern, text)}
    names = {index for index, text in texts.items() if pattern.is_name(text)}
    if strings or names:
        found |= names
        found.update([index for index in entries(c.STRING) if first(index) in strings])
        found.update([index for index in entries(*_NAMING) if first(index) in names])
        pairs = entries(c.NAME_AND_TYPE)
        found.update([index for index in pairs if first(index) in names or second(index) in names])
    for index in entries(c.FIELDREF, c.METHODREF, c.INTERFACE_METHODREF):
        # Every use of its own fields would otherwise match a class's name.
        if second(index) in found or (first(index) in found and first(index) != cf.this_class):
            found.add(index)
        elif pattern.is_qualified and (ref := pool.member(index)):
            found.update([index] if pattern.is_member(ref.owner, ref.name, ref.descriptor) else [])
    found.update([index for index in entries(c.METHOD_HANDLE) if second(index) in found])
    shown = {index: index for index in found}
    if found:
        _add_computed(cf, entries(c.DYNAMIC, c.INVOKE_DYNAMIC), shown)
    return shown


@functools.cache
def _tags_among(tags: tuple[int, ...]) -> re.Pattern[bytes]:
    return re.compile(b"[%b]" % re.escape(bytes(tags)))


def _holds(pattern: Pattern, text: str) -> bool:
    """In the recipe of a concatenation, each piece is also a string of its own."""
    return bool(pattern.search(text)) or (
        "\x01" in text and any(piece and pattern.search(piece) for piece in text.split("\x01"))
    )


def _add_computed(cf: ClassFile, computed: list[int], shown: dict[int, int]) -> None:
    """A call site matches if a bootstrap argument does, which may be a dynamic constant again."""
    users: dict[int, list[int]] = {}
    for index in computed:
        for operand in (cf.pool.second(index), *bootstrap_operands(cf, index)[:256]):
            users.setdefault(operand, []).append(index)
    for operand in sorted(shown, key=lambda index: cf.pool.tags[index] == c.METHOD_HANDLE):
        reached = [operand]
        while reached:
            for index in users.pop(reached.pop(), ()):
                if index not in shown:
                    is_text = cf.pool.tags[operand] == c.STRING and concatenation(cf, index)
                    shown[index] = index if is_text else operand
                    reached.append(index)
