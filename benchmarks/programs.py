"""`check --reachable` on Maven, beside `jdeps -v` on the same jars."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks import corpus
from benchmarks.measure import Command, compare
from benchmarks.product import Product
from benchmarks.table import Row, Target

_LIB = Path("/usr/share/maven/lib")


def reachable_rows(product: Product) -> Iterator[Row]:
    jars = sorted(_LIB.glob("*.jar"))
    jdeps = [str(corpus.JDK / "bin" / "jdeps"), "-v", "--multi-release", "17", *map(str, jars)]
    options = ("-cp", f"{_LIB}/*", "--reachable", "--no-cache")
    own = [jar for jar in jars if jar.name.startswith("maven-")]
    commands = [product.command("check", *targets, *options) for targets in ([_LIB], own)]
    whole, reached, peer = compare([*commands, Command(jdeps)], product.runs)
    yield Row("`check --reachable` Maven's `lib`, no cache", whole, peer, Target(1))
    yield Row("The same, from Maven's own jars into the others", reached, peer, Target(1))
