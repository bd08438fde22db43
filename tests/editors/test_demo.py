import asyncio
import os
import pty
import re
import select
import subprocess
import sys

import pytest

from tests.editors.waiting import until
from tests.support.java import ROOT
from tools.demo.sample import make_sample
from tools.demo.transcript import print_transcript


@pytest.mark.parametrize("name", ["Greeter", "NameCallback"], ids=["with javac", "without"])
def test_with_no_terminal_it_prints_a_talk_with_the_server(tmp_path, monkeypatch, capsys, name):
    if name == "NameCallback":
        monkeypatch.setenv("PATH", "")
    asyncio.run(print_transcript(make_sample(tmp_path)))
    _, listing, hover, definition, diagnostic = capsys.readouterr().out.split("\n==== ")
    assert re.search(rf"public class [\w.]*{name}", listing)
    assert "java.lang.Object" in hover
    assert "#1 = Methodref" in definition
    assert ": ireturn\nerror: " in diagnostic


def test_on_a_terminal_it_opens_neovim(tmp_path):
    ours, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm-256color", "XDG_STATE_HOME": str(tmp_path)}
    streams = {"stdin": theirs, "stdout": theirs, "stderr": theirs}
    demo = subprocess.Popen(
        [sys.executable, "-m", "tools.demo"], cwd=ROOT, env=environment, **streams
    )
    screen = bytearray()

    def shows(text):
        while select.select([ours], [], [], 0)[0]:
            screen.extend(os.read(ours, 65536))
        return text in screen

    try:
        until(lambda: shows(b"invokespecial") and shows(b"K explains"), lambda: screen)
        os.write(ours, b":qa\r")
        until(lambda: shows(b"") and demo.poll() is not None, lambda: screen)
        assert demo.returncode == 0
    finally:
        demo.kill()
        os.close(ours)
        os.close(theirs)
