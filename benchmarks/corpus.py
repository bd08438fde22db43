"""The real classes that are measured on. What has to be made is kept under build/."""

import itertools
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

JDK = Path(shutil.which("javac") or "javac").resolve().parents[1]
IMAGE = JDK / "lib" / "modules"
JARS = Path("/usr/share/java")
GUAVA = JARS / "guava.jar"
STRING = "java.base/java/lang/String.class"

_KEPT = Path(__file__).resolve().parents[1] / "build" / "benchmarks"


def java_base() -> Path:
    """The installed JDK's java.base as a jar, which every tool can read."""
    jar = _KEPT / f"{IMAGE.stat().st_mtime_ns}" / "java.base.jar"
    if not jar.exists():
        jar.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=jar.parent) as work:
            _jimage("extract", "--include", r"regex:/java\.base/.*\.class", "--dir", work)
            root = Path(work, "java.base")
            with zipfile.ZipFile(Path(work, jar.name), "w", zipfile.ZIP_DEFLATED) as archive:
                for path in sorted(root.rglob("*.class")):
                    archive.write(path, path.relative_to(root))
            Path(work, jar.name).rename(jar)
    return jar


def class_entries(jar: Path) -> list[str]:
    with zipfile.ZipFile(jar) as archive:
        return [name for name in archive.namelist() if name.endswith(".class")]


def largest_jdk_class() -> str:
    """Its entry in the image, such as `java.base/java/lang/String.class`."""
    module, sizes = "", []
    for words in map(str.split, _jimage("list", "--verbose").splitlines()):
        if words[:1] == ["Module:"]:
            module = words[1]
        elif len(words) == 4 and words[3].endswith(".class"):
            sizes.append((int(words[1]), f"{module}/{words[3]}"))
    return max(sizes)[1]


def many_jars(folder: Path, count: int) -> None:
    """Fill `folder` with the system's distinct jars, and with copies where those are too few."""
    distinct = sorted({path.resolve() for path in JARS.glob("*.jar") if path.exists()})
    folder.mkdir(parents=True)
    for number, jar in zip(range(count), itertools.cycle(distinct)):
        shutil.copyfile(jar, folder / f"{number:03}-{jar.name}")


def _jimage(*arguments: str) -> str:
    command = [str(JDK / "bin" / "jimage"), *arguments, str(IMAGE)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout
