"""An open class is judged in the order of the classpath, and says what its jar does to it."""

import pytest

from tests.support.archives import entries_of, write_jar
from tests.support.editor import started_editor, uri_of
from tests.support.jar_programs import calling, having


@pytest.fixture
async def session(tmp_path):
    write_jar(tmp_path / "lib" / "a.jar", entries_of(having("m/Lib")))
    newer = entries_of(having("m/Lib", "m"), calling("m/User", "m/Lib.m"))
    write_jar(tmp_path / "lib" / "b.jar", newer | {"m/Wrong.class": bytes(having("m/Other"))})
    write_jar(tmp_path / "lib" / "c.jar", entries_of("c/C"), manifest="oops")
    async with started_editor(tmp_path, settings={"classpath": ["lib/*"]}) as started:
        yield started


async def test_each_open_class_tells_what_concerns_it(session, tmp_path):
    for jar, entry, rules in [
        ("a.jar", "m/Lib.class", []),
        ("b.jar", "m/Lib.class", ["jar/never-loaded"]),
        ("b.jar", "m/User.class", ["link/no-such-method"]),
        ("b.jar", "m/Wrong.class", ["jar/wrong-name"]),
        ("c.jar", "c/C.class", ["jar/malformed-manifest"]),
    ]:
        document = await session.open(uri_of(tmp_path / "lib" / jar, entry))
        assert [found.code for found in await document.diagnostics()] == rules


async def test_a_class_is_loaded_again_once_its_rival_is_gone(session, tmp_path):
    document = await session.open(uri_of(tmp_path / "lib" / "b.jar", "m/Lib.class"))
    assert await document.diagnostics(until=bool)
    write_jar(tmp_path / "lib" / "a.jar", {})
    assert await document.diagnostics(until=lambda found: not found) == []
