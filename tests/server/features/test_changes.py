"""`classfile/changes`."""

import pytest
from pygls.exceptions import JsonRpcException

from tests.support.archives import entries_of, write_jar
from tests.support.builder import Class
from tests.support.editor import started_editor, uri_of


async def test_two_jars(tmp_path):
    grown = Class("p/A")
    grown.field("x", "I")
    old = write_jar(tmp_path / "old.jar", entries_of("p/A", "p/Gone", "p/Same"))
    new = write_jar(tmp_path / "new.jar", entries_of(grown, "p/Same"))
    async with started_editor(settings={"index": False}) as editor:
        result = await editor.request("classfile/changes", {"old": uri_of(old), "new": uri_of(new)})
        changed, gone = result["classes"]
        assert result["summary"] == "1 class changed, 0 added, 1 removed"
        assert (changed["name"], changed["members"]) == ("p/A.class", ["added: public int x;"])
        assert changed["new"] == uri_of(new, "p/A.class", "normalized")
        assert (gone["state"], gone["new"]) == ("removed", None)
        with pytest.raises(JsonRpcException, match=r"absent\.jar: no such file"):
            absent = uri_of(tmp_path / "absent.jar")
            await editor.request("classfile/changes", {"old": uri_of(old), "new": absent})
