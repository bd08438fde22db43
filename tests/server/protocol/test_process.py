"""The server as a process, spoken to byte by byte: bad messages, cancellation, and its end."""

import os
import subprocess
import sys
import zipfile

import psutil
import pytest

from tests.server.samples import shop
from tests.support.builder import Class
from tests.support.editor import PATIENCE, uri_of
from tests.support.java import GUAVA
from tests.support.wire import Wire, framed


def place(line=4, character=15):
    return {
        "textDocument": {"uri": uri_of(shop())},
        "position": {"line": line, "character": character},
    }


@pytest.fixture(scope="module")
def wire():
    with Wire() as wire:
        yield wire.start()


def test_the_server_offers_the_text_of_classes(wire):
    assert wire.capabilities["workspace"]["textDocumentContent"] == {"schemes": ["classfile"]}
    assert wire.capabilities["positionEncoding"] == "utf-16"


@pytest.mark.parametrize(
    ("data", "code", "request_id"),
    [
        (framed(b"{not json"), -32700, None),
        (framed(b""), -32700, None),
        (framed(b"\xff\xfe"), -32700, None),
        (framed(b"[" * 100_000), -32700, None),
        (framed(b"[1]"), -32600, None),
        (framed(b'{"id": 7, "method": "shutdown"}'), -32600, 7),
        (framed({"id": 7, "method": 5}), -32600, 7),
        (framed({"id": "x", "method": "no/such"}), -32601, "x"),
        (framed({"id": 7, "method": "textDocument/hover"}), -32602, 7),
        (framed({"id": 7, "method": "textDocument/hover", "params": place(line=-1)}), -32602, 7),
        (framed({"id": 7, "method": "classfile/otherView", "params": {"position": 1}}), -32602, 7),
        (framed({"id": 7, "method": "classfile/otherView"}), -32602, 7),
        (framed({"id": 7, "method": "initialize", "params": {"capabilities": {}}}), -32600, 7),
        (
            framed(
                {"id": 7, "method": "workspace/textDocumentContent", "params": {"uri": "\ud800"}}
            ),
            -32803,
            7,
        ),
        (b"Content-Length: 2\r\n\r\n{not all of it}", -32700, None),
        (b"noise\r\n\r\nContent-Length: 99999999999999\r\n\r\n" + framed(b"0"), -32600, None),
    ],
    ids=range(16),
)
def test_a_malformed_message_is_refused_and_the_next_is_answered(wire, data, code, request_id):
    wire.write(data)
    refusal = wire.response()
    assert (refusal["error"]["code"], refusal["id"]) == (code, request_id)
    assert "demo.Shop" in wire.ask("textDocument/hover", place())["result"]["contents"]["value"]


def test_odd_notifications_and_responses_are_let_pass(wire):
    wire.notify("textDocument/didOpen", {"textDocument": 1})
    wire.notify("textDocument/didClose", {"textDocument": {"uri": "file:///never/opened.class"}})
    wire.notify("$/cancelRequest", {"id": 404})
    wire.notify("$/cancelRequest")
    wire.notify("no/such", [1])
    wire.write(framed({"id": "unasked", "result": None}))
    assert wire.ask("textDocument/hover", place(line=2**31 - 1))["result"] is None


def test_a_cancelled_request_is_answered_as_cancelled(wire):
    slow = {"textDocument": {"uri": uri_of(GUAVA, "com/google/common/collect/Maps.class")}}
    request = framed({"id": 9, "method": "textDocument/semanticTokens/full", "params": slow})
    wire.write(request + framed({"method": "$/cancelRequest", "params": {"id": 9}}))
    assert wire.response()["error"]["code"] == -32800


@pytest.mark.posix
def test_a_name_that_is_not_utf_8_breaks_no_json(wire, tmp_path):
    path = tmp_path / os.fsdecode(b"\xff.class")
    assert (
        "\ufffd.class: no such"
        in wire.ask("workspace/textDocumentContent", {"uri": path.as_uri()})["error"]["message"]
    )
    path.write_bytes(bytes(Class("\ud800")))
    text = wire.ask("workspace/textDocumentContent", {"uri": path.as_uri()})["result"]["text"]
    assert "public class \\ud800" in text


FAULTY_SERVER = """
import classfile_lsp.features.folding as folding
from classfile_lsp.server import serve
folding.folding = lambda session, params: print("stray output") or 1 / 0
serve()
"""


def test_a_failing_handler_costs_only_its_request():
    with Wire([sys.executable, "-u", "-c", FAULTY_SERVER]) as wire:
        assert wire.ask("textDocument/hover", place())["error"]["code"] == -32002
        error = wire.start().ask("textDocument/foldingRange", place())["error"]
        assert (error["code"], "ZeroDivisionError" in error["message"]) == (-32603, True)
        last = {"id": 2, "method": "textDocument/hover", "params": place()}
        wire.write(framed(last) + framed({"id": 3, "method": "shutdown", "params": {}}))
        assert [wire.response()["id"] for _ in range(2)] == [2, 3]
        assert wire.ask("textDocument/hover", place())["error"]["code"] == -32600
        wire.notify("exit")
        assert wire.process.wait(PATIENCE) == 0


def test_no_process_is_left_when_the_input_closes_during_work(tmp_path):
    with Wire(CLASSFILE_CACHE_DIR=str(tmp_path)) as wire:
        wire.start().write(
            framed({"id": 2, "method": "classfile/check", "params": {"uri": uri_of(GUAVA)}})
        )
        server = psutil.Process(wire.process.pid)
        while not (workers := server.children(recursive=True)):
            assert wire.ask("textDocument/hover", place())["id"] == 1
        wire.process.stdin.close()
        assert wire.process.wait(PATIENCE) == 1
        _, alive = psutil.wait_procs(workers, timeout=PATIENCE)
        assert [each for each in alive if each.status() != psutil.STATUS_ZOMBIE] == []


@pytest.mark.posix
def test_the_server_ends_with_its_editor_even_if_the_input_stays_open():
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as editor, Wire() as wire:
        wire.start(editor.pid).ask("textDocument/hover", place())
        editor.kill()
        editor.wait()
        assert wire.process.wait(PATIENCE) == 1


def test_opening_and_closing_leaves_the_memory_flat(wire, tmp_path):
    with zipfile.ZipFile(tmp_path / "many.jar", "w") as jar:
        for number in range(300):
            a = Class(f"A{number}")
            a.string(
                f"{number:03}" * 20_000
            )  # Whatever kept a closed class would keep 200 KB of it.
            jar.writestr(f"A{number}.class", bytes(a))

    def visit(numbers):
        for number in numbers:
            uri = uri_of(tmp_path / "many.jar", f"A{number}.class")
            wire.open(uri)
            while wire.message().get("params", {}).get("uri") != uri:
                pass
            wire.notify("textDocument/didClose", {"textDocument": {"uri": uri}})
        return psutil.Process(wire.process.pid).memory_info().rss

    warm = visit(range(50))
    assert visit(range(50, 300)) - warm < 8 << 20
