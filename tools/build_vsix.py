"""Build the VS Code extension, with the server and its dependencies inside, into dist/.

It needs only Python with pip, and Node.js with npm:  python tools/build_vsix.py
"""

import argparse
import json
import os
import runpy
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CLIENT = ROOT / "editors/vscode"
VERSION: str = runpy.run_path(str(ROOT / "parser/classfile/version.py"))["VERSION"]

_PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]


def _run(command: list[str], folder: Path = ROOT) -> None:
    program = shutil.which(command[0])  # On Windows, npm is npm.cmd.
    if program is None:
        sys.exit(f"{command[0]} is needed to build the extension, and is not on PATH")
    done = subprocess.run(
        [program, *command[1:]],
        cwd=folder,
        capture_output=True,
        text=True,
        errors="replace",
        check=False,
    )
    if done.returncode:
        sys.exit(done.stdout + done.stderr)


def _copy_server(bundle: Path) -> None:
    built = shutil.ignore_patterns("__pycache__", "*.so", "*.pyd")
    for package in (ROOT / "parser/classfile", ROOT / "server/classfile_lsp"):
        shutil.copytree(package, bundle / package.name, ignore=built)
    shutil.copy(CLIENT / "launch.py", bundle)
    wanted = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    # Pure Python, for the oldest that the extension accepts, whichever builds it.
    anywhere = ["--only-binary", ":all:", "--platform", "any", "--python-version", "3.11"]
    _run([*_PIP, "install", "--no-compile", "--target", str(bundle), *anywhere, *wanted])
    shutil.rmtree(bundle / "bin", ignore_errors=True)


def _copy_compiled(wheel: Path, bundle: Path) -> None:
    """The library again, whole, so that a Python which cannot load it need see none of it."""
    with zipfile.ZipFile(wheel) as archive:
        names = [name for name in archive.namelist() if not name.startswith("classfile_lsp")]
        if any(name.endswith((".so", ".pyd")) for name in names):
            archive.extractall(bundle / "compiled", names)
        else:
            print("There is no C compiler, so the extension will run uncompiled.", file=sys.stderr)


def _compile(folder: Path) -> Path:
    print(
        "Compiling the server, which takes some minutes; --pure leaves that out.", file=sys.stderr
    )
    _run([*_PIP, "wheel", "--no-deps", "--wheel-dir", str(folder), str(ROOT)])
    return next(folder.glob("*.whl"))


def _copy_client(stage: Path) -> None:
    receipt = CLIENT / "node_modules/.package-lock.json"
    if not receipt.exists() or os.path.getmtime(receipt) < os.path.getmtime(
        CLIENT / "package-lock.json"
    ):
        _run(["npm", "ci", "--loglevel=error"], CLIENT)
    _run(["node", "bundle.mjs", str(stage)], CLIENT)
    shutil.copytree(CLIENT / "syntaxes", stage / "syntaxes")
    shutil.copy(CLIENT / "README.md", stage)
    manifest = json.loads((CLIENT / "package.json").read_text("utf-8"))
    manifest["version"] = VERSION
    (stage / "package.json").write_text(json.dumps(manifest, indent=2))
    # The stage holds only what ships; vsce warns unless this file says so.
    (stage / ".vscodeignore").write_text(".vscodeignore\n")


def build(folder: Path, wheel: Path | None = None) -> Path:
    """Write the package into `folder`, with the compiled modules of `wheel`, and give its path."""
    folder.mkdir(parents=True, exist_ok=True)
    vsix = folder.resolve() / f"classfile-lsp-{VERSION}.vsix"
    with tempfile.TemporaryDirectory() as stage:
        _copy_client(Path(stage))
        _copy_server(Path(stage, "server"))
        if wheel is not None:
            _copy_compiled(wheel, Path(stage, "server"))
        vsce = ["node", str(CLIENT / "node_modules/@vscode/vsce/vsce"), "package"]
        options = ["--no-dependencies", "--skip-license", "--allow-missing-repository"]
        _run([*vsce, *options, "--out", str(vsix)], Path(stage))
    return vsix


def main() -> None:
    parser = argparse.ArgumentParser(description="Build the VS Code extension into dist/.")
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--pure", action="store_true", help="leave out the compiled modules")
    form.add_argument("--wheel", type=Path, help="take them from this wheel of the same source")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        wheel = None if args.pure else args.wheel or _compile(Path(scratch))
        print(build(ROOT / "dist", wheel).relative_to(ROOT))


if __name__ == "__main__":
    main()
