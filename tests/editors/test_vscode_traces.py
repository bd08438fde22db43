"""Stack traces, search and Ctrl+T in a real VS Code."""

import pytest
from playwright.sync_api import expect

from tests.editors.vscode import running_vscode
from tests.editors.waiting import until
from tests.support.failing import make_failing
from tests.support.java import JDK


@pytest.fixture(scope="module")
def failing(tmp_path_factory):
    program = make_failing(tmp_path_factory.mktemp("failing"))
    for scene in ("noMethod", "nullResult"):
        (program.folder / f"{scene}.log").write_text(program.traces(JDK)[scene])
    return program


@pytest.fixture(scope="module")
def window(tmp_path_factory, vsix, failing):
    settings = {
        "classfile.classpath": ["app.jar", "lib/lib-1.jar"],
        "terminal.integrated.gpuAcceleration": "off",
    }
    with running_vscode(
        tmp_path_factory.mktemp("vscode"), [vsix], failing.folder, settings
    ) as code:
        code.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        yield code


@pytest.fixture
def code(window):
    yield window
    window.press("Escape")
    window.run("View: Close All Editors")


def follow(code, text):
    link = code.line(text).locator(".detected-link").first
    link.click(modifiers=["Control"], position={"x": 5, "y": 5})


def copy(code, text):
    code.page.evaluate("text => navigator.clipboard.writeText(text)", text)


def test_the_selection_is_explained_and_a_frame_leads_to_its_instruction(code):
    code.open("noMethod.log")
    code.press("Control+1")
    code.press("Control+a")
    expect(code.cursor).to_contain_text("selected")
    code.run("Class File: Explain Stack Trace")
    expect(code.line("From the selection")).to_be_visible()
    expect(code.line("The lib.Util in lib/lib-2.jar has it")).to_be_visible()
    follow(code, "at app.Main.noMethod(Main.java:20)")
    expect(code.active_tab).to_have_text("Main.class")
    code.wait_for_cursor("// Method lib/Util.greet")


def test_the_clipboard_and_the_terminal(code, failing):
    copy(code, failing.traces(JDK)["cast"])
    code.run("Class File: Explain Stack Trace")
    expect(code.line("From the clipboard")).to_be_visible()
    expect(code.line("checkcast java.lang.String")).to_be_visible()

    copy(code, "mine")
    code.run("Terminal: Create New Terminal")
    terminal = code.page.locator(".terminal-wrapper.active .xterm-rows")
    until(lambda: terminal.inner_text().strip())
    code.page.keyboard.type("cat nullResult.log\n")
    expect(terminal).to_contain_text("app.Main.main")
    code.run("Class File: Explain Stack Trace in Terminal")
    expect(code.line("From the terminal")).to_be_visible()
    expect(code.line("app/Main.nullResult()V @")).to_be_visible()
    assert code.page.evaluate("navigator.clipboard.readText()") == "mine"
    code.run("Terminal: Kill All Terminals")


@pytest.mark.parametrize(
    ("query", "line"),
    [("at app.Main.over(Main.java:16)", "0: lconst_1"), ("app/Main.over(J)I @2", "2: ldiv")],
)
def test_open_by_name_takes_a_frame_or_an_instruction(code, query, line):
    code.run("Class File: Open Class by Name...")
    code.pick(query, "Main")
    code.wait_for_cursor(line)


def test_search_with_a_switch_reports_links(code):
    code.run("Class File: Search in Classes...")
    code.picker.get_by_role("button", name="Ignore Case").click()
    expect(code.picker).to_contain_text("in either case")
    code.picker.locator("input[type=text]").fill("EIGHTY")
    code.picker.locator("input[type=text]").press("Enter")
    expect(code.line("1 match for EIGHTY")).to_be_visible()
    follow(code, 'ldc "eighty"')
    expect(code.active_tab).to_have_text("Main$Settings.class")
    code.wait_for_cursor("// String eighty")


def test_go_to_symbol_takes_qualified_names(code):
    code.run("Class File: Open Class by Name...")
    code.pick("app.Main", "Main")
    expect(code.line("public class app.Main")).to_be_visible()
    code.run("Go to Symbol in Workspace...")
    first = code.picker.locator(".monaco-list-row").first
    for query, name, container in [
        ("String.len", "String.length", "java.lang.String"),
        ("util.Map", "util.Map", "java.util"),
        ("Map.Entry", "Map.Entry", "java.util"),
        ("String#length", "String#length", "java.lang.String"),
    ]:
        code.picker.locator("input[type=text]").fill(f"#{query}")
        expect(first.locator(".label-name")).to_have_text(name)
        expect(first.locator(".label-description")).to_contain_text(f"{container} •")
    code.press("Enter")
    code.wait_for_cursor("public int length();")
