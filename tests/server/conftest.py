"""Starting a server costs half a second, so tests that need no workspace share one."""

import pytest
import pytest_asyncio

from tests.support.editor import started_editor


@pytest_asyncio.fixture(scope="session", loop_scope="session", params=["utf-8", "utf-16"])
async def shared_editor(request):
    async with started_editor(encoding=request.param, settings={"index": False}) as editor:
        yield editor


@pytest_asyncio.fixture(loop_scope="session")
async def editor(shared_editor):
    """An editor with no workspace folder, once with UTF-8 and once with UTF-16 positions."""
    yield shared_editor
    await shared_editor.close_all()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "editor" in getattr(item, "fixturenames", ()) and pytest_asyncio.is_async_test(item):
            item.add_marker(pytest.mark.asyncio(loop_scope="session"), append=False)
