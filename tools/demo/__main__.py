import asyncio
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from classfile.classpath.jdk import find_jdk
from tools.demo.sample import RUNTIME, make_sample
from tools.install_editors import NVIM, install

ROOT = Path(__file__).resolve().parents[2]

KEYS = "K explains, gd jumps, CTRL-O returns, :Classfile <Tab> has more, :qa quits"


def _neovim() -> str:
    """The user's own where it is new enough, else the one from PyPI."""
    own = shutil.which("nvim")
    if own:
        about = subprocess.run([own, "--version"], capture_output=True, text=True, check=False)
        version = re.search(r"v(\d+)\.(\d+)", about.stdout)
        if version and (int(version[1]), int(version[2])) >= (0, 11):
            return own
    install("neovim")
    return str(NVIM)


def _open_in_neovim(sample: Path, folder: Path) -> None:
    program = _neovim()
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    os.environ["CLASSFILE_PLUGIN"] = str(ROOT / "editors/neovim")
    os.chdir(folder)
    # --clean, because a plugin manager may reset the runtime path.
    plugin = ["--clean", "--cmd", "lua vim.opt.runtimepath:prepend(vim.env.CLASSFILE_PLUGIN)"]
    welcome = [
        r"call search(': invoke\a\+ \+\zs#') | normal! zz",
        "lua vim.diagnostic.config({ virtual_text = true })",
        f"let &winbar = '{KEYS}'",
    ]
    commands = [word for command in welcome for word in ("-c", command)]
    os.execv(program, [program, *plugin, *commands, str(sample.relative_to(folder))])


def main() -> None:
    folder = ROOT / "build/demo"
    sample = make_sample(folder)
    if find_jdk() is None:
        os.environ["JAVA_HOME"] = str(RUNTIME)
    if sys.stdin.isatty() and sys.stdout.isatty():
        _open_in_neovim(sample, folder)
    else:
        from tools.demo.transcript import print_transcript

        asyncio.run(print_transcript(sample))


if __name__ == "__main__":
    main()
