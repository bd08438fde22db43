"""`classfile/listClasses` and `classfile/findClasses`. Neither needs the index."""

import os
from typing import Final

import attrs

from classfile.classpath import storage
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.classpath.walk import classes_in
from classfile.format.escape import escape
from classfile_lsp import uris
from classfile_lsp.index.names import Query, find_classes
from classfile_lsp.index.service import hierarchy_for
from classfile_lsp.session import Session

Classes = dict[str, list[dict[str, str]]]

_PROBLEMS_SHOWN: Final = 3
_CLASS_FOLDERS: Final = ("BOOT-INF/classes/", "WEB-INF/classes/")


@attrs.define
class ListParams:
    uri: str


@attrs.define
class FindParams:
    query: str
    limit: int | None = None


async def list_classes(session: Session, params: ListParams) -> Classes:
    top = uris.parse(params.uri).location
    classes, problems = await session.background(_listed, top)
    if problems and not classes:
        raise problems[0]
    for problem in problems[:_PROBLEMS_SHOWN]:
        session.tell(escape(str(problem)))
    return {"classes": classes}


async def find(session: Session, params: FindParams) -> Classes:
    def work() -> list[dict[str, str]]:
        classpath = hierarchy_for(session, None).classpath
        limit = 50 if params.limit is None else max(params.limit, 0)
        return [
            {
                "name": escape(match.name),
                "uri": uris.class_uri(match.location),
                "container": escape(
                    classpath.module_of(match.location) or str(match.root.location)
                ),
            }
            for match in find_classes(classpath, Query(params.query), limit)
        ]

    return {"classes": await session.background(work)}


def _listed(top: Location) -> tuple[list[dict[str, str]], list[SourceError]]:
    if not top.entries and not os.path.isdir(top.path):
        storage.modified(top)  # Raises if it is not there.
    ranks: dict[Location | None, int] = {}
    rows, problems = [], []
    for found in classes_in(top):
        if isinstance(found, SourceError):
            problems.append(found)
        else:
            rank = ranks.setdefault(found.container if found.entries else None, len(ranks))
            rows.append((rank, _name(top, found), found))
    # By name within each archive, so that a class precedes those nested in it.
    classes = [{"name": escape(name), "uri": uris.class_uri(at)} for _, name, at in sorted(rows)]
    return classes, problems


def _name(top: Location, found: Location) -> str:
    """The binary name that the class's path gives it."""
    if not found.entries:
        path = found.name if found == top else os.path.relpath(found.path, top.path)
    else:
        path = found.entries[-1]
        holder = found.container.name.lower()
        if holder == "modules" or (holder.endswith(".jmod") and path.startswith("classes/")):
            path = path.partition("/")[2]
        for folder in _CLASS_FOLDERS:
            path = path.removeprefix(folder)
    return path.removesuffix("/")[: -len(".class")].replace(os.sep, "/").replace("/", ".")
