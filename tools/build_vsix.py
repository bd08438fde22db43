"""Build the VS Code extension, with the server and its dependencies inside, into dist/.

python -m tools.build_vsix
"""

import json
import shutil
import subprocess
import sys
import tempfile
import tomllib
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement

import classfile

ROOT = Path(__file__).resolve().parents[1]
CLIENT = ROOT / "editors/vscode"

# Dependencies are chosen for the oldest Python that the extension accepts, whichever builds it.
OLDEST_PYTHON = {"python_version": "3.11", "python_full_version": "3.11.0", "extra": ""}


def _dependencies() -> list[metadata.Distribution]:
    """The installed distributions that the server needs: the versions that the tests ran with."""
    wanted = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    found: dict[str, metadata.Distribution] = {}
    while wanted:
        requirement = Requirement(wanted.pop())
        if requirement.marker is None or requirement.marker.evaluate(OLDEST_PYTHON):
            distribution = metadata.distribution(requirement.name)
            if distribution.name not in found:
                found[distribution.name] = distribution
                wanted += distribution.requires or []
    return list(found.values())


def _copy_distribution(distribution: metadata.Distribution, bundle: Path) -> None:
    if "-none-any" not in (distribution.read_text("WHEEL") or ""):
        sys.exit(f"{distribution.name} is not pure Python, so it cannot go into the extension")
    for file in distribution.files or []:
        if file.suffix != ".pyc" and ".." not in file.parts:
            (bundle / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file.locate(), bundle / file)


def _copy_server(bundle: Path) -> None:
    built = shutil.ignore_patterns("__pycache__", "*.so", "*.pyd")
    for package in (ROOT / "parser/classfile", ROOT / "server/classfile_lsp"):
        shutil.copytree(package, bundle / package.name, ignore=built)
    shutil.copy(CLIENT / "launch.py", bundle)
    for distribution in _dependencies():
        _copy_distribution(distribution, bundle)


def _copy_client(stage: Path) -> None:
    subprocess.run(["node", "bundle.mjs", stage], cwd=CLIENT, check=True)
    shutil.copytree(CLIENT / "syntaxes", stage / "syntaxes")
    shutil.copy(CLIENT / "README.md", stage)
    manifest = json.loads((CLIENT / "package.json").read_text("utf-8"))
    manifest["version"] = classfile.__version__
    (stage / "package.json").write_text(json.dumps(manifest, indent=2))
    # The stage holds only what ships; vsce warns unless this file says so.
    (stage / ".vscodeignore").write_text(".vscodeignore\n")


def build(folder: Path) -> Path:
    """Write the package into `folder` and give its path."""
    folder.mkdir(parents=True, exist_ok=True)
    vsix = folder.resolve() / f"classfile-lsp-{classfile.__version__}.vsix"
    with tempfile.TemporaryDirectory() as stage:
        _copy_client(Path(stage))
        _copy_server(Path(stage, "server"))
        vsce = ["node", str(CLIENT / "node_modules/@vscode/vsce/vsce"), "package"]
        options = ["--no-dependencies", "--skip-license", "--allow-missing-repository"]
        command = [*vsce, *options, "--out", str(vsix)]
        done = subprocess.run(command, cwd=stage, capture_output=True, text=True, check=False)
        if done.returncode:
            sys.exit(done.stdout + done.stderr)
    return vsix


if __name__ == "__main__":
    print(build(ROOT / "dist").relative_to(ROOT))
