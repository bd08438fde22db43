"""The classes, fields and methods that best match a part of a name."""

import operator
import re
from typing import Final

from classfile.classpath.hierarchy import Hierarchy
from classfile.explain.referents import Target
from classfile.format.flags import ACC_SYNTHETIC
from classfile.index.names import EXACT, Match, Query, Score, find_classes
from classfile.index.search import Search
from classfile.index.symbols import Symbol, symbol_at, symbols_of

_MOST: Final = 100
_OWNERS_TRIED: Final = 4
_SEPARATOR: Final = re.compile(r"::|[./#$]")


def symbol_query(text: str) -> Query:
    return Query(re.sub(r"#|::", ".", text.partition("(")[0]))


def name_as_typed(text: str, symbol: Symbol) -> str:
    """Its name, qualified as the query is: `String#length` for `String#len`.

    Editors filter the answer again, and drop a symbol whose name lacks a character of the query.
    """
    owner, name, _ = symbol.target
    typed, bracket, rest = text.strip().partition("(")
    suffix = ".class" if typed.endswith(".class") else bracket + rest
    typed = typed.removesuffix(".class")
    separators = _SEPARATOR.findall(typed)
    own = name if symbol.site else owner.rpartition("/")[2]
    if not separators or _is_within(typed, own):
        return own + suffix
    parts = [*re.split("[/$]", owner), *[name] * bool(symbol.site)]
    for count in range(len(separators) + 1, len(parts) + 1):
        joints = [separators[0]] * (count - 1 - len(separators)) + separators + [""]
        qualified = "".join(map(operator.add, parts[-count:], joints))
        if _is_within(typed, qualified):
            return qualified + suffix
    return own


def _is_within(text: str, name: str) -> bool:
    letters = iter(name.lower())
    return all(letter in letters for letter in text.lower())


def indexed_members(search: Search, query: Query) -> list[tuple[Score, Symbol]]:
    scores = {hit: score for score, hit in search.members(query, _MOST)}
    return [(scores[hit], symbol) for hit, symbol in symbols_of(search, list(scores))]


def best_symbols(
    hierarchy: Hierarchy, query: Query, members: list[tuple[Score, Symbol]]
) -> list[Symbol]:
    """The classes and qualified members that match, ranked with those that the index gave."""
    members = members + _qualified_members(hierarchy, query)
    classes = find_classes(hierarchy.classpath, query, _MOST)
    # The sort is stable: at equal scores, classes come first.
    ranked: list[tuple[Score, Match | Symbol]] = [(match.score, match) for match in classes]
    ranked = sorted([*ranked, *members], key=operator.itemgetter(0))
    symbols = [
        each if isinstance(each, Symbol) else symbol_at(each.location, Target(""))
        for _, each in ranked[:_MOST]
    ]
    return [symbol for symbol in symbols if symbol and symbol.outline.name]


def _qualified_members(hierarchy: Hierarchy, query: Query) -> list[tuple[Score, Symbol]]:
    """`String.len` looks in the classes called String, the JDK's among them."""
    owner, _, name = query.text.rpartition(".")
    if not owner:
        return []
    found: list[tuple[Score, Symbol]] = []
    for match in find_classes(hierarchy.classpath, Query(owner), _OWNERS_TRIED):
        symbol = symbol_at(match.location, Target("")) if match.score[0] == EXACT else None
        if symbol is not None:
            members = symbol.outline.members
            for score, at in Query(name).best([member.name for member in members], _MOST):
                if not members[at].flags & ACC_SYNTHETIC:
                    found.append((score, symbol._replace(site=at + 1)))
    return found
