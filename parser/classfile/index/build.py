"""The work of indexing, which runs in worker processes that write to the store themselves."""

import os
import sqlite3
from typing import NamedTuple

from classfile.classpath import storage
from classfile.classpath.errors import SourceError
from classfile.classpath.roots import package_root
from classfile.format.model import ClassFile
from classfile.format.reader import read_class
from classfile.index.chunks import Chunk
from classfile.index.records import Rows
from classfile.index.store import Store


class Read(NamedTuple):
    """Record what a chunk's classes declare and use. Every question needs this."""

    chunk: Chunk


class Place(NamedTuple):
    """Record the lines of some classes, or of all. This costs more, and can wait until asked."""

    chunk: Chunk
    positions: tuple[int, ...] | None = None


Job = Read | Place


def size_of(job: Job) -> int:
    """In classes."""
    if isinstance(job, Place) and job.positions is not None:
        return len(job.positions)
    return len(job.chunk.files)


class Builder:
    def __init__(self, settings: tuple[str, int]) -> None:
        self._path, server_pid = settings
        if os.getpid() != server_pid:
            storage.keep_few_directories()

    def __call__(self, job: Job) -> Exception | None:
        """Do a job, or nothing if its files have changed. Trouble with the store is given back."""
        try:
            with Store(self._path) as store:
                if isinstance(job, Read):
                    _read(store, job.chunk)
                else:
                    _place(store, job.chunk, job.positions)
        except sqlite3.Error as error:
            return error
        return None


def _read(store: Store, chunk: Chunk) -> None:
    if store.states([chunk]):  # Another editor was quicker.
        return
    rows = Rows()
    for position in range(len(chunk.files)):
        cf = _class_at(chunk, position)
        if not chunk.is_current(position):
            return
        if cf is None or not cf.name:
            continue
        if not chunk.rooted or package_root(chunk.location(position), cf.name) == chunk.home:
            rows.add(position, cf)
    store.add(chunk, rows)


def _place(store: Store, chunk: Chunk, positions: tuple[int, ...] | None) -> None:
    from classfile.index.places import pack_places

    wanted = set(store.positions(chunk, placed=False) if positions is None else positions)
    wanted.difference_update(store.positions(chunk, placed=True))
    places: dict[int, bytes] = {}
    for position in sorted(wanted):
        cf = _class_at(chunk, position)
        if cf is not None and chunk.is_current(position):
            places[position] = pack_places(cf)
    store.add_places(chunk, places, complete=positions is None and len(places) == len(wanted))


def _class_at(chunk: Chunk, position: int) -> ClassFile | None:
    try:
        return read_class(storage.read(chunk.location(position)))
    except SourceError:
        return None
