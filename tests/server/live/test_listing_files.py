"""A client that reads listings from the files of `classfile open`."""

import os
from pathlib import Path

import pytest

from classfile_lsp.protocol import uris
from tests.editors.project import CLASS, INNER, JAR, LIBRARY, make_project, with_imul_as_fmul
from tests.support import cli
from tests.support.archives import write_jar
from tests.support.editor import uri_of
from tests.support.wire import Wire


@pytest.fixture
def project(tmp_path):
    return make_project(tmp_path)


def opened(wire, project, *words):
    path = Path(cli.classfile("open", "--print", *words, cwd=project).stdout.strip())
    item = {"uri": path.as_uri(), "languageId": "text", "version": 1, "text": ""}
    wire.notify("textDocument/didOpen", {"textDocument": item})
    return path


def at(path, text, uri=None):
    lines = path.read_text(encoding="utf-8").split("\n")
    line = next(number for number, each in enumerate(lines) if text in each)
    position = {"line": line, "character": lines[line].index(text) + len(text) - 1}
    return {"textDocument": {"uri": uri or path.as_uri()}, "position": position}


def path_of(location):
    return Path(uris.listing_file(location["uri"]))


def line_at(location):
    return (
        path_of(location)
        .read_text(encoding="utf-8")
        .split("\n")[location["range"]["start"]["line"]]
    )


def test_every_answer_names_files_whose_lines_are_the_ones_meant(project):
    with Wire() as wire:
        wire.start(initializationOptions={})
        path = opened(wire, project, CLASS)
        [answer] = wire.ask("textDocument/definition", at(path, "Method lib/Library.answer"))[
            "result"
        ]
        assert line_at(answer) == "  public static int answer();"

        library = at(path_of(answer), "int answer")
        context = {"context": {"includeDeclaration": False}}
        uses = wire.ask("textDocument/references", library | context)["result"]
        assert path_of(uses[-1]) == path and "invokestatic" in line_at(uses[-1])
        [item] = wire.ask("textDocument/prepareCallHierarchy", library)["result"]
        [call] = wire.ask("callHierarchy/incomingCalls", {"item": item})["result"]
        assert line_at(call["from"]) == "  public int greet(java.lang.String);"
        symbol = wire.ask("workspace/symbol", {"query": "java.util.Stack"})["result"][0]
        assert line_at(symbol["location"]).startswith("public class java.util.Stack<")

        as_bytes = wire.ask("classfile/otherView", at(path, "iadd"))["result"]
        assert "60" in line_at(as_bytes) and "iadd" in line_at(as_bytes)
        back = wire.ask("classfile/otherView", at(path_of(as_bytes), "iadd"))["result"]
        assert back["uri"] == path.as_uri()

        # The same server still answers a `classfile:` document in kind.
        wire.ask("workspace/textDocumentContent", {"uri": uri_of(project / CLASS)})
        virtual = at(path, "Method lib/Library.answer", uri_of(project / CLASS))
        [answer] = wire.ask("textDocument/definition", virtual)["result"]
        assert answer["uri"].startswith("classfile:")


def test_the_classpath_of_the_command_serves_and_sources_in_archives_become_files(
    project, tmp_path_factory
):
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    (project / JAR).rename(elsewhere / "library.jar")
    write_jar(elsewhere / "library-sources.jar", {"lib/Library.java": LIBRARY.encode()})
    with Wire() as wire:
        path = opened(wire.start(), project, CLASS, "-cp", elsewhere / "library.jar")
        [answer] = wire.ask("textDocument/definition", at(path, "Method lib/Library.answer"))[
            "result"
        ]
        source = wire.ask("textDocument/declaration", at(path_of(answer), "int answer"))["result"]
        assert (path_of(source).suffix, line_at(source)) == (".java", LIBRARY)


def test_an_open_file_follows_its_class_and_stays_read_only(project):
    with Wire() as wire:
        path = opened(wire.start(), project, INNER)
        (project / INNER).write_bytes(with_imul_as_fmul((project / INNER).read_bytes()))
        while not (message := wire.message()).get("params", {}).get("diagnostics"):
            assert message["method"] == "textDocument/publishDiagnostics"
        [found] = message["params"]["diagnostics"]
        assert line_at({"uri": message["params"]["uri"], **found}).strip() == "2: fmul"
        assert os.stat(path).st_mode & 0o222 == 0
