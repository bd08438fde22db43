"""`classfile/check`: the diagnostics of a class, or of every class in a folder or archive."""

import contextlib
from collections.abc import Sequence
from typing import Final

import attrs
from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcRequestCancelled

from classfile.bulk.check_all import check_all
from classfile.bulk.verdict import Job, Placed
from classfile.classpath.classpath import ClassPath, class_path_of
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.classpath.targets import TargetClass, Unreadable, classpath_for
from classfile.classpath.walk import classes_in
from classfile.format.escape import escape
from classfile_lsp.live.diagnostics import to_diagnostics
from classfile_lsp.protocol import uris
from classfile_lsp.protocol.positions import Positions
from classfile_lsp.protocol.progress import Progress
from classfile_lsp.session import Session

_TROUBLES_SHOWN: Final = 3


@attrs.define
class CheckParams:
    uri: str
    work_done_token: int | str | None = None


@attrs.define
class CheckedFile:
    uri: str
    diagnostics: list[types.Diagnostic]


@attrs.define
class CheckResult:
    classes: int
    files: list[CheckedFile]
    """Only those with diagnostics."""


async def check(session: Session, params: CheckParams) -> CheckResult:
    location = uris.parse(params.uri).location
    title = f"Checking {escape(location.name)}"
    async with Progress(session, title, params.work_done_token) as progress:
        result, troubles = await session.background(_check, session, params.uri, progress)
        if progress.cancelled():
            raise JsonRpcRequestCancelled("The check was cancelled")
    if len(troubles) > _TROUBLES_SHOWN:
        troubles[_TROUBLES_SHOWN:] = [f"and {len(troubles) - _TROUBLES_SHOWN} more"]
    if troubles and not result.classes:
        raise JsonRpcException("; ".join(troubles), types.LSPErrorCodes.RequestFailed)
    if troubles:
        session.tell(f"Not checked: {'; '.join(troubles)}")
    return result


def _check(session: Session, uri: str, progress: Progress) -> tuple[CheckResult, list[str]]:
    location = uris.parse(uri).location
    targets = [
        Unreadable(str(found)) if isinstance(found, SourceError) else TargetClass(str(found), found)
        for found in classes_in(location)
    ]
    job = Job(_classpath(session, location), session.settings.ignore, columns=True)
    result, troubles = CheckResult(0, []), []
    progress.report(0, len(targets), f"0/{len(targets)} classes")
    results = check_all(
        targets,
        job,
        jobs=session.launch.jobs,
        use_cache=session.launch.use_cache,
        cancelled=progress.cancelled,
        background=True,
    )
    with contextlib.closing(results):
        for done, checked in enumerate(results, 1):
            progress.report(done, len(targets), f"{done}/{len(targets)} classes")
            if isinstance(checked, Unreadable):
                troubles.append(escape(checked.message))
                continue
            target, findings = checked
            result.classes += 1
            if findings:
                is_own = target.location == location
                name = uris.with_view(uri, "listing") if is_own else uris.class_uri(target.location)
                places = _Places(name, findings, session.documents.encoding)
                diagnostics = to_diagnostics(places, [placed.finding for placed in findings])
                result.files.append(CheckedFile(name, diagnostics))
    return result, troubles


def _classpath(session: Session, location: Location) -> ClassPath:
    """The project's, and after it the target's own folders and archives, wherever they are."""
    setting = session.project.just_built().setting
    own = classpath_for([location.path], None, None).setting
    return class_path_of(setting._replace(extras=(*setting.extras, *own.roots, *own.extras)))


class _Places:
    """The few lines of a listing that its findings need, so the server never builds the rest."""

    def __init__(self, uri: str, findings: Sequence[Placed], encoding: str) -> None:
        self._uri = uri
        self._encoding = encoding
        self._places = {placed.finding.offset: placed.place for placed in findings}
        for placed in findings:
            offsets = (note.offset for note in placed.finding.related)
            self._places.update(zip(offsets, placed.related, strict=True))

    def range_at(self, offset: int) -> types.Range:
        line, text, start, end = self._places[offset]
        positions = Positions([text], self._encoding)
        return types.Range(
            *[types.Position(line, positions.character(0, at)) for at in (start, end)]
        )

    def location_at(self, offset: int) -> types.Location:
        return types.Location(self._uri, self.range_at(offset))
