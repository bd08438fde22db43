"""`classfile/changes`: the classes in which two archives or folders differ."""

import contextlib
from typing import Final

import attrs
from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcRequestCancelled

from classfile.bulk.diff_all import Difference, diff_all, totals
from classfile.bulk.pairing import read_side
from classfile.classpath.targets import TargetClass, Unreadable
from classfile.format.escape import escape
from classfile_lsp.protocol import uris
from classfile_lsp.protocol.progress import Progress
from classfile_lsp.session import Session

_TROUBLES_SHOWN: Final = 3


@attrs.define
class ChangesParams:
    old: str
    new: str
    work_done_token: int | str | None = None


async def changes(session: Session, params: ChangesParams) -> dict[str, object]:
    targets = [str(uris.parse(uri).location) for uri in (params.old, params.new)]
    async with Progress(session, "Comparing classes", params.work_done_token) as progress:
        results = await session.background(_compare, session, targets, progress)
        if progress.cancelled():
            raise JsonRpcRequestCancelled("The comparison was cancelled")
    found = [each for each in results if isinstance(each, Difference)]
    troubles = [escape(each.message) for each in results if isinstance(each, Unreadable)]
    if troubles and not found:
        message = "; ".join(troubles[:_TROUBLES_SHOWN])
        raise JsonRpcException(message, types.LSPErrorCodes.RequestFailed)
    if troubles:
        session.tell(f"Not compared: {'; '.join(troubles[:_TROUBLES_SHOWN])}")
    classes = [
        {
            "name": escape(each.path),
            "state": each.state,
            "detail": each.line_counts(),
            "members": each.members,
            "old": _uri(each.old),
            "new": _uri(each.new),
        }
        for each in found
    ]
    return {"classes": classes, "summary": totals([each.state for each in found])}


def _compare(
    session: Session, targets: list[str], progress: Progress
) -> list[Difference | Unreadable]:
    old, new = (read_side(target, None, None) for target in targets)
    results = diff_all(old, new, False, session.launch.jobs, progress.cancelled)
    with contextlib.closing(results):
        return list(results)


def _uri(side: TargetClass | None) -> str | None:
    return side and uris.with_view(uris.class_uri(side.location), "normalized")
