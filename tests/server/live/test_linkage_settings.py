"""An open class is judged by the release, the modules and the exports of the settings."""

from tests.checks.linkage.programs import main, modular, plain
from tests.support.builder import Class
from tests.support.editor import started_editor, uri_of


def are(*rules):
    return lambda found: [one.code for one in found] == list(rules)


async def test_the_release_bears_on_findings_but_not_on_navigation(tmp_path):
    a = Class("A", version=52)
    a.method("m", "()V", "aconst_null", "invokevirtual java/lang/String.isBlank:()Z", "return")
    plain(tmp_path / "app.jar", a)
    async with started_editor(tmp_path, settings={"release": 8}) as editor:
        document = await editor.open(uri_of(tmp_path / "app.jar", "A.class"))
        [found] = await document.diagnostics(until=bool)
        assert "came with Java 11" in found.message
        assert "isBlank" in await document.definition_line(
            at="// Method java/lang/String.is$0Blank"
        )
        editor.configure(release=11)
        assert await document.diagnostics(until=are()) == []


async def test_a_change_to_another_modules_descriptor_is_noticed(tmp_path):
    core = tmp_path / "mods" / "core.jar"
    modular("core", "core/A", file=core)
    modular("app", main("core/A"), requires=["core"], file=tmp_path / "mods" / "app.jar")
    async with started_editor(tmp_path, settings={"modulePath": ["mods"]}) as editor:
        user = await editor.open(uri_of(tmp_path / "mods" / "app.jar", "app/Main.class"))
        descriptor = await editor.open(uri_of(tmp_path / "mods" / "app.jar", "module-info.class"))
        assert await user.diagnostics(until=are("link/unexported-class"))
        editor.configure(modulePath=["mods"], addExports=["core/core=app"])
        assert await user.diagnostics(until=are()) == []
        modular("renamed", "core/A", exports=[["core"]], file=core)
        assert await descriptor.diagnostics(until=are("link/missing-module"))
        assert await user.diagnostics(until=are("link/unread-class"))
