"""`classfile/explainTrace`: the rows that `classfile explain` prints."""

import itertools
from typing import Final

import attrs

from classfile.traces.explanation import explain_traces
from classfile.traces.parsing import parse_traces
from classfile.traces.program import Program
from classfile_lsp.answers import Json
from classfile_lsp.features.reports import report_row
from classfile_lsp.session import Session

_MOST_TRACES: Final = 100


@attrs.define
class TraceParams:
    text: str


async def explain(session: Session, params: TraceParams) -> Json:
    return {"rows": await session.background(_rows, session, params.text)}


def _rows(session: Session, text: str) -> list[Json]:
    traces = parse_traces(text)
    if not traces:
        return []
    base = session.folders[0] if session.folders else ""
    survey = session.project.resurvey()
    source_sets = survey.builds.membership.source_sets
    programs = [Program(survey.hierarchy(each).classpath, each, base) for each in source_sets]
    programs.append(Program(survey.hierarchy(None).classpath, None, base))
    explained = explain_traces(traces, programs)
    rows = [report_row(*row) for each in itertools.islice(explained, _MOST_TRACES) for row in each]
    if next(explained, None):
        more = f"These are the first {_MOST_TRACES} traces; 'classfile explain' gives them all."
        rows.append(report_row("note", more))
    return rows
