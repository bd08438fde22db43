import os
import re
import signal

import psutil
import pytest
from pynvim import NvimError

from tests.editors.neovim import PLUGIN, Neovim
from tests.editors.project import (
    BROKEN_JAR,
    CLASS,
    INNER,
    ODD_FOLDER,
    OLD_CLASS,
    SOURCE,
    greeter_with_another_method,
    make_project,
    with_imul_as_fmul,
)
from tests.support import cli
from tests.support.java import GUAVA

FMUL_ERROR = [("2: fmul", "verify/bad-operand")]


@pytest.fixture
def project(tmp_path):
    return make_project(tmp_path)


@pytest.fixture
def start(project):
    started = []

    def start(*arguments, **options):
        started.append(Neovim(project, *arguments, **options))
        return started[-1]

    yield start
    for editor in started:
        editor.close()


def test_a_class_on_the_command_line_has_listing_hover_and_definition(start):
    editor = start(CLASS)
    assert "public class demo.Greeter" in editor.text
    assert editor.lua("vim.bo.filetype") == "classfile"

    editor.go_to(r"invokevirtual \zs#\d\+ .*println")
    index = re.search(r"#\d+", editor.line)[0]
    assert "void java.io.PrintStream.println(String)" in editor.hover()
    editor.keys("gd")
    editor.until(lambda: editor.line.lstrip().startswith(f"{index} = Methodref"))
    assert editor.messages == ""


def test_breaking_the_file_puts_a_diagnostic_on_its_line_and_mending_removes_it(start, project):
    path = project / ODD_FOLDER / "Greeter$Inner.class"
    sound = path.read_bytes()
    editor = start(path)
    path.write_bytes(with_imul_as_fmul(sound))
    editor.until(lambda: editor.errors() == FMUL_ERROR)
    path.write_bytes(sound)
    editor.until(lambda: "imul" in editor.text and editor.errors() == [])


def test_a_rebuild_keeps_cursor_view_and_marks_on_their_instructions(start, project):
    editor = start(CLASS)
    editor.go_to(r"invokevirtual.*String.length")
    editor.keys("majzz")
    row = editor.nvim.call("winline")
    (project / CLASS).unlink()
    (project / CLASS).write_bytes(greeter_with_another_method())
    editor.until(lambda: "void first()" in editor.text and "Library.answer" in editor.line)
    assert "String.length" in editor.nvim.call("getline", "'a")
    assert editor.nvim.call("winline") in (row, row + 2)  # The added statement may be in sight.
    assert editor.lua("{ vim.bo.modified, vim.bo.modifiable }") == [False, False]

    buffer = editor.nvim.current.buffer
    editor.edit(INNER)
    make_project(project)
    editor.until(lambda: "void first()" not in "".join(buffer[:]))
    editor.lua(
        "require('classfile.server').request_and_wait('classfile/findClasses', { query = 'x' })"
    )
    editor.command(f"buffer {buffer.number}")
    editor.until(lambda: "invokestatic" in editor.line and "Library.answer" in editor.line)


@pytest.mark.parametrize("fold", [True, False])
def test_a_class_opens_with_its_pool_folded_unless_that_is_switched_off(start, project, fold):
    editor = start(
        CLASS,
        before="" if fold else "require('classfile').setup({ settings = { foldPool = false } })",
    )
    pool = editor.text.split("\n").index("Constant pool:") + 1
    editor.until(lambda: editor.nvim.call("foldlevel", pool + 1) > 0)
    editor.until(lambda: editor.nvim.call("foldclosed", pool + 1) == (pool if fold else -1))
    (project / CLASS).write_bytes(greeter_with_another_method())
    editor.until(lambda: "void first()" in editor.text)
    last = editor.text.split("\n").index("{")
    editor.until(lambda: editor.nvim.call("foldclosedend", pool + 1) == (last if fold else -1))
    editor.go_to(r"invokevirtual \zs#")
    assert editor.nvim.call("foldclosed", ".") == -1
    editor.keys("gd")
    editor.until(lambda: "= Methodref" in editor.line)
    assert editor.nvim.call("foldclosed", ".") == -1


def test_a_deleted_class_fades_under_a_banner_until_it_is_back(start, project):
    editor = start(CLASS)
    (project / CLASS).unlink()
    editor.until(lambda: "gone" in editor.lua("vim.wo.winbar"))
    namespace = editor.nvim.api.create_namespace("classfile.gone")
    faded = f"#vim.api.nvim_buf_get_extmarks(0, {namespace}, 0, -1, {{}})"
    assert editor.lua(faded) == 1
    make_project(project)
    editor.until(lambda: editor.lua("vim.wo.winbar") == "")
    assert editor.lua(faded) == 0


def test_a_listing_that_the_command_wrote_has_the_features_too(start, project):
    editor = start(cli.classfile("open", "--print", INNER, cwd=project).stdout.strip())
    editor.until(lambda: editor.lua("#vim.lsp.get_clients({ bufnr = 0 })"))
    (project / INNER).write_bytes(with_imul_as_fmul((project / INNER).read_bytes()))
    editor.until(lambda: editor.errors() == FMUL_ERROR)


@pytest.mark.parametrize("before", ["", "vim.g.classfile = { cmd = { 'absent' } }"])
def test_no_write_reaches_the_class(start, project, before):
    original = (project / CLASS).read_bytes()
    editor = start(CLASS, before=before)
    editor.command("set modifiable noreadonly | 1delete")
    for command in ["w", "w!", "1w!", "w! >>", f"w! ./{CLASS}"]:
        with pytest.raises(NvimError, match="E382"):
            editor.command(command)
    editor.command("wall!")
    assert (project / CLASS).read_bytes() == original


def test_a_jump_into_the_jdk_and_back(start, project):
    editor = start(CLASS)
    for jump, back in [("gd", "<C-o>"), ("<C-]>", "<C-t>")]:
        editor.go_to(r"invokevirtual.*PrintStream.\zsprintln")
        origin = editor.line
        editor.keys(jump)
        editor.until(lambda: editor.line == "  public void println(java.lang.String);")
        assert editor.name.endswith("/lib/modules!/java.base/java/io/PrintStream.class")
        editor.go_to(r"^  flags: .*\zsACC_PUBLIC")
        assert "ACC_PUBLIC" in editor.hover()
        editor.keys(back)
        assert editor.name == str(project / CLASS)
        assert editor.line == origin


def test_references_fill_the_quickfix_list_and_only_classes_in_sight_are_attached(start, project):
    editor = start()
    editor.command("Classfile open lib.Library")
    editor.until(lambda: "class lib.Library" in editor.text)
    editor.go_to(r"int \zsanswer()")
    editor.keys("grr")
    items = editor.until(lambda: editor.nvim.call("getqflist"))
    number, call = next(
        (number, item) for number, item in enumerate(items, 1) if "invokestatic" in item["text"]
    )
    attached = "#vim.lsp.get_clients({ bufnr = ... })"
    assert editor.lua(attached, call["bufnr"]) == 0
    editor.command(f"cc {number}")
    assert editor.line == call["text"]
    editor.until(lambda: editor.lua(attached, call["bufnr"]) == 1)


def test_browse_a_jar_and_open_a_class(start):
    editor = start()
    editor.command(f"Classfile browse {GUAVA}")
    editor.until(lambda: "com.google.common.base.Optional" in editor.text)
    editor.go_to(r"^com.google.common.base.Optional$")
    editor.keys("<CR>")
    assert "public abstract class com.google.common.base.Optional<" in editor.text


def test_open_a_class_by_name(start):
    editor = start()
    completions = editor.nvim.call("getcompletion", "Classfile open StringBui", "cmdline")
    assert "java.lang.StringBuilder" in completions
    editor.command("Classfile open java.util.ArrayList")
    editor.until(lambda: "public class java.util.ArrayList<" in editor.text)
    editor.command("Classfile open no.such.Thing")
    editor.until(lambda: "matches no.such.Thing" in editor.messages)


@pytest.mark.parametrize("runtime_path", ["prepend", "append"])
def test_the_zip_browser_leads_to_the_listing(start, project, runtime_path):
    original = (project / BROKEN_JAR).read_bytes()
    editor = start(BROKEN_JAR, runtime_path=runtime_path)
    for _ in ("first time", "again, when the class has a buffer"):
        editor.go_to("^demo/Greeter")
        editor.keys("<CR>")
        editor.until(lambda: editor.name.endswith("broken.jar!/demo/Greeter$Inner.class"))
        editor.until(lambda: editor.errors() == FMUL_ERROR)
        assert editor.lua("vim.bo.filetype") == "classfile"
        with pytest.raises(NvimError, match="E382"):
            editor.command("w!")
        editor.command("close")
    assert (project / BROKEN_JAR).read_bytes() == original


def test_check_a_jar_or_folder_into_the_quickfix_list(start, project):
    editor = start()
    editor.command(f"Classfile check {BROKEN_JAR}")
    [item] = editor.until(lambda: editor.nvim.call("getqflist"))
    assert (item["type"], item["module"]) == ("E", f"{BROKEN_JAR}!/demo/Greeter$Inner.class")
    editor.command("cfirst")
    assert editor.line.strip() == "2: fmul"

    editor.command("Classfile check target")
    editor.until(lambda: "0 findings in 2 classes" in editor.messages)
    assert editor.nvim.call("getqflist") == []


def test_frames_in_hover_and_a_switch_for_each_hint(start):
    editor = start(INNER)
    editor.go_to("imul")
    assert "int, int" in editor.hover()

    editor.until(lambda: editor.hints("iload_1") == ["number", "line 16"])
    editor.command("Classfile hints localNames")
    editor.until(lambda: editor.hints("iload_1") == ["line 16"])
    editor.command("Classfile hints sourceLines")
    editor.until(lambda: editor.hints("iload_1") == [])
    editor.command("Classfile hints stack")
    editor.until(lambda: editor.hints("iconst_2") == ["[int, int]"])


def test_from_source_to_bytecode_and_back(start, project):
    editor = start(SOURCE)
    editor.go_to(r"number \* 2")
    editor.command("Classfile bytecode")
    editor.until(lambda: editor.line.strip() == "0: iload_1")
    assert editor.name == str(project / INNER)
    assert editor.lua("{ vim.wo.wrap, vim.wo.foldmethod }") == [False, "expr"]

    editor.command("wincmd p | 1 | wincmd p")
    editor.command("Classfile source")
    editor.until(lambda: editor.line.strip() == "return number * 2;")
    assert len(editor.nvim.windows) == 2

    os.utime(project / INNER, (0, 0))
    editor.command("Classfile bytecode")
    editor.until(lambda: "older" in editor.messages)


def test_the_source_of_a_jdk_class_opens_read_only(start):
    editor = start()
    editor.command("Classfile open java.util.Stack")
    editor.until(lambda: "class java.util.Stack" in editor.text)
    editor.go_to("invokevirtual.*addElement")
    editor.command("Classfile source")
    editor.until(lambda: editor.line.strip() == "addElement(item);")
    assert editor.lua("{ vim.bo.filetype, vim.bo.modifiable }") == ["java", False]


def test_one_command_moves_between_listing_and_bytes(start, project):
    editor = start(INNER)
    editor.go_to("imul")
    editor.command("Classfile bytes")
    editor.until(lambda: re.fullmatch(r"[0-9A-F]{4}  68 +imul.*", editor.line))
    editor.command("Classfile bytes")
    editor.until(lambda: editor.line.strip() == "2: imul")
    assert editor.name == str(project / INNER)


def test_two_classes_in_diff_mode(start):
    editor = start(CLASS)
    editor.command(f"Classfile diff {OLD_CLASS}")
    editor.command("wincmd h")
    lines = editor.nvim.current.buffer[:]
    marked = [line for row, line in enumerate(lines, 1) if editor.nvim.call("diff_hlID", row, 1)]
    assert len(marked) == 2
    assert "Object.notify" in "".join(marked)


def test_syntax_colours_come_before_the_servers(start):
    editor = start(CLASS)
    group = "vim.fn.synIDattr(vim.fn.synID(vim.fn.line('.'), vim.fn.col('.'), 1), 'name')"
    for pattern, expected in {
        r"\d: \zsinvokevirtual": "classfileOpcode",
        r"invokevirtual \zs#": "classfileIndex",
        r"= \zsMethodref": "classfileKind",
        r"Utf8 .* see \zs#1": "classfileText",
        "ACC_PUBLIC": "classfileFlag",
        "LineNumberTable:": "classfileAttribute",
    }.items():
        editor.go_to(pattern)
        assert editor.lua(group) == expected
    editor.go_to(r"\d: \zsinvokevirtual")
    tokens = editor.until(lambda: editor.lua("vim.lsp.semantic_tokens.get_at_pos()"))
    assert tokens[0]["type"] == "keyword"
    editor.until(lambda: editor.lua("vim.fn.foldlevel('.')") > 0)


def test_settings_reach_the_server_at_the_start_and_from_setup(start):
    before = "vim.g.classfile = { settings = { inlayHints = { localNames = false } } }"
    editor = start(f"{BROKEN_JAR}!/demo/Greeter$Inner.class", before=before)
    editor.until(lambda: editor.hints("iload_1") == ["line 16"])
    editor.until(lambda: editor.errors() == FMUL_ERROR)
    editor.lua("require('classfile').setup({ settings = { ignore = { 'verify' } } })")
    editor.until(lambda: editor.errors() == [])


def test_a_killed_server_is_reported_and_restart_catches_up(start, project):
    editor = start(INNER)
    [server] = psutil.Process(editor.nvim.call("getpid")).children()
    server.send_signal(signal.SIGKILL)
    editor.until(lambda: ":Classfile restart" in editor.messages)
    (project / INNER).write_bytes(with_imul_as_fmul((project / INNER).read_bytes()))
    editor.command("Classfile restart")
    editor.until(lambda: editor.errors() == FMUL_ERROR)


@pytest.mark.parametrize(
    ("cmd", "expected"),
    [("absent", "The program `absent` was not found"), ("false", "The server ended (status 1")],
)
def test_without_a_server_the_buffer_and_checkhealth_say_why(start, cmd, expected):
    editor = start(CLASS, before=f"vim.g.classfile = {{ cmd = {{ '{cmd}' }}, colour = 1 }}")
    assert expected in editor.text
    editor.command("checkhealth classfile")
    assert expected in editor.text
    assert "unknown option `colour`" in editor.text


def test_checkhealth_finds_the_server_and_the_jdk(start):
    editor = start()
    editor.command("checkhealth classfile")
    assert "OK The server answers" in editor.text
    assert "OK JDK: " in editor.text
    assert not re.search("ERROR|WARNING", editor.text)


def test_help_covers_every_subcommand(start):
    editor = start()
    for name in editor.nvim.call("getcompletion", "Classfile ", "cmdline"):
        editor.command(f"help :Classfile-{name}")
        assert f"*:Classfile-{name}*" in editor.line
    editor.command("help classfile")
    assert editor.name == str(PLUGIN / "doc/classfile.txt")


def test_the_committed_help_tags_are_current(start, tmp_path):
    (tmp_path / "classfile.txt").write_bytes((PLUGIN / "doc/classfile.txt").read_bytes())
    start().command(f"helptags {tmp_path}")
    assert (tmp_path / "tags").read_text() == (PLUGIN / "doc/tags").read_text()


@pytest.mark.parametrize("loads", ["prepend", "append"])
@pytest.mark.parametrize("we_open", [True, False])
def test_beside_a_plugin_that_reads_classes_as_nvim_jdtls_does(start, project, loads, we_open):
    (project / "rival/plugin").mkdir(parents=True)
    (project / "rival/plugin/jdtls.lua").write_text("""
        vim.api.nvim_create_autocmd("BufReadCmd", {
          group = vim.api.nvim_create_augroup("jdtls", {}),
          pattern = "*.class",
          callback = function(event)
            vim.bo[event.buf].modifiable = true
            vim.api.nvim_buf_set_lines(event.buf, 0, -1, false, { "decompiled" })
          end,
        })
    """)
    options = f"vim.g.classfile = {{ open = {str(we_open).lower()} }}"
    editor = start(CLASS, before=f"vim.opt.runtimepath:{loads}('rival') {options}")
    assert editor.text.startswith("Classfile " if we_open else "decompiled")
    editor.command("Classfile open")
    assert editor.text.startswith("Classfile ")
    editor.command("hide edit jdt://contents/rt.jar/java.lang/String.class")
    assert editor.text == "decompiled"


def test_a_wrong_call_says_what_is_expected(start):
    editor = start(SOURCE)
    for call, expected in {
        "explode": "There is no subcommand explode; try browse, bytecode,",
        "bytes": "works in the buffer of a class",
        "hints": "localNames, sourceLines, stack",
        "diff": "Name two class files",
        "browse src": "There are no classes in src",
        "browse absent.jar": "absent.jar",
    }.items():
        editor.command(f"Classfile {call}")
        editor.until(lambda expected=expected: expected in editor.messages)
