"""The extension's features, in one VS Code window that the tests share.

code-server is a remote workspace as WSL, SSH and containers are: its files are `vscode-remote:`.
"""

import os
import re

import pytest
from playwright.sync_api import expect

from tests.editors.project import (
    BROKEN_JAR,
    CLASS,
    INNER,
    JAR,
    ODD_FOLDER,
    OLD_CLASS,
    SOURCE,
    greeter_with_another_method,
    make_project,
    with_imul_as_fmul,
)
from tests.editors.vscode import running_vscode
from tests.editors.waiting import until


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return make_project(tmp_path_factory.mktemp("project"))


@pytest.fixture(scope="module")
def window(tmp_path_factory, vsix, project):
    with running_vscode(tmp_path_factory.mktemp("vscode"), [vsix], project) as code:
        yield code


@pytest.fixture
def code(window, project):
    yield window
    window.press("Escape")
    window.run("View: Close All Editors")
    make_project(project)


def test_a_click_opens_the_listing_with_colours_hover_definition_and_outline(code):
    code.open(CLASS)
    expect(code.line("public class demo.Greeter")).to_be_visible()
    expect(code.tabs).to_have_text(["Greeter.class"])
    expect(code.status).to_contain_text("Java Class File")

    code.go_to(r"#\d+ +// Method java/io/PrintStream.println")
    expect(code.group.locator(".breadcrumbs-control")).to_contain_text("greet(")
    until(lambda: len(code.colours("PrintStream.println")) >= 6)
    expect(code.hover()).to_contain_text("void java.io.PrintStream.println(String)")
    code.press("Escape")

    index = re.search(r"#\d+", code.line_under(".current-line"))[0]
    code.press("F12")
    code.wait_for_cursor(f"{index} = Methodref")

    code.page.keyboard.type("x")
    expect(code.group.get_by_text("Editor is read-only")).to_be_visible()


def test_a_double_click_leaves_one_tab_that_stays(code):
    code.explore(CLASS).dblclick()
    expect(code.line("public class demo.Greeter")).to_be_visible()
    expect(code.tabs).to_have_text(["Greeter.class"])
    code.open(INNER)
    expect(code.tabs).to_have_text(["Greeter.class", "Greeter$Inner.class"])


def test_breaking_the_file_puts_a_squiggle_on_its_line_in_a_folder_with_an_odd_name(code, project):
    path = project / ODD_FOLDER / "Greeter$Inner.class"
    sound = path.read_bytes()
    code.open(f"{ODD_FOLDER}/{path.name}")
    code.go_to("imul")
    path.write_bytes(with_imul_as_fmul(sound))
    code.wait_for_line(".squiggly-error", "2: fmul")
    path.write_bytes(sound)
    expect(code.line("2: imul")).to_be_visible()
    expect(code.group.locator(".squiggly-error")).to_have_count(0)


def test_a_rebuild_keeps_the_cursor_on_its_instruction_also_in_a_tab_behind(code, project):
    code.open(CLASS)
    code.run("View: Keep Editor")
    code.go_to(r"Method java/lang/String.length:\(\)I$")
    code.wait_for_cursor("String.length")
    cursor = code.cursor.inner_text()
    (project / CLASS).write_bytes(greeter_with_another_method())
    expect(code.cursor).not_to_have_text(cursor)
    code.wait_for_cursor("// Method java/lang/String.length")

    code.open(INNER)
    make_project(project)
    (project / INNER).write_bytes(with_imul_as_fmul((project / INNER).read_bytes()))
    expect(code.status).to_contain_text(re.compile(r"^.*?\b1\s+0\b"))
    code.tabs.first.click()
    expect(code.cursor).to_have_text(cursor)
    code.wait_for_cursor("// Method java/lang/String.length")


def test_a_class_opens_with_its_pool_folded_and_fades_when_it_is_deleted(code, project):
    code.open(CLASS)
    expect(code.line("public demo.Greeter();")).to_be_visible()
    expect(code.line("= Methodref")).to_have_count(0)

    (project / CLASS).unlink()
    expect(code.status).to_contain_text("Class is gone")
    word = code.line("public demo.Greeter();").locator("span > span").last
    expect(word).to_have_css("opacity", "0.45")
    make_project(project)
    expect(code.status).not_to_contain_text("Class is gone")
    expect(word).to_have_css("opacity", "1")


def test_a_jump_into_the_jdk_and_back(code):
    code.open(CLASS)
    code.go_to(r"(?<=// Method java/io/PrintStream.)println")
    code.press("F12")
    expect(code.active_tab).to_have_text("PrintStream.class")
    code.wait_for_cursor("public void println(java.lang.String);")
    code.run("Go Back")
    expect(code.active_tab).to_have_text("Greeter.class")
    code.wait_for_cursor("// Method java/io/PrintStream.println")


def test_references_come_from_the_index_that_the_bundled_workers_build(code):
    code.run("Class File: Open Class by Name...")
    code.pick("lib.Libr", "Library")
    expect(code.active_tab).to_have_text("Library.class")
    code.go_to(r"answer\(\);")
    code.run("Peek References")
    expect(code.page.locator(".peekview-widget .ref-tree")).to_contain_text("Greeter.class")


def test_a_click_on_a_jar_shows_its_classes(code):
    code.explore(JAR).click()
    code.row("Library").click()
    expect(code.line("public class lib.Library")).to_be_visible()
    expect(code.tabs).to_have_text(["Library.class"])

    code.group.locator(".monaco-breadcrumb-item", has_text="library.jar!").click()
    expect(code.page.locator(".monaco-breadcrumbs-picker")).to_contain_text("broken.jar!")
    code.press("Escape")

    code.row("library.jar").hover()
    code.page.get_by_role("button", name="Remove from View").click()
    expect(code.row("Library")).to_have_count(0)


def test_check_a_jar_or_folder_into_the_problems_panel(code):
    code.menu(code.explore(BROKEN_JAR), "Check Classes")
    expect(code.notifications).to_contain_text("1 finding in 1 class.")
    finding = code.problems.filter(has_text="verify/bad-operand")
    finding.click()
    code.wait_for_line(".squiggly-error", "2: fmul")
    expect(finding).to_have_count(1)
    code.run("View: Close All Editors")
    expect(finding).to_have_count(1)

    code.menu(code.explore("target"), "Check Classes")
    expect(code.notifications).to_contain_text("0 findings in 2 classes.")
    expect(finding).to_have_count(0)
    code.run("View: Toggle Panel Visibility")


def test_frames_in_hover_and_a_switch_for_each_hint(code):
    code.open(INNER)
    code.go_to("imul")
    expect(code.hover()).to_contain_text("int, int")
    code.press("Escape")

    load = code.line("0: iload_1")
    for switch, hint in [("Local Name", "number"), ("Source Line", "16")]:
        expect(load).to_contain_text(hint)
        code.run(f"Class File: Toggle {switch} Hints")
        expect(load).not_to_contain_text(hint)
    code.run("Class File: Toggle Stack Hints")
    expect(code.line("1: iconst_2")).to_contain_text(re.compile(r"int,\sint"))


def test_from_source_to_bytecode_and_back(code, project):
    code.open(SOURCE)
    code.go_to(r"number \* 2")
    code.run("Class File: Show Bytecode")
    expect(code.active_tab).to_have_text("Greeter$Inner.class")
    code.wait_for_cursor("0: iload_1")

    code.go_to("0: aload_0")
    code.run("Class File: Go to Source")
    expect(code.active_tab).to_have_text("Greeter.java")
    code.wait_for_cursor("static class Inner {")
    expect(code.page.locator(".editor-group-container")).to_have_count(2)

    os.utime(project / INNER, (0, 0))
    code.run("Class File: Show Bytecode")
    expect(code.notifications).to_contain_text("older")


def test_one_command_moves_between_listing_and_bytes(code):
    code.open(INNER)
    code.go_to("imul")
    code.run("Class File: Switch Between Listing and Bytes")
    expect(code.active_tab).to_have_text("Greeter$Inner.class (bytes)")
    code.wait_for_cursor("68 imul")
    code.run("Class File: Switch Between Listing and Bytes")
    code.wait_for_cursor("2: imul")


def test_two_classes_in_the_diff_editor(code):
    old, new = code.explore(OLD_CLASS), code.explore(CLASS)
    old.click()
    new.click(modifiers=["Control"])
    code.menu(new, "Compare Classes...")
    expect(code.active_tab).to_have_text(f"{OLD_CLASS} ↔ {CLASS}")
    expect(code.group.locator(".editor.original .line-delete")).to_have_count(2)
    expect(code.group.locator(".editor.modified .line-insert")).to_have_count(0)
    # This text has no semantic tokens, so its colours are the grammar's.
    until(lambda: len(code.colours("ldc String")) == 3)


def test_restart_starts_a_new_server_and_says_so_in_the_output(code, project):
    code.open(INNER)
    code.go_to("imul")
    [first] = code.language_servers()
    code.run("Class File: Restart Server")
    until(lambda: code.language_servers() not in ([], [first]) and not first.is_running())
    (project / INNER).write_bytes(with_imul_as_fmul((project / INNER).read_bytes()))
    code.wait_for_line(".squiggly-error", "2: fmul")

    code.run("Class File: Show Output")
    expect(code.page.locator(".panel .view-lines")).to_contain_text(re.compile(r"Starting\sthe"))
    code.run("View: Toggle Panel Visibility")


def test_tabs_survive_a_reload_and_stay_live(code, project):
    code.open(INNER)
    code.run("View: Keep Editor")
    code.run("Class File: Open Class by Name...")
    code.pick("java.util.Stack", "Stack")
    expect(code.line("public class java.util.Stack")).to_be_visible()

    code.reload()
    expect(code.tabs).to_have_text(["Greeter$Inner.class", "Stack.class"])
    expect(code.line("public class java.util.Stack")).to_be_visible()
    code.tabs.first.click()
    code.go_to("imul")
    (project / INNER).write_bytes(with_imul_as_fmul((project / INNER).read_bytes()))
    code.wait_for_line(".squiggly-error", "2: fmul")
