"""The index's work in the background."""

import asyncio
import importlib

from classfile_lsp.session import Session


async def keep_up(session: Session) -> None:
    """A session with nothing to index does not even load the index's code."""
    changed = asyncio.Event()
    session.on_project_change.append(changed.set)
    while not (session.settings.build_index and (session.folders or session.settings.classpath)):
        await changed.wait()
        changed.clear()
    # In a thread, since importing would hold up a request.
    await session.background(importlib.import_module, "classfile_lsp.live.index_service")
    from classfile_lsp.live.index_service import index_of

    await index_of(session).keep_up()
