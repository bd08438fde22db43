"""The index's SQLite file, which any number of servers and their workers use at once."""

import contextlib
import json
import os
import sqlite3
import struct
import time
import zlib
from collections.abc import Iterable, Iterator
from typing import Final

from classfile.index.chunks import Chunk
from classfile.index.records import Rows, descriptor_key, loaded, stored

_FORMAT: Final = 1
FILE_NAME: Final = f"index-{_FORMAT}.sqlite"

DAMAGE: Final = (
    sqlite3.Error,
    zlib.error,
    struct.error,
    UnicodeDecodeError,
    LookupError,
    TypeError,
)
"""What reading an unusable store raises. SQLite does not notice damage to the values themselves."""

_LOCK_PATIENCE: Final = 30.0
_DAYS_KEPT: Final = 30

# Every key starts with the chunk, so that writing or dropping one touches few pages.
_SCHEMA: Final = (
    """CREATE TABLE chunks (id INTEGER PRIMARY KEY, slot INTEGER UNIQUE, placed INTEGER,
        used_on INTEGER)""",
    "CREATE TABLE member_names (chunk INTEGER PRIMARY KEY, names BLOB, positions BLOB)",
    """CREATE TABLE classes (chunk INTEGER, position INTEGER, name BLOB, outline BLOB,
        PRIMARY KEY (chunk, position))""",
    "CREATE INDEX classes_by_name ON classes (name)",
    """CREATE TABLE supers (chunk INTEGER, position INTEGER, name BLOB,
        PRIMARY KEY (chunk, position, name)) WITHOUT ROWID""",
    "CREATE INDEX supers_by_name ON supers (name)",
    """CREATE TABLE uses (chunk INTEGER, name BLOB, descriptor INTEGER, owner BLOB, sites BLOB,
        PRIMARY KEY (chunk, name, descriptor, owner)) WITHOUT ROWID""",
    """CREATE TABLE places (chunk INTEGER, position INTEGER, packed BLOB,
        PRIMARY KEY (chunk, position))""",
    f"PRAGMA user_version = {_FORMAT}",
)
_TABLES_BY_CHUNK: Final = ("member_names", "classes", "supers", "uses", "places")

ClassId = tuple[int, int]
"""A chunk's id, and a position in it."""


class Store:
    """One connection, for one thread and one piece of work."""

    def __init__(self, path: str) -> None:
        self._db = sqlite3.connect(path, timeout=_LOCK_PATIENCE, isolation_level=None)
        try:
            self._db.execute("PRAGMA synchronous = NORMAL")
            if self._format() != _FORMAT:
                self._create()
        except BaseException:
            self._db.close()
            raise

    def __enter__(self) -> "Store":
        return self

    def __exit__(self, *_: object) -> None:
        self._db.close()

    def states(self, chunks: Iterable[Chunk]) -> dict[int, bool]:
        """For each of these chunks that is here, whether all its places are too."""
        query = f"SELECT id, placed FROM chunks WHERE id IN {_any_of(chunks)}"
        return {chunk: bool(placed) for chunk, placed in self._db.execute(query)}

    def is_placed(self, chunk: int) -> bool:
        query = "SELECT 1 FROM chunks WHERE id = ? AND placed"
        return self._db.execute(query, (chunk,)).fetchone() is not None

    def add(self, chunk: Chunk, rows: Rows) -> None:
        uses, names = rows.uses(), rows.member_names()
        db = self._db
        with self._writing():
            if self.states([chunk]):
                return
            self._drop("slot", chunk.slot)
            db.execute("INSERT INTO chunks VALUES (?, ?, 0, ?)", (chunk.id, chunk.slot, _today()))
            db.execute(f"INSERT INTO member_names VALUES ({chunk.id}, ?, ?)", names)
            db.executemany(f"INSERT INTO classes VALUES ({chunk.id}, ?, ?, ?)", rows.classes)
            db.executemany(f"INSERT INTO supers VALUES ({chunk.id}, ?, ?)", rows.supers)
            db.executemany(f"INSERT INTO uses VALUES ({chunk.id}, ?, ?, ?, ?)", uses)

    def add_places(self, chunk: Chunk, places: dict[int, bytes], complete: bool) -> None:
        with self._writing():
            if self.states([chunk]):
                insert = f"INSERT OR IGNORE INTO places VALUES ({chunk.id}, ?, ?)"
                self._db.executemany(insert, places.items())
                if complete:
                    self._db.execute("UPDATE chunks SET placed = 1 WHERE id = ?", (chunk.id,))

    def tidy(self, in_use: Iterable[Chunk]) -> None:
        """Drop what no editor has used for a long time."""
        today = _today()
        with self._writing():
            self._db.execute(
                f"UPDATE chunks SET used_on = ?1 WHERE used_on <> ?1 AND id IN {_any_of(in_use)}",
                (today,),
            )
        unused = "SELECT id FROM chunks WHERE used_on < ?"
        for (chunk,) in self._db.execute(unused, (today - _DAYS_KEPT,)).fetchall():
            with self._writing():
                self._drop("id", chunk)

    def positions(self, chunk: Chunk, *, placed: bool) -> list[int]:
        table = "places" if placed else "classes"
        rows = self._db.execute(f"SELECT position FROM {table} WHERE chunk = ?", (chunk.id,))
        return [position for (position,) in rows]

    def uses(
        self, chunks: Iterable[Chunk], name: str, descriptor: str | None, owner: str | None
    ) -> list[tuple[int, str, bytes]]:
        """The chunk, owner and packed sites of each use. None stands for any."""
        query = (
            f"SELECT chunk, owner, sites FROM uses WHERE chunk IN {_any_of(chunks)} AND name = ?"
        )
        values: list[object] = [stored(name)]
        if descriptor is not None:
            query += " AND descriptor = ?"
            values.append(descriptor_key(descriptor))
        if owner is not None:
            query += " AND owner = ?"
            values.append(stored(owner))
        rows = self._db.execute(query, values).fetchall()
        return [(chunk, loaded(owner), sites) for chunk, owner, sites in rows]

    def named(self, name: str) -> list[ClassId]:
        """The classes of that name, in any chunk."""
        query = "SELECT chunk, position FROM classes WHERE name = ?"
        return self._db.execute(query, (stored(name),)).fetchall()

    def extending(self, name: str) -> list[tuple[int, int, str]]:
        """The chunk, position and name of each direct subtype, in any chunk."""
        query = """SELECT chunk, position, classes.name FROM supers JOIN classes
            USING (chunk, position) WHERE supers.name = ?"""
        rows = self._db.execute(query, (stored(name),)).fetchall()
        return [(chunk, position, loaded(name)) for chunk, position, name in rows]

    def outline(self, known: ClassId) -> bytes | None:
        return self._one("SELECT outline FROM classes WHERE chunk = ? AND position = ?", known)

    def places(self, chunk: Chunk, positions: list[int]) -> dict[int, bytes]:
        among = ",".join(map(str, positions))
        query = f"SELECT position, packed FROM places WHERE chunk = ? AND position IN ({among})"
        return dict(self._db.execute(query, (chunk.id,)).fetchall())

    def member_names(self, chunk: Chunk) -> bytes | None:
        return self._one("SELECT names FROM member_names WHERE chunk = ?", (chunk.id,))

    def member_positions(self, chunk: Chunk) -> bytes | None:
        return self._one("SELECT positions FROM member_names WHERE chunk = ?", (chunk.id,))

    def _one(self, query: str, values: tuple[int, ...]) -> bytes | None:
        row = self._db.execute(query, values).fetchone()
        return None if row is None else row[0]

    def _drop(self, column: str, value: int) -> None:
        found = self._db.execute(f"SELECT id FROM chunks WHERE {column} = ?", (value,)).fetchall()
        for chunk in found:
            for table in _TABLES_BY_CHUNK:
                self._db.execute(f"DELETE FROM {table} WHERE chunk = ?", chunk)
            self._db.execute("DELETE FROM chunks WHERE id = ?", chunk)

    def _format(self) -> int:
        version: int = self._db.execute("PRAGMA user_version").fetchone()[0]
        return version

    def _create(self) -> None:
        deadline = time.monotonic() + _LOCK_PATIENCE
        while True:
            try:
                self._db.execute("PRAGMA journal_mode = WAL")
                break
            except sqlite3.OperationalError as error:
                # SQLite does not wait for this lock, which two editors may want at once.
                if not is_busy(error) or time.monotonic() > deadline:
                    raise
                time.sleep(0.01)
        with self._writing():
            if self._format() != _FORMAT:
                tables = "SELECT name FROM sqlite_master WHERE type = 'table'"
                for (table,) in self._db.execute(tables).fetchall():
                    self._db.execute(f"DROP TABLE {json.dumps(table)}")
                for statement in _SCHEMA:
                    self._db.execute(statement)

    @contextlib.contextmanager
    def _writing(self) -> Iterator[None]:
        self._db.execute("BEGIN IMMEDIATE")
        with self._db:
            yield


def is_busy(error: BaseException) -> bool:
    """Whether the store is sound, but another process kept it locked."""
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    return code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED)


def remove(path: str) -> None:
    for suffix in ("-wal", "-shm", ""):
        with contextlib.suppress(OSError):
            os.remove(path + suffix)


def _any_of(chunks: Iterable[Chunk]) -> str:
    """Written out, since there may be more chunks than SQLite allows parameters."""
    return f"({','.join([str(chunk.id) for chunk in chunks])})"


def _today() -> int:
    return int(time.time() // 86_400)
