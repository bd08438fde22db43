"""A real Emacs with eglot, set up with the lines of docs/editors.md and nothing else."""

import base64
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.editors.project import CLASS, INNER, make_project, with_imul_as_fmul
from tests.editors.waiting import until
from tests.support import cli
from tests.support.java import ROOT

PAGE = (ROOT / "docs/editors.md").read_text(encoding="utf-8")


class Emacs:
    def __init__(self, socket):
        self.client = ["emacsclient", "--socket-name", str(socket)]

    def eval(self, *forms):
        """The last form's value, in the selected window's buffer."""
        body = f"(with-current-buffer (window-buffer) {' '.join(forms)})"
        program = f"(base64-encode-string (encode-coding-string (json-encode {body}) 'utf-8) t)"
        done = subprocess.run(
            [*self.client, "--eval", program], capture_output=True, text=True, check=False
        )
        assert done.returncode == 0, done.stderr
        return json.loads(base64.b64decode(done.stdout))

    def wait_for_eglot(self):
        # eglot connects after the user's next command.
        until(lambda: self.eval("(run-hooks 'post-command-hook)", "(and (eglot-managed-p) t)"))

    def go_to(self, pattern):
        self.eval(f"(goto-char (point-min)) (re-search-forward {json.dumps(pattern)})")

    @property
    def line(self):
        return self.eval("(buffer-substring (line-beginning-position) (line-end-position))")

    def diagnostics(self):
        """The line of each, and its text."""
        line = "(save-excursion (goto-char (flymake-diagnostic-beg d)) (thing-at-point 'line))"
        each = f"(lambda (d) (vector {line} (flymake-diagnostic-text d)))"
        return self.eval(f"(mapcar {each} (flymake-diagnostics))")


@pytest.fixture(scope="module")
def emacs(tmp_path_factory):
    home = tmp_path_factory.mktemp("emacs")
    (home / ".emacs").write_text(PAGE.split("```elisp\n")[1].split("```")[0] + "(require 'json)\n")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    command = ["emacs", f"--fg-daemon={home / 'socket'}"]
    with subprocess.Popen(
        command, cwd=home, env=cli.environment(HOME=str(home), PATH=path)
    ) as process:
        until((home / "socket").exists)
        yield Emacs(home / "socket")
        process.kill()


@pytest.fixture
def project(tmp_path):
    return make_project(tmp_path)


def test_hover_definition_and_references_lead_from_file_to_file(emacs, project):
    done = cli.classfile("open", CLASS, cwd=project, VISUAL=" ".join([*emacs.client, "--no-wait"]))
    assert (done.returncode, done.stderr) == (0, "")
    emacs.wait_for_eglot()
    assert emacs.eval("buffer-read-only") is True

    emacs.go_to(r"// Method lib/Library\.a")
    emacs.eval("(eglot-hover-eldoc-function (lambda (text &rest _) (setq hovered text)))")
    hover = until(lambda: emacs.eval("(bound-and-true-p hovered)"))
    assert "int lib.Library.answer()" in hover and "`" not in hover

    emacs.eval('(xref-find-definitions "answer")')
    assert emacs.line == "  public static int answer();"
    emacs.wait_for_eglot()
    summaries = emacs.eval(
        "(mapcar #'xref-item-summary (xref-backend-references 'eglot \"answer\"))"
    )
    assert any("invokestatic" in summary for summary in summaries)
    assert (
        emacs.eval("(length (apply #'append (hash-table-values eglot--servers-by-project)))") == 1
    )

    emacs.go_to(r"// Method java/lang/Obj")
    emacs.eval('(xref-find-definitions "Object")')
    assert emacs.line == "public class java.lang.Object"


def test_text_and_diagnostics_follow_the_class(emacs, project):
    emacs.eval(f"(classfile-open {json.dumps(str(project / INNER))}) nil")
    emacs.wait_for_eglot()
    (project / INNER).write_bytes(with_imul_as_fmul((project / INNER).read_bytes()))
    until(lambda: "2: fmul" in emacs.eval("(buffer-string)"))
    # Flymake waits for the user to be idle, which no daemon without a frame is.
    [(line, text)] = until(lambda: emacs.eval("(flymake-start) t") and emacs.diagnostics())
    assert line.strip() == "2: fmul" and "VerifyError" in text
