"""Stack traces, search and callers in a real Neovim."""

import pytest

from tests.editors.neovim import Neovim
from tests.support.failing import make_failing
from tests.support.java import JDK
from tests.support.workspace import make_workspace


@pytest.fixture(scope="module")
def failing(tmp_path_factory):
    return make_failing(tmp_path_factory.mktemp("failing"))


@pytest.fixture(scope="module")
def neovim(failing):
    settings = "{ classpath = { 'app.jar', 'lib/lib-1.jar' }, index = false }"
    before = (
        f"vim.g.classfile = vim.tbl_extend('force', vim.g.classfile, {{settings = {settings}}})"
    )
    editor = Neovim(failing.folder, before=before)
    yield editor
    editor.close()


@pytest.fixture
def editor(neovim):
    neovim.command("cclose | enew! | setlocal buftype=nofile | call setqflist([], 'f')")
    neovim.command("messages clear")
    return neovim


def listed(editor):
    return editor.until(lambda: [item["text"] for item in editor.nvim.call("getqflist")])


def test_a_range_is_explained_into_the_quickfix_list_whose_entries_lead_to_instructions(
    editor, failing
):
    traces = failing.traces(JDK)
    wanted = traces["noMethod"].splitlines()
    editor.nvim.current.buffer[:] = [*wanted, *traces["cast"].splitlines()]
    editor.command(f"1,{len(wanted)}Classfile explain")
    texts = listed(editor)
    assert texts[0] == wanted[0]
    assert "lib.Util comes from lib/lib-1.jar." in texts
    assert not any("ClassCastException" in text for text in texts)
    editor.command("cc 2")
    assert "invokestatic" in editor.line
    assert "lib/Util.greet" in editor.line
    editor.command(f"cc {len(texts)}")
    assert "java/lang/reflect/Method.invoke" in editor.line


def test_a_register_and_the_clipboard(editor, failing):
    traces = failing.traces(JDK)
    editor.nvim.call("setreg", "a", traces["cast"])
    editor.command("Classfile explain a")
    assert "checkcast java.lang.String" in listed(editor)[1]

    editor.command("call setqflist([], 'f')")
    editor.nvim.exec_lua(
        """local lines = ...
        local function paste() return lines end
        local both = function(f) return { ["+"] = f, ["*"] = f } end
        vim.g.clipboard = { name = "test", copy = both(function() end), paste = both(paste) }
        vim.cmd("unlet! g:loaded_clipboard_provider | runtime autoload/provider/clipboard.vim")""",
        traces["divide"].splitlines(),
    )
    editor.command("Classfile explain")
    assert "ldiv" in listed(editor)[1]


def test_a_terminal_that_has_wrapped_the_lines(editor, failing):
    (failing.folder / "run.log").write_text(failing.traces(JDK)["nullResult"])
    editor.command("41vnew | terminal cat run.log")
    editor.until(lambda: "Process exited" in editor.text or "Main.main" in editor.text)
    assert "Cannot invoke" not in editor.text
    editor.command("Classfile explain")
    assert listed(editor)[1].endswith("where the result of app.Main.nothing() is null")
    editor.command("cclose | only!")


def test_text_with_no_trace_is_told(editor):
    editor.nvim.current.buffer[:] = ["BUILD SUCCESS"]
    editor.command("%Classfile explain")
    editor.until(lambda: "no Java stack trace in these lines" in editor.messages)


@pytest.mark.parametrize(
    ("query", "line"),
    [("at app.Main.over(Main.java:16)", "0: lconst_1"), ("app/Main.over(J)I @2", "2: ldiv")],
)
def test_open_takes_a_frame_or_an_instruction(editor, query, line):
    editor.command(f"Classfile open {query}")
    editor.until(lambda: editor.line.strip() == line)


def test_search_takes_options_and_a_text_with_spaces(editor):
    editor.command(r"Classfile search -i --regex ^EIGHTY|no such\stext")
    assert listed(editor) == ['app/Main$Settings.<clinit>()V @0: ldc "eighty"']
    editor.command("cfirst")
    assert editor.line.endswith("// String eighty")

    editor.command("Classfile search --uses lib.Nothing#here")
    editor.until(lambda: "0 matches for lib.Nothing#here" in editor.messages)


def test_callers_through_a_supertype_are_marked(tmp_path):
    editor = Neovim(make_workspace(tmp_path), "target/classes/app/Circle.class")
    try:
        editor.go_to(r"void \zsdraw()")
        editor.lua("vim.lsp.buf.incoming_calls()")
        assert listed(editor)[:2] == ["paint", "bound (through lib.Base)"]
    finally:
        editor.close()
