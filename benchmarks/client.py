"""The least of an LSP client, so that what is timed is the server."""

import itertools
import json
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote

from benchmarks.measure import Command

_CAPABILITIES = {
    "window": {"workDoneProgress": True},
    "textDocument": {"hover": {"contentFormat": ["markdown"]}},
}


def class_uri(archive: Path, entry: str) -> str:
    return f"classfile://{quote(archive.as_posix())}!/{quote(entry)}"


class Client:
    """Starts a server and initialises it. Messages are read only while waiting for one."""

    def __init__(self, command: Command, folder: Path | None = None, **settings: object) -> None:
        self._process = subprocess.Popen(
            command.words, env=command.environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self.pid = self._process.pid
        self.answers: dict[int, dict[str, Any]] = {}
        self.progress: dict[object, str] = {}  # The last kind of report for each token.
        self.diagnosed: set[str] = set()
        self._ids = itertools.count()
        self.request(
            "initialize",
            processId=None,
            capabilities=_CAPABILITIES,
            workspaceFolders=[{"uri": folder.as_uri(), "name": folder.name}] if folder else None,
            initializationOptions=settings,
        )
        self.notify("initialized")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._process:
            self._process.terminate()

    def notify(self, method: str, **params: object) -> None:
        self._write(method=method, params=params)

    def send(self, method: str, **params: object) -> int:
        """Send a request; its answer will be in `answers` under the number given."""
        number = next(self._ids)
        self._write(id=number, method=method, params=params)
        return number

    def request(self, method: str, **params: object) -> Any:
        number = self.send(method, **params)
        self.wait_until(lambda: number in self.answers)
        answer = self.answers.pop(number)
        if "error" in answer:
            raise SystemExit(f"{method} failed: {answer['error']}")
        return answer["result"]

    def open(self, uri: str) -> list[str]:
        """Open a class as an editor does, and give its lines."""
        text: str = self.request("workspace/textDocumentContent", uri=uri)["text"]
        document = {"uri": uri, "languageId": "classfile", "version": 1, "text": ""}
        self.diagnosed.discard(uri)
        self.notify("textDocument/didOpen", textDocument=document)
        return text.split("\n")

    def wait_for_diagnostics(self, uri: str) -> None:
        self.wait_until(lambda: uri in self.diagnosed)

    def is_indexed(self) -> bool:
        return bool(self.progress) and all(kind == "end" for kind in self.progress.values())

    def wait_until(self, condition: Callable[[], bool]) -> None:
        while not condition():
            message = self._read()
            method, params = message.get("method"), message.get("params", {})
            if method is None:
                self.answers[message["id"]] = message
            elif "id" in message:
                self._write(id=message["id"], result=None)
            elif method == "$/progress":
                self.progress[params["token"]] = params["value"]["kind"]
            elif method == "textDocument/publishDiagnostics":
                self.diagnosed.add(params["uri"])

    def _write(self, **message: object) -> None:
        assert self._process.stdin is not None
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self._process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self._process.stdin.flush()

    def _read(self) -> dict[str, Any]:
        assert self._process.stdout is not None
        length = 0
        while header := self._process.stdout.readline().strip():
            if header.lower().startswith(b"content-length:"):
                length = int(header.partition(b":")[2])
        if not length:
            raise SystemExit("The server ended.")
        message: dict[str, Any] = json.loads(self._process.stdout.read(length))
        return message
