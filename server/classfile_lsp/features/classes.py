"""`classfile/listClasses` and `classfile/findClasses`. Neither needs the index."""

from typing import Final

import attrs

from classfile.classpath.contents import named_classes
from classfile.format.escape import escape
from classfile.index.names import Query, find_classes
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
