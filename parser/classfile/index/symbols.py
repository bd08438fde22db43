"""Declarations of classes and members, with their places in the listing."""

import functools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from classfile.classpath import storage
from classfile.classpath.errors import SourceError
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.explain.referents import Target, declaration_of
from classfile.format.reader import read_class
from classfile.index.places import Places, pack_places
from classfile.index.records import Outline, outline_of
from classfile.index.search import Hit, Search


class Symbol(NamedTuple):
    """A class (site 0) or one of its members."""

    location: Location
    outline: Outline
    places: Places
    site: int

    @property
    def target(self) -> Target:
        member = self.outline.members[self.site - 1][:2] if self.site else ()
        return Target(self.outline.name, *member)


def symbols_of(search: Search, hits: Sequence[Hit]) -> Iterator[tuple[Hit, Symbol]]:
    """For hits on declarations."""
    places = search.places(hits)
    for hit in hits:
        found = places.get((hit.rank, hit.position))
        if found is not None:
            yield hit, Symbol(search.location(hit), search.outline(hit), found, hit.site)


def symbol_at(location: Location, target: Target) -> Symbol | None:
    """A declaration in any class, indexed or not."""
    try:
        outline, places = _surveyed(location, storage.stamp(location))
    except SourceError:
        return None
    site = outline.site_of(target.name, target.descriptor) if target.name else 0
    return None if site is None else Symbol(location, outline, places, site)


def declared_symbol(hierarchy: Hierarchy, target: Target) -> Symbol | None:
    """The declaration to which a reference resolves."""
    declared = declaration_of(hierarchy, target)
    return declared and symbol_at(*declared)


@functools.lru_cache(maxsize=256)
def _surveyed(location: Location, _stamp: object) -> tuple[Outline, Places]:
    cf = read_class(storage.read(location))
    return outline_of(cf), Places(pack_places(cf))
