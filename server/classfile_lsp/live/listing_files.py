"""For a client that reads listings from files: its answers name files, and those stay current."""

import contextlib
import functools
import os
from collections.abc import Iterator
from typing import Any, Final

from classfile.bulk import listing_folder
from classfile.bulk.listing_files import write_all
from classfile.bulk.listing_folder import Content, Context
from classfile.bulk.work import Failure
from classfile.classpath.errors import SourceError
from classfile.format.escape import escape
from classfile_lsp.protocol import uris
from classfile_lsp.protocol.progress import Progress
from classfile_lsp.session import Session
from classfile_lsp.workspace.document import Reading, is_source

_QUIET: Final = 0.5


async def with_files(session: Session, folder: str | None, answer: object) -> object:
    """The answer with a file in place of each `classfile:` URI."""
    plain = session.as_json(answer)
    holders: dict[Content, list[dict[str, Any]]] = {}
    for holder in _naming_classes(plain):
        location, view = uris.parse(holder["uri"])
        if view in ("listing", "bytes"):
            content = Content(location, "source" if is_source(location) else view)
            holders.setdefault(content, []).append(holder)
            # The client's own spelling, and the text that it has.
            for uri in filter(uris.listing_file, session.documents.spellings(location, view)):
                holders.pop(content, None)
                holder["uri"] = uri
    if holders:
        async with Progress(session, "Writing listings", delay=_QUIET) as progress:
            await session.background(_write, session, folder, holders, progress)
    return plain


async def keep_current(session: Session, path: str, reading: Reading, view: uris.View) -> None:
    content = Content(reading.location, "source" if is_source(reading.location) else view)
    try:
        await session.background(
            lambda: listing_folder.write(path, content, "", reading.text(view))
        )
    except SourceError as error:
        session.tell(escape(str(error)))


def _write(
    session: Session,
    folder: str | None,
    holders: dict[Content, list[dict[str, Any]]],
    progress: Progress,
) -> None:
    _clear_once()
    if folder is None or not os.path.isdir(folder):
        folder = listing_folder.folder_for(Context(session.folders[0] if session.folders else None))
    failures = []
    with contextlib.closing(
        write_all(folder, holders, session.launch.jobs, progress.cancelled)
    ) as written:
        for done, (content, path) in enumerate(written, 1):
            progress.report(done, len(holders), f"{done}/{len(holders)} classes")
            if isinstance(path, Failure):
                failures.append(path.message)
            else:
                for holder in holders[content]:
                    holder["uri"] = uris.file_uri(path)
    if failures:
        session.tell(escape(failures[0]))


@functools.cache
def _clear_once() -> None:
    listing_folder.clear_old()


def _naming_classes(value: object) -> Iterator[dict[str, Any]]:
    if isinstance(value, list):
        for each in value:
            yield from _naming_classes(each)
    elif isinstance(value, dict):
        if str(value.get("uri")).startswith(f"{uris.SCHEME}:"):
            yield value
        for key, each in value.items():
            if key not in ("range", "data", "arguments"):  # The last two come back to us unread.
                yield from _naming_classes(each)
