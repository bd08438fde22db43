"""Editing a class in a real VS Code, in one window that the tests share."""

import pytest
from playwright.sync_api import expect

from tests.editors.project import INNER, make_project, with_imul_as_fmul
from tests.editors.vscode import running_vscode
from tests.editors.waiting import until
from tests.support.builder import Class
from tests.support.hotspot import judge

DEPENDENCY = ".m2/repository/Inner.class"


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    root = make_project(tmp_path_factory.mktemp("project"))
    (root / DEPENDENCY).parent.mkdir(parents=True)
    (root / DEPENDENCY).write_bytes((root / INNER).read_bytes())
    (root / "A.bytecode").write_text(".class A\n.method static m:()V\nL:\ngoto L\n")
    broken = Class("Frameless", version=52)
    broken.method("m", "(I)V", "iload_0", "ifeq done", "done:", "return", max_stack=1)
    (root / "Frameless.class").write_bytes(bytes(broken))
    return root


@pytest.fixture(scope="module")
def window(tmp_path_factory, vsix, project):
    with running_vscode(tmp_path_factory.mktemp("vscode"), [vsix], project) as code:
        yield code


@pytest.fixture
def code(window, project):
    yield window
    window.run("Notifications: Clear All Notifications")
    window.run("View: Close All Editors")
    make_project(project)


def start_editing(code, path):
    code.open(path)
    code.go_to("imul")
    code.run("Class File: Edit Class")
    expect(code.active_tab).to_contain_text("(assembly)")
    code.wait_for_cursor("imul")


def retype(code, word):
    code.press("End")
    code.press("Shift+Home")
    code.page.keyboard.insert_text(word)
    code.wait_for_cursor(word)


def choose(code, message, button):
    dialog = code.page.locator(".monaco-dialog-box")
    expect(dialog).to_contain_text(message)
    dialog.get_by_role("button", name=button).click()


def unsaved(code):
    return code.group.locator(".tab.active.dirty")


def test_a_bytecode_file_starts_the_server_and_gets_completion_and_rename(code, project):
    code.open("A.bytecode")
    expect(code.status).to_contain_text("JVM Assembly")
    expect(code.line("goto L")).to_contain_text("[]")
    code.go_to("goto")
    code.press("Control+Shift+Enter")
    code.page.keyboard.type("invokestatic java/lang/Thread.yie")
    expect(code.group.locator(".suggest-widget .focused")).to_contain_text("yield:()V")
    code.press("Enter")
    code.wait_for_cursor("invokestatic java/lang/Thread.yield:()V")

    code.go_to("L:")
    code.press("F2")
    code.group.locator(".rename-input").fill("Again")
    code.press("Enter")
    expect(code.line("goto Again")).to_be_visible()
    code.press("Control+s")
    until(lambda: "goto Again" in (project / "A.bytecode").read_text())


def test_edit_see_the_fault_save_and_revert(code, project):
    path = project / INNER
    original = path.read_bytes()
    start_editing(code, INNER)
    expect(code.line("iconst_2")).to_contain_text("[int, int]")
    retype(code, "fmul")
    code.wait_for_line(".squiggly-error", "fmul")
    code.press("Control+s")
    choose(code, "A JVM would refuse the class", "Cancel")
    expect(code.notifications).to_contain_text("Failed to save")
    expect(unsaved(code)).to_be_visible()
    assert path.read_bytes() == original

    code.run("Notifications: Clear All Notifications")
    code.go_to("fmul")
    retype(code, "iadd")
    code.press("Control+s")
    expect(unsaved(code)).to_have_count(0)
    assert path.read_bytes() != original
    code.open(INNER)
    expect(code.line("2: iadd")).to_be_visible()
    code.run("Class File: Revert Class")
    expect(code.line("2: imul")).to_be_visible()
    assert path.read_bytes() == original


def test_the_text_survives_a_rebuild_and_a_reload(code, project):
    path = project / INNER
    rebuilt = with_imul_as_fmul(path.read_bytes())
    start_editing(code, INNER)
    retype(code, "isub")
    path.write_bytes(rebuilt)
    expect(unsaved(code)).to_have_count(1)
    code.page.wait_for_timeout(6000)  # VS Code backs up a text a second after its last change.
    code.reload()
    expect(code.line("isub")).to_be_visible()
    code.go_to("isub")
    code.press("Control+s")
    choose(code, "changed since this text was made", "Overwrite")
    expect(unsaved(code)).to_have_count(0)
    assert path.read_bytes() != rebuilt


def test_the_quick_fix_recomputes_frames(code, project):
    code.open("Frameless.class")
    code.go_to("ifeq")
    code.wait_for_line(".squiggly-error", "ifeq")
    code.press("Control+Period")
    expect(code.picker).to_contain_text("Recompute frames and limits")
    code.press("Escape")
    code.group.locator(".codelens-decoration a", has_text="Recompute").click()
    expect(code.line("StackMapTable")).to_be_visible()
    assert judge(project / "Frameless.class").error is None


def test_a_dependency_is_saved_as_a_copy(code, project):
    before = (project / DEPENDENCY).read_bytes()
    start_editing(code, DEPENDENCY)
    retype(code, "idiv")
    code.press("Control+s")
    choose(code, "Maven's repository", "Save a Copy...")
    expect(code.picker.locator("input[type=text]")).to_have_value(str(project / "Inner.class"))
    code.picker.get_by_role("button", name="OK").click()
    until((project / "Inner.class").exists)
    expect(code.tabs.filter(has_text="Inner.class (assembly)")).to_have_count(2)
    expect(code.group.locator(".breadcrumbs-control")).not_to_contain_text("repository")
    expect(code.line("idiv")).to_be_visible()
    assert (project / DEPENDENCY).read_bytes() == before
