"""Questions to the index. Answers come in the order of the classpath, the workspace first."""

import functools
import heapq
import os
from collections.abc import Callable, Iterable, Sequence
from typing import Final, NamedTuple

from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.explain.referents import Target, declaration_of
from classfile.format.flags import ACC_FINAL, ACC_NATIVE, ACC_SYNTHETIC, ACC_VARARGS
from classfile.index import records
from classfile.index.build import Place
from classfile.index.chunks import Chunk, first_jdk_chunk, jdk_chunks
from classfile.index.indexer import Indexer, Watch
from classfile.index.names import Query, Score, found_archives
from classfile.index.places import Places
from classfile.index.records import Outline, unpack_uses
from classfile.index.sites import DECLARES, LAMBDA, NO_METHOD
from classfile.index.store import ClassId, Store


class Hit(NamedTuple):
    """A site of an indexed class. Hits sort in the order of the classpath and of the class."""

    rank: int
    """The chunk's place among those searched."""
    position: int
    site: int
    method: int = NO_METHOD
    role: int = DECLARES


class StaleError(Exception):
    """A file changed in the middle of a search, which has to start again."""


_POLYMORPHIC: Final = ACC_NATIVE | ACC_VARARGS
_OUTLINES_KEPT: Final = 2_000


class Search:
    """One question. What it needs and the index lacks is indexed on the way.

    The JDK is left out until `add_jdk`: nothing in it can name a class from elsewhere.
    """

    def __init__(
        self, indexer: Indexer, store: Store, hierarchy: Hierarchy, watch: Watch, insist: bool
    ) -> None:
        self.hierarchy = hierarchy
        self.left_out_jdk = False
        self.shares: Callable[[Location, str], bool] = lambda home, name: True
        """Whether a class's name means to a folder or an archive what it does in `hierarchy`."""
        self._indexer = indexer
        self._store = store
        self._watch = watch
        self._insist = insist
        self._chunks: list[Chunk] = []
        self._ranks: dict[int, int] = {}
        self._outlines: dict[ClassId, Outline] = {}

        self._extras = found_archives(hierarchy.classpath)
        self._loose_names: set[str] | None = None

    def add(self, chunks: Sequence[Chunk]) -> None:
        chunks = [chunk for chunk in chunks if chunk.id not in self._ranks]
        self._indexer.read(self._store, chunks, self._watch)
        present = self._store.states(chunks)
        for chunk in chunks:
            if chunk.id in present:
                self._ranks[chunk.id] = len(self._chunks)
                self._chunks.append(chunk)
            else:
                self._lost()

    def add_jdk(self) -> None:
        self.add(jdk_chunks(self.hierarchy.classpath))

    def location(self, hit: Hit) -> Location:
        return self._chunks[hit.rank].location(hit.position)

    def outline(self, hit: Hit) -> Outline:
        known = self._chunks[hit.rank].id, hit.position
        outline = self._outlines.get(known)
        if outline is None:
            packed = self._store.outline(known)
            if packed is None:
                raise StaleError
            if len(self._outlines) > _OUTLINES_KEPT:
                self._outlines.clear()
            outline = self._outlines[known] = records.unpack_outline(packed)
        return outline

    def named(self, name: str) -> list[Hit]:
        """The declaration of each copy of a class."""
        found = self._store.named(name)
        return sorted(Hit(self._ranks[id], at, 0) for id, at in found if id in self._ranks)

    def uses_from(self, origin: Location, target: Target, limit: int) -> list[Hit]:
        """As `uses`. The JDK's own use of itself counts only for a user who is reading the JDK.

        Indexing a JDK takes long, so an answer that has other hits does not wait for that.
        """
        hits = self.uses(target, limit)
        classpath = self.hierarchy.classpath
        if len(hits) == limit or not classpath.in_jdk(origin):
            return hits
        info = self.hierarchy.lookup(target.owner)
        if info is not None and not info.in_jdk:
            return hits
        store = self._store
        if hits and not (
            store.is_placed(first_jdk_chunk(classpath))
            and not self._indexer.lacking(store, jdk_chunks(classpath))
        ):
            self.left_out_jdk = True
            return hits
        self.add_jdk()
        return self.uses(target, limit)

    def uses(self, target: Target, limit: int) -> list[Hit]:
        """The first sites that name a class, or a member that resolves to `target`."""
        owner, name, descriptor = target
        info = self.hierarchy.lookup(owner) if name else None
        flags = info.methods.get((name, descriptor), 0) if info else 0
        polymorphic = owner.startswith("java/lang/invoke/") and flags & _POLYMORPHIC == _POLYMORPHIC
        inheritable = info is not None and not info.access_flags & ACC_FINAL and name != "<init>"
        rows = self._store.uses(
            self._chunks, name, None if polymorphic else descriptor, None if inheritable else owner
        )
        inherits = functools.cache(lambda other: other == owner or self._inherits(other, target))
        return self._hits(self._sharing(rows, owner), inherits, limit)

    def uses_named(self, target: Target, limit: int) -> list[Hit]:
        """The sites that name a member through just this class."""
        rows = self._store.uses(self._chunks, target.name, target.descriptor, target.owner)
        return self._hits(self._sharing(rows, target.owner), target.owner.__eq__, limit)

    def lambdas(self, interfaces: set[str], method: str | None, limit: int) -> list[Hit]:
        """The lambdas and method references that are made for one of these interfaces."""
        rows = self._store.uses(self._chunks, LAMBDA, method, None)
        return self._hits(rows, interfaces.__contains__, limit)

    def subtypes(self, name: str, *, direct: bool) -> dict[Hit, str]:
        """Each subtype's declaration, and its name."""
        found: dict[Hit, str] = {}
        pending, seen = [name], {name}
        while pending and not self._watch.cancelled():
            for chunk, position, subtype in self._store.extending(pending.pop()):
                if chunk in self._ranks and subtype != name and self._shares(chunk, name):
                    found[Hit(self._ranks[chunk], position, 0)] = subtype
                    if not direct and subtype not in seen:
                        seen.add(subtype)
                        pending.append(subtype)
        return {hit: found[hit] for hit in self._without_copies(sorted(found))}

    def members(self, query: Query, limit: int) -> list[tuple[Score, Hit]]:
        """The fields and methods whose names match best, each after how well it does."""
        best: list[tuple[Score, int, int, str]] = []
        for rank, chunk in enumerate(self._chunks):
            names = records.unpack_names(self._found(self._store.member_names(chunk)))
            best += [(score, rank, at, names[at]) for score, at in query.best(names, limit)]
        found: list[tuple[Score, Hit]] = []
        for score, rank, at, name in heapq.nsmallest(limit, best):
            packed = self._found(self._store.member_positions(self._chunks[rank]))
            classes = [Hit(rank, position, 0) for position in records.unpack_positions(packed)[at]]
            for hit in self._without_copies(classes):
                for site, member in enumerate(self.outline(hit).members, 1):
                    if member.name == name and not member.flags & ACC_SYNTHETIC:
                        found.append((score, hit._replace(site=site)))
                if len(found) >= limit:
                    return found[:limit]
        return found

    def places(self, hits: Iterable[Hit]) -> dict[tuple[int, int], Places]:
        """By rank and position, for each class that has one of `hits`."""
        classes: dict[int, set[int]] = {}
        for hit in hits:
            classes.setdefault(hit.rank, set()).add(hit.position)
        places: dict[tuple[int, int], Places] = {}
        lacking = self._load_places(classes, places)
        if lacking:
            jobs = [Place(self._chunks[rank], tuple(some)) for rank, some in lacking.items()]
            self._indexer.place(jobs, self._watch)
            if self._load_places(lacking, places):
                self._lost()
        return places

    def _load_places(
        self, classes: dict[int, set[int]], places: dict[tuple[int, int], Places]
    ) -> dict[int, set[int]]:
        """Add to `places` those that the store has, and give the others."""
        lacking: dict[int, set[int]] = {}
        for rank, positions in classes.items():
            found = self._store.places(self._chunks[rank], sorted(positions))
            for position, packed in found.items():
                places[rank, position] = Places(packed)
            if len(found) < len(positions):
                lacking[rank] = positions - found.keys()
        return lacking

    def _lost(self) -> None:
        """Something could not be indexed, most likely because a build is replacing it."""
        if self._insist and not self._watch.cancelled():
            raise StaleError

    @staticmethod
    def _found(packed: bytes | None) -> bytes:
        if packed is None:  # A later state of the same files has taken the chunk's place.
            raise StaleError
        return packed

    def _shares(self, chunk: int, name: str) -> bool:
        return self.shares(self._chunks[self._ranks[chunk]].home, name)

    def _sharing(
        self, rows: list[tuple[int, str, bytes]], name: str
    ) -> list[tuple[int, str, bytes]]:
        return [row for row in rows if self._shares(row[0], name)]

    def _hits(
        self, rows: list[tuple[int, str, bytes]], wanted: Callable[[str], bool], limit: int
    ) -> list[Hit]:
        by_rank: dict[int, list[tuple[str, bytes]]] = {}
        for chunk, owner, packed in rows:
            by_rank.setdefault(self._ranks[chunk], []).append((owner, packed))
        hits: list[Hit] = []
        for rank in sorted(by_rank):
            chosen = [packed for owner, packed in by_rank[rank] if wanted(owner)]
            uses = sorted([use for packed in chosen for use in unpack_uses(packed)])
            hits += self._without_copies([Hit(rank, *use) for use in uses])
            if len(hits) >= limit:
                break
        return hits[:limit]

    def _inherits(self, other: str, target: Target) -> bool:
        # Most classes through which this name is used declare it, which the index tells quickly.
        for hit in self.named(other)[:1]:
            if self.outline(hit).site_of(target.name, target.descriptor):
                return False
        declared = declaration_of(self.hierarchy, target._replace(owner=other))
        return declared is not None and declared[1] == target

    def _without_copies(self, hits: list[Hit]) -> list[Hit]:
        """A jar that the workspace's build has made would give each answer a second time."""
        if not self._extras:
            return hits
        if self._loose_names is None:
            self._loose_names = {
                path[len(chunk.home.path) + 1 :].replace(os.sep, "/")
                for chunk in self._chunks
                if chunk.rooted
                for path in chunk.files
            }
        return [
            hit
            for hit in hits
            if (chunk := self._chunks[hit.rank]).home.path not in self._extras
            or chunk.files[hit.position].rpartition("-INF/classes/")[2] not in self._loose_names
        ]
