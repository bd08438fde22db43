"""The settings `baseline` and `reachable`."""

from tests.support.archives import entries_of, write_classes, write_jar
from tests.support.builder import Class
from tests.support.editor import started_editor, uri_of


def calling(name, **calls):
    built = Class(name)
    for method, target in calls.items():
        built.method(method, "()V", f"invokestatic {target}:()V", "return")
    return built


async def test_an_open_class_and_a_check_agree_and_follow_the_disk(tmp_path):
    out = write_classes(tmp_path / "out", calling("App", main="Lib.used", old="Lib.gone"))
    library = calling("Lib", used="Lib.lost", unused="Lib.lostToo")
    jar = write_jar(tmp_path / "lib.jar", entries_of(library))
    baseline = tmp_path / "accepted.txt"
    baseline.write_text("classfile baseline 1\nApp#old() warning link/no-such-method Lib#gone()\n")
    settings = {"classpath": ["lib.jar"], "reachable": True, "baseline": "accepted.txt"}
    async with started_editor(tmp_path, settings={**settings, "index": False}) as editor:
        result = await editor.request("classfile/check", {"uri": out.as_uri()})
        [file] = result["files"]
        [checked] = file["diagnostics"]
        assert file["uri"] == uri_of(jar, "Lib.class")
        assert "lost(); reached from void App.main() -> void Lib.used() (" in checked["message"]

        dependency = await editor.open(file["uri"])
        assert [one.message for one in await dependency.diagnostics()] == [checked["message"]]
        own = await editor.open(out / "App.class")
        assert list(await own.diagnostics()) == []

        baseline.write_text("not a baseline\n")
        finding, notice = await own.diagnostics(until=lambda found: len(found) == 2)
        assert (finding.code, "is not a baseline" in notice.message) == (
            "link/no-such-method",
            True,
        )

        baseline.write_text("")
        write_classes(out, calling("More", main="Lib.unused"))
        await dependency.diagnostics(lambda found: any("lostToo" in one.message for one in found))


async def test_a_check_gives_the_findings_about_an_archive(editor, tmp_path):
    jar = write_jar(tmp_path / "app.jar", entries_of("A"), manifest="Main-Class: Gone")
    [file] = (await editor.request("classfile/check", {"uri": jar.as_uri()}))["files"]
    [found] = file["diagnostics"]
    assert (file["uri"].endswith("/app.jar"), found["code"][:4]) == (True, "jar/")
    assert found["range"]["start"] == {"line": 0, "character": 0}
