"""Editing a class in a real Neovim."""

import contextlib
from pathlib import Path

import pytest
from pynvim import NvimError

from tests.editors.neovim import Neovim
from tests.editors.project import INNER, make_project, with_imul_as_fmul
from tests.editors.waiting import until
from tests.support.archives import write_jar
from tests.support.builder import Class
from tests.support.hotspot import judge


@pytest.fixture
def project(tmp_path):
    return make_project(tmp_path)


@pytest.fixture
def editor(project):
    with contextlib.closing(Neovim(project)) as started:
        yield started


def start_editing(editor, target):
    editor.command(f"Classfile open {target}")
    editor.go_to("imul")
    editor.command("Classfile edit")
    assert (editor.line.strip(), editor.lua("vim.bo.filetype")) == ("imul", "bytecode")


def refused(editor, command):
    with pytest.raises(NvimError) as raised:
        editor.command(command)
    assert editor.lua("vim.bo.modified")
    return str(raised.value)


def answered(editor, command, answer):
    """A screen is attached for the while: with none, Neovim takes the default without asking."""
    nvim, done = editor.nvim, Path(editor.nvim.call("tempname"))
    nvim.ui_attach(400, 50, ext_linegrid=True)
    nvim.input(f":try | {command} | finally | call writefile([], '{done}') | endtry<CR>")
    until(lambda: nvim.api.get_mode()["mode"] == "r?")
    nvim.input(answer)
    until(done.exists)
    until(lambda: nvim.input("<Esc>") and nvim.api.get_mode() == {"mode": "n", "blocking": False})
    nvim.ui_detach()


def test_edit_see_the_fault_save_and_revert(editor, project):
    path = project / INNER
    original = path.read_bytes()
    start_editing(editor, INNER)
    editor.keys("rf")
    editor.until(lambda: editor.errors() == [("fmul", "verify/bad-operand")])
    assert "add ! to override" in refused(editor, "wq")
    assert (path.read_bytes(), editor.line.strip()) == (original, "fmul")
    editor.command("write!")
    assert path.read_bytes() == with_imul_as_fmul(original)

    editor.keys("ciwiadd<Esc>")
    editor.until(lambda: editor.errors() == [])
    editor.until(lambda: editor.hints("iconst_2") == ["[int, int]"])
    assert "before  stack:  int" in editor.hover()
    editor.command("write")
    assert not editor.lua("vim.bo.modified")
    editor.command("split #")
    editor.until(lambda: "2: iadd" in editor.text)
    assert not editor.lua("vim.bo.modifiable")

    editor.command("Classfile revert")
    assert path.read_bytes() == original
    editor.until(lambda: "2: imul" in editor.text)
    editor.command("close")
    editor.until(lambda: "imul" in editor.text)
    assert not editor.lua("vim.bo.modified")


def test_the_text_survives_a_rebuild_and_a_restart(editor, project):
    path = project / INNER
    rebuilt = with_imul_as_fmul(path.read_bytes())
    start_editing(editor, INNER)
    editor.keys("ciwiadd<Esc>")
    path.write_bytes(rebuilt)
    editor.until(lambda: "has changed" in str(editor.lua("vim.diagnostic.get(0)")))
    answered(editor, "write", "n")
    editor.until(lambda: "has changed since" in editor.messages)
    assert (path.read_bytes(), editor.line.strip()) == (rebuilt, "iadd")

    editor.command("Classfile restart")
    editor.until(lambda: editor.lua("#vim.lsp.get_clients({ bufnr = 0 })"))
    editor.command("write mine.bytecode")
    assert "iadd" in (project / "mine.bytecode").read_text()
    answered(editor, "write", "y")
    editor.until(lambda: not editor.lua("vim.bo.modified"))
    assert path.read_bytes() != rebuilt


def test_a_signed_dependency_is_saved_as_a_copy_with_consent(editor, project):
    entries = {"META-INF/K.SF": b"", "demo/Greeter$Inner.class": (project / INNER).read_bytes()}
    jar = write_jar(project / ".m2" / "repository" / "a.jar", entries)
    before = jar.read_bytes()
    start_editing(editor, f"{jar}!/demo/Greeter$Inner.class")
    editor.keys("ciwiadd<Esc>")
    assert ":write a.jar saves a copy" in refused(editor, "write!")
    answered(editor, "write a.jar", "y")
    editor.until((project / "a.jar").exists)
    editor.command("split | Classfile open a.jar!/demo/Greeter$Inner.class")
    assert "2: iadd" in editor.text
    assert jar.read_bytes() == before


def test_a_bytecode_file_gets_completion_rename_and_definition(editor, project):
    (project / "A.bytecode").write_text(".class A\n.method static m:()V\nL:\ngoto L\n")
    editor.edit("A.bytecode")
    editor.until(lambda: editor.lua("#vim.lsp.get_clients({ bufnr = 0 })"))
    editor.go_to(r"goto \zsL")
    editor.lua("vim.lsp.buf.rename('Again')")
    editor.until(lambda: editor.text.endswith("Again:\ngoto Again"))
    editor.keys("gd")
    editor.until(lambda: editor.line == "Again:")

    editor.nvim.input("oinvokestatic java/lang/Thread.yi<C-x><C-o>")
    editor.until(lambda: editor.line == "invokestatic java/lang/Thread.yield:()V")
    editor.nvim.input("<Esc>")
    editor.command("write")
    assert "Thread.yield" in (project / "A.bytecode").read_text()


def test_the_quick_fix_recomputes_frames(editor, project):
    broken = Class("A", version=52)
    broken.method("m", "(I)V", "iload_0", "ifeq done", "done:", "return", max_stack=1)
    (project / "A.class").write_bytes(bytes(broken))
    editor.edit("A.class")
    editor.until(editor.errors)
    editor.lua("vim.diagnostic.jump({ count = 1 }) and nil")
    editor.lua("vim.lsp.buf.code_action({ apply = true })")
    editor.until(lambda: "StackMapTable" in editor.text and not editor.errors())
    assert judge(project / "A.class").error is None
