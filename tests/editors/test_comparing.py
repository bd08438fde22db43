"""Two jars, compared in each editor; and what they say of Kotlin and of missing sources."""

import re
import shutil

import pytest
from playwright.sync_api import expect

from tests.editors.neovim import Neovim
from tests.editors.vscode import running_vscode
from tests.explain.test_learning import SMAP
from tests.support.archives import entries_of, write_jar
from tests.support.builder import Class
from tests.support.kotlin import kotlin_sample
from tests.support.workspace import make_small_jdk


@pytest.fixture
def project(tmp_path):
    folder = tmp_path / "project"
    for name, value, other in (("old", 10, "p/Gone"), ("new", 11, "p/New")):
        a = Class("p/A")
        a.method("m", "()I", f"bipush {value}", "ireturn")
        write_jar(folder / f"{name}.jar", entries_of(a, other, "p/Same"))
    shutil.copytree(kotlin_sample() / "shop", folder / "shop")
    return folder


def test_neovim(project):
    editor = Neovim(project)
    try:
        editor.command("Classfile diff old.jar new.jar")
        editor.until(lambda: "changes://" in editor.name)
        assert editor.nvim.current.buffer[:] == [
            "changed p/A.class +1 -1",
            "    changed: public static int m();",
            "removed p/Gone.class",
            "added   p/New.class",
        ]
        editor.keys("j<CR>")
        editor.until(lambda: "bipush 11" in editor.text)
        editor.go_to("bipush")
        assert editor.lua("vim.fn.diff_hlID('.', 1)")
        editor.command("tabclose")
        editor.keys("G<CR>")
        editor.until(lambda: "class p.New" in editor.text)

        editor.edit("shop/Cart.class")
        editor.go_to(r"Object \zscheckout(")
        assert "open suspend fun checkout(item: T, tries: Int): String" in editor.hover()
        editor.go_to("args_size")
        assert "It is not stored" in editor.hover()
    finally:
        editor.close()


def test_inlined_lines_and_a_dangling_src_zip_in_neovim(tmp_path):
    a = Class()
    a.method("m", "()V", ".line 10", "return")
    a.attribute("SourceDebugExtension", SMAP.encode())
    (tmp_path / "A.class").write_bytes(bytes(a))
    home = make_small_jdk(tmp_path)
    (home / "lib/src.zip").symlink_to(tmp_path / "gone.zip")
    editor = Neovim(tmp_path, "A.class")
    try:
        editor.go_to(r"0: \zsreturn")
        assert "Maps.kt" in editor.hover()
        editor.command(f"Classfile open {home}/lib/rt.jar!/java/lang/Object.class")
        editor.until(lambda: "class java.lang.Object" in editor.text)
        editor.command("Classfile source")
        editor.until(lambda: "src.zip is a link to" in editor.messages)
    finally:
        editor.close()


def test_vscode(tmp_path, vsix, project):
    with running_vscode(tmp_path / "vscode", [vsix], project) as code:
        old, new = code.explore("old.jar"), code.explore("new.jar")
        old.click(modifiers=["Control"])
        new.click(modifiers=["Control"])
        code.menu(new, "Compare Classes...")
        expect(code.page.get_by_text("1 class changed, 1 added, 1 removed")).to_be_visible()
        expect(code.row("Same.class")).to_have_count(0)
        code.row("A.class").click()
        expect(code.active_tab).to_contain_text("A.class (")
        expect(code.group.locator(".editor.modified .line-insert")).to_have_count(1)
        code.row("Gone.class").click()
        expect(code.line("public class p.Gone")).to_be_visible()

        code.open("shop/Cart.class")
        code.go_to(r"checkout\(T")
        expect(code.hover()).to_contain_text(re.compile(r"open\ssuspend\sfun\scheckout"))
