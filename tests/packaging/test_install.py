"""The package as a user installs it. `make test` also covers the compiled wheel."""

import json
import os
import shutil
import subprocess
import sys

from tests.support.java import ROOT, compiled


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_it_installs_from_a_git_url_without_a_compiler_and_runs_elsewhere(tmp_path):
    repository, venv = tmp_path / "repository", tmp_path / "venv"
    for name in ("parser", "server"):
        leftovers = shutil.ignore_patterns("__pycache__", "*.egg-info")
        shutil.copytree(ROOT / name, repository / name, ignore=leftovers)
    for name in ("pyproject.toml", "setup.py", "README.md"):
        shutil.copy(ROOT / name, repository)
    run("git", "init", "-q", cwd=repository)
    run("git", "add", ".", cwd=repository)
    identity = ["-c", "user.name=test", "-c", "user.email=test@localhost"]
    run("git", *identity, "commit", "-qm", "Copy", cwd=repository)

    run(sys.executable, "-m", "venv", venv)
    no_compiler = os.environ | {"CC": "/nonexistent/cc"}
    run(venv / "bin/pip", "install", f"git+{repository.as_uri()}", env=no_compiler)
    shutil.rmtree(repository)

    assert not list(venv.glob("lib/*/site-packages/classfile/**/*.so"))
    sample = compiled("class Installed {}")
    assert "\nclass Installed\n" in run(venv / "bin/classfile", "show", sample, cwd=tmp_path)
    report = run(venv / "bin/classfile", "check", "--format", "json", sample, cwd=tmp_path)
    assert json.loads(report) == {"classes": 1, "findings": []}
