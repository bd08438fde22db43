"""`classfile/search`: the matches of `classfile search`, in the project or in one place."""

import contextlib
from collections.abc import Iterator
from typing import Final

import attrs
from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcRequestCancelled

from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.classpath.targets import TargetClass, Unreadable
from classfile.classpath.walk import classes_in
from classfile.format.escape import escape
from classfile.search.query import Query, QueryError
from classfile.search.search_all import SearchJob, classes_on, search_all
from classfile_lsp.answers import MOST_ITEMS, Json
from classfile_lsp.features.reports import report_row
from classfile_lsp.protocol import uris
from classfile_lsp.protocol.progress import Progress
from classfile_lsp.session import Session

_TROUBLES_SHOWN: Final = 3


@attrs.define
class SearchParams:
    query: str
    regex: bool = False
    ignore_case: bool = False
    uses: bool = False
    uri: str = ""
    work_done_token: int | str | None = None


async def search(session: Session, params: SearchParams) -> Json:
    async with Progress(session, "Searching classes", params.work_done_token, 0.5) as progress:
        try:
            rows = await session.background(_rows, session, params, progress)
        except QueryError as error:
            raise JsonRpcException(escape(str(error)), types.LSPErrorCodes.RequestFailed) from None
        if progress.cancelled():
            raise JsonRpcRequestCancelled("The search was cancelled")
    return {"rows": rows}


def _rows(session: Session, params: SearchParams, progress: Progress) -> list[Json]:
    classpath = session.project.just_built()
    place = uris.parse(params.uri).location if params.uri else None
    targets = list(classes_on(classpath, set()) if place is None else _in_place(place))

    def reported() -> Iterator[TargetClass | Unreadable]:
        for done, target in enumerate(targets):
            progress.report(done, len(targets), f"{done}/{len(targets)} classes")
            yield target

    query = Query(params.query, params.regex, params.ignore_case, params.uses)
    results = search_all(
        reported(),
        SearchJob(query, classpath, lines=True),
        jobs=session.launch.jobs,
        cancelled=progress.cancelled,
        background=True,
    )
    rows: list[Json] = []
    notes: list[str] = []
    with contextlib.closing(results):
        for result in results:
            if isinstance(result, Unreadable):
                notes.append(f"Not searched: {escape(result.message)}")
                continue
            for match in result.matches:
                text = f"{match.spot}: {match.text}"
                rows.append(report_row("match", text, result.target.location, match.line))
            if len(rows) > MOST_ITEMS:
                break
    if len(notes) > _TROUBLES_SHOWN:
        notes[_TROUBLES_SHOWN:] = [f"Not searched: {len(notes) - _TROUBLES_SHOWN} more"]
    if len(rows) > MOST_ITEMS:
        notes.append(f"These are the first {MOST_ITEMS:,}; 'classfile search' gives them all.")
    if not targets:
        notes.append("There are no classes to search. Build the project, or set the classpath.")
    return rows[:MOST_ITEMS] + [report_row("note", text) for text in notes]


def _in_place(place: Location) -> Iterator[TargetClass | Unreadable]:
    for found in classes_in(place):
        yield (
            Unreadable(str(found))
            if isinstance(found, SourceError)
            else TargetClass(str(found), found)
        )
