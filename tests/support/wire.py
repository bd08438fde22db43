"""The server as a process, spoken to byte by byte."""

import json
import os
import subprocess

from tests.support.editor import SERVER_COMMAND


def framed(body):
    body = body if isinstance(body, bytes) else json.dumps({"jsonrpc": "2.0", **body}).encode()
    return b"Content-Length: %d\r\n\r\n%b" % (len(body), body)


class Wire:
    def __init__(self, command=SERVER_COMMAND, **env):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self.process = subprocess.Popen(command, env={**os.environ, **env}, **pipes)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with self.process:
            self.process.kill()

    def write(self, data):
        self.process.stdin.write(data)
        self.process.stdin.flush()

    def notify(self, method, params=None):
        self.write(framed({"method": method, "params": params}))

    def message(self):
        length = int(self.process.stdout.readline().split(b":")[1])
        self.process.stdout.readline()
        message = json.loads(self.process.stdout.read(length))
        json.dumps(message, ensure_ascii=False).encode()  # It raises for a lone surrogate.
        return message

    def response(self):
        while "method" in (message := self.message()):
            pass
        return message

    def ask(self, method, params=None):
        self.write(framed({"id": 1, "method": method, "params": params}))
        return self.response()

    def start(self, editor=None, capabilities=None, **more):
        options = {
            "processId": editor,
            "capabilities": capabilities or {},
            "initializationOptions": {"index": False},
            **more,
        }
        self.capabilities = self.ask("initialize", options)["result"]["capabilities"]
        self.notify("initialized", {})
        return self

    def open(self, uri):
        item = {"uri": uri, "languageId": "classfile", "version": 1, "text": ""}
        self.notify("textDocument/didOpen", {"textDocument": item})
