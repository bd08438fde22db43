import pytest

from tests.editors.neovim import Neovim
from tests.support.builds import gradle_project, maven_project, runs
from tools.compare_maven.writing import write

# Stands for the user at Neovim's prompts, and takes the first choice that has `vim.g.wanted`.
CHOOSER = """
vim.ui.select = function(items, options, choose)
  vim.g.asked = options.prompt
  for _, item in ipairs(items) do
    if vim.g.wanted and options.format_item(item):find(vim.g.wanted, 1, true) then
      return choose(item)
    end
  end
  choose(nil)
end
""".replace("\n", " ")


@pytest.fixture
def start():
    started = []

    def start(*arguments):
        started.append(Neovim(*arguments, before=CHOOSER))
        return started[-1]

    yield start
    for editor in started:
        editor.close()


def rules(editor):
    return [found["code"] for found in editor.lua("vim.diagnostic.get(0)")]


def test_a_maven_module_needs_no_settings(start, tmp_path):
    editor = start(maven_project(tmp_path), "core/target/classes/my/Core.class")
    editor.go_to(r"Method lib/Text\.\zsold")
    editor.lua("vim.lsp.buf.definition()")
    editor.until(lambda: "text-1.jar" in editor.name and "void old()" in editor.line)


def test_gradle_runs_only_on_the_command_which_can_be_cancelled(start, tmp_path):
    project = gradle_project(tmp_path)
    write(project / "build.gradle", "slow")
    editor = start(project, "build/classes/java/main/my/App.class")
    editor.until(lambda: "Import the Gradle build" in editor.nvim.vars.get("asked", ""))
    editor.until(lambda: rules(editor) == ["link/missing-class"])
    assert runs(project) == []

    editor.command("Classfile import")
    editor.until(lambda: runs(project))
    editor.command("Classfile import cancel")
    editor.until(lambda: "The import was cancelled." in editor.messages)

    editor.nvim.vars["wanted"] = "Set the classpath"
    editor.lua("vim.diagnostic.jump({ count = 1 })")
    editor.lua("vim.lsp.buf.code_action()")
    editor.until(lambda: editor.name.endswith("classfile.txt"))
    editor.command("helpclose")

    editor.nvim.vars["wanted"] = "Import"
    write(project / "build.gradle", "// Quick now.")
    editor.until(lambda: "Imported the Gradle build" in editor.messages and rules(editor) == [])
