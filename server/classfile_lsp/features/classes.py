"""`classfile/listClasses` and `classfile/findClasses`. Neither needs the index."""

from typing import Final

import attrs

from classfile.classpath.contents import named_classes
from classfile.classpath.location import Location
from classfile.format.descriptors import java_class
from classfile.format.escape import escape
from classfile.index.names import Query, find_classes
from classfile_lsp.answers import Json
from classfile_lsp.features.reports import line_start
from classfile_lsp.live.index_service import hierarchy_for
from classfile_lsp.protocol import uris
from classfile_lsp.session import Session

Classes = dict[str, list[dict[str, str]]]

_PROBLEMS_SHOWN: Final = 3


@attrs.define
class ListParams:
    uri: str


@attrs.define
class FindParams:
    query: str
    limit: int | None = None


async def list_classes(session: Session, params: ListParams) -> Classes:
    top = uris.parse(params.uri).location
    classes, problems = await session.background(named_classes, top)
    if problems and not classes:
        raise problems[0]
    for problem in problems[:_PROBLEMS_SHOWN]:
        session.tell(escape(str(problem)))
    return {"classes": [{"name": escape(name), "uri": uris.class_uri(at)} for name, at in classes]}


async def find(session: Session, params: FindParams) -> dict[str, list[Json]]:
    return {"classes": await session.background(_find, session, params)}


def _find(session: Session, params: FindParams) -> list[Json]:
    classpath = hierarchy_for(session, None).classpath
    limit = 50 if params.limit is None else max(params.limit, 0)

    def described(name: str, location: Location, root: Location) -> Json:
        container = escape(classpath.module_of(location) or str(root))
        return {"name": escape(name), "uri": uris.class_uri(location), "container": container}

    if "(" in params.query or ":" in params.query:
        from classfile.traces.one_place import place_named
        from classfile.traces.program import Program
        from classfile.traces.suppliers import home_of

        if place := place_named(Program(classpath), params.query):
            root = home_of(place.location, place.owner)
            found = described(java_class(place.owner), place.location, root)
            return [found | {"place": place.name, "range": line_start(place.line)}][:limit]
    return [
        described(match.name, match.location, match.root.location)
        for match in find_classes(classpath, Query(params.query), limit)
    ]
