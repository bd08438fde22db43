"""The classes that are mutated: Debian's jars, a module of the JDK, and our own samples."""

import hashlib
import shutil
import subprocess
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path

_JARS = Path("/usr/share/java")
_LIBRARIES = (
    "guava",
    "commons-lang3",
    "commons-io",
    "asm-all",
    "groovy-all",
    "clojure",
    "scala-library",
)
_SAMPLES = Path(__file__).with_name("samples")
_BUILT = _SAMPLES.parents[2] / "build" / "corpus"
_LARGEST_SEED = 16_000


class Source:
    """A jar. Its classes are the seeds, and it is their classpath."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._archive = zipfile.ZipFile(path)
        self.entries = sorted(
            entry.filename
            for entry in self._archive.infolist()
            if entry.filename.endswith(".class")
            and not entry.filename.startswith("META-INF/")
            and entry.file_size <= _LARGEST_SEED
        )

    def read(self, entry: str) -> bytes:
        return self._archive.read(entry)


def usual_jars(quick: bool = False) -> list[Path]:
    """With `quick`, only those that take little time to make."""
    jars = [_JARS / f"{name}.jar" for name in _LIBRARIES]
    jars.append(_compiled("new", "javac", "-g", "-parameters"))
    jars.append(_compiled("old", "ecj", "-nowarn", "-g", "-source", "1.3", "-target", "1.1"))
    if not quick:
        jars.append(_compiled("old", "ecj", "-nowarn", "-source", "1.4", "-target", "1.4"))
        jars.append(
            _compiled(
                "old", "ecj", "-proc:none", "-nowarn", "-g", "-source", "1.6", "-target", "1.6"
            )
        )
        jars.append(_jdk_module("jdk.compiler"))
    return jars


def _compiled(sample: str, *command: str) -> Path:
    sources = sorted((_SAMPLES / sample).rglob("*.java"))
    key = repr(([path.read_bytes() for path in sources], command)).encode()

    def compile_into(folder: Path) -> None:
        subprocess.run([*command, "-d", str(folder), *map(str, sources)], check=True)

    return _kept_jar(f"{command[0]}-{hashlib.sha256(key).hexdigest()[:8]}", compile_into)


def _jdk_module(name: str) -> Path:
    """Real code with nests and records, from a module that the oracle's runtime lacks."""
    jdk = Path(shutil.which("javac") or "javac").resolve().parents[1]

    def extract_into(folder: Path) -> None:
        with zipfile.ZipFile(jdk / "jmods" / f"{name}.jmod") as jmod:
            for entry in jmod.infolist():
                if entry.filename.startswith("classes/"):
                    entry.filename = entry.filename.removeprefix("classes/")
                    jmod.extract(entry, folder)

    return _kept_jar(name, extract_into)


def _kept_jar(name: str, fill: Callable[[Path], None]) -> Path:
    jar = _BUILT / f"{name}.jar"
    if not jar.exists():
        _BUILT.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=_BUILT) as work:
            folder = Path(work, "classes")
            fill(folder)
            Path(shutil.make_archive(str(folder), "zip", folder)).replace(jar)
    return jar
