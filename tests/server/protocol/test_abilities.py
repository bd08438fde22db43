"""Clients that know more than lsprotocol does, and clients that can do less than most."""

import pytest

from tests.support.archives import write_classes
from tests.support.builder import Class
from tests.support.editor import uri_of
from tests.support.java import compiled
from tests.support.wire import Wire

FROM_THE_FUTURE = {
    "general": {"positionEncodings": ["utf-64", "utf-8"]},
    "workspace": {"symbol": {"symbolKind": {"valueSet": [5, 27]}, "tagSupport": {"valueSet": [2]}}},
    "textDocument": {
        "hover": {"contentFormat": ["asciidoc", "markdown"]},
        "publishDiagnostics": {"tagSupport": {"valueSet": [1, 2, 3]}},
        "completion": {"completionItemKind": {"valueSet": [99]}, "insertTextMode": 7},
        "documentSymbol": {"symbolKind": {"valueSet": [5, 6, 13, 27]}},
    },
}
LIGHT = "enum Light { RED }"
HEADING = {"line": 4, "character": 14}


@pytest.fixture(scope="module")
def bare():
    with Wire() as wire:
        yield wire.start()


def about(path):
    return {"textDocument": {"uri": uri_of(path)}}


def test_unknown_values_of_enumerations_are_passed_over():
    with Wire() as wire:
        wire.start(capabilities=FROM_THE_FUTURE, trace="compact")
        assert wire.capabilities["positionEncoding"] == "utf-8"
        hover = wire.ask("textDocument/hover", about(compiled(LIGHT)) | {"position": HEADING})
        assert hover["result"]["contents"]["kind"] == "markdown"
        symbols = wire.ask("textDocument/documentSymbol", about(compiled(LIGHT)))["result"]
        assert {symbol["kind"] for symbol in symbols} == {5, 6, 13}
        found = wire.ask("workspace/symbol", {"query": "Runnable"})["result"]
        assert {symbol["kind"] for symbol in found} == {5}


def test_hover_is_plain_text_for_a_client_without_markdown(bare):
    hover = bare.ask("textDocument/hover", about(compiled(LIGHT)) | {"position": HEADING})["result"]
    assert hover["contents"]["kind"] == "plaintext"
    text = hover["contents"]["value"]
    assert "Light" in text and not {"`", "*"} & set(text) and "](" not in text


def test_symbols_are_flat_and_of_the_first_kinds(bare):
    symbols = bare.ask("textDocument/documentSymbol", about(compiled(LIGHT)))["result"]
    red = next(symbol for symbol in symbols if symbol["name"] == "RED")
    assert (red["kind"], red["containerName"], "location" in red) == (14, "Light", True)
    assert max(symbol["kind"] for symbol in symbols) <= 18


def test_related_information_goes_into_the_message(bare, tmp_path):
    broken = Class("A")
    broken.method("m", "()V", "iconst_0", "goto end", "end:", ".same", "return")
    (tmp_path / "A.class").write_bytes(bytes(broken))
    bare.open(uri_of(tmp_path / "A.class"))
    [found] = bare.message()["params"]["diagnostics"]
    assert "relatedInformation" not in found and "\nLine " in found["message"]


@pytest.mark.parametrize("with_folders", [True, False])
def test_the_root_does_not_come_back_when_the_last_folder_goes(tmp_path, with_folders):
    write_classes(tmp_path / "out", "OnlyInTheRoot")
    folder = {"uri": tmp_path.as_uri(), "name": "root"}
    with Wire() as wire:
        wire.start(rootUri=folder["uri"], workspaceFolders=[folder] if with_folders else None)
        query = "classfile/findClasses", {"query": "OnlyInTheRoot"}
        assert len(wire.ask(*query)["result"]["classes"]) == 1
        event = {"added": [], "removed": [folder]}
        wire.notify("workspace/didChangeWorkspaceFolders", {"event": event})
        assert wire.ask(*query)["result"]["classes"] == []
