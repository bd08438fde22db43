"""`fix` and `assemble` on Guava, beside ASM's COMPUTE_FRAMES."""

import os
import subprocess
from collections.abc import Iterator
from pathlib import Path

from benchmarks import corpus
from benchmarks.measure import Command, compare
from benchmarks.product import Product
from benchmarks.table import Row, Target

_ASM = corpus.JARS / "asm.jar"


def assembling_rows(product: Product) -> Iterator[Row]:
    scratch, tools = product.scratch, corpus.JDK / "bin"
    source = Path(__file__).with_name("Frames.java")
    subprocess.run([tools / "javac", "-cp", _ASM, "-d", scratch, source], check=True)
    # ASM merges types by loading them, so it needs the intact jar.
    classpath = os.pathsep.join(map(str, (scratch, _ASM, corpus.GUAVA)))
    frames = [str(tools / "java"), "-cp", classpath, "Frames"]
    stripped, text = scratch / "frameless.jar", scratch / "guava.bytecode"
    subprocess.run([*frames, "strip", corpus.GUAVA, stripped], check=True)
    with text.open("wb") as file:
        show = product.command("show", "--assembly", corpus.GUAVA)
        subprocess.run(show.words, env=show.environment, stdout=file, check=True)

    commands = [
        product.command("fix", stripped, "-o", scratch / "fixed.jar"),
        product.command("assemble", text, "-d", scratch / "assembled"),
        Command([*frames, "compute", str(stripped), str(scratch / "computed.jar")]),
    ]
    fixing, assembling, peer = compare(commands, product.runs)
    yield Row("`fix` Guava, with its frames removed", fixing, peer, Target(2))
    yield Row("`assemble` Guava's text", assembling, peer, Target(4))
