"""A real headless Neovim with the plugin on its runtime path, and nothing else set up."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from socket import AF_UNIX
from socket import socket as Socket

import pynvim

from tests.editors.waiting import PATIENCE, until
from tests.support.java import ROOT
from tools.install_editors import NVIM

PLUGIN = ROOT / "editors/neovim"


def _accepts_connections(path):
    """The socket's file is there a moment before Neovim listens on it."""
    with Socket(AF_UNIX) as probe:
        return probe.connect_ex(str(path)) == 0


class Neovim:
    def __init__(self, cwd, *arguments, before="", runtime_path="prepend"):
        """`before` is Lua that runs ahead of all plugins, as a user's init.lua does."""
        assert NVIM.exists(), "run `make editors` first"
        self._home = tempfile.TemporaryDirectory()
        socket = Path(self._home.name, "socket")
        environment = os.environ | {
            "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]),
            "XDG_STATE_HOME": self._home.name,
        }
        startup = [
            f"vim.opt.runtimepath:{runtime_path}([[{PLUGIN}]])",
            f"vim.g.classfile = {{ timeout = {PATIENCE * 1000} }}",
            before,
        ]
        options = ["--clean", "--headless", "--listen", socket, "--cmd", f"lua {' '.join(startup)}"]
        self._process = subprocess.Popen(
            [NVIM, *options, *arguments], cwd=cwd, env=environment, stdin=subprocess.DEVNULL
        )
        until(lambda: _accepts_connections(socket))
        self.nvim = pynvim.attach("socket", path=str(socket))
        self.until(lambda: self.nvim.vvars["vim_did_enter"])

    def close(self):
        self.nvim.close()
        self._process.terminate()
        self._process.wait()
        self._home.cleanup()

    def command(self, text):
        self.nvim.command(text)

    def edit(self, path):
        self.command(f"edit {self.nvim.call('fnameescape', str(path))}")

    def keys(self, keys):
        self.nvim.feedkeys(self.nvim.replace_termcodes(keys), "tx")

    def lua(self, expression, *arguments):
        return self.nvim.exec_lua(f"return {expression}", *arguments)

    def until(self, condition):
        return until(condition, lambda: f"in {self.name}, at {self.line!r}\n{self.messages}")

    @property
    def name(self):
        return self.nvim.current.buffer.name

    @property
    def line(self):
        return self.nvim.current.line

    @property
    def text(self):
        return "\n".join(self.nvim.current.buffer[:])

    @property
    def messages(self):
        return self.nvim.call("execute", "messages").strip()

    def go_to(self, pattern):
        """Put the cursor at the first match of a Vim pattern."""
        self.nvim.call("cursor", 1, 1)
        assert self.nvim.call("search", pattern, "cW"), f"no {pattern} in\n{self.text}"

    def hover(self):
        """Press K, and give the text of the window that opens."""
        self.keys("K")
        window = self.until(lambda: self.lua("vim.b.lsp_floating_preview"))
        text = self.lua("vim.fn.getbufline(vim.fn.winbufnr(...), 1, '$')", window)
        self.lua("vim.api.nvim_win_close(..., true)", window)
        return "\n".join(text)

    def errors(self):
        """The line that each error is on, with its rule."""
        found = self.lua("vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })")
        lines = self.nvim.current.buffer[:]
        return [(lines[error["lnum"]].strip(), error["code"]) for error in found]

    def hints(self, line):
        """The inlay hints on the first line that matches."""
        self.go_to(line)
        row = self.nvim.current.window.cursor[0] - 1
        hints = [found["inlay_hint"] for found in self.lua("vim.lsp.inlay_hint.get({ bufnr = 0 })")]
        return [hint["label"] for hint in hints if hint["position"]["line"] == row]
