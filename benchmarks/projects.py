"""`--project` beside Maven, which only resolves the same classpaths."""

from collections.abc import Iterator

from benchmarks.measure import Command, compare
from benchmarks.product import Product
from benchmarks.table import Row, Target
from tools.compare_maven.maven import maven_command
from tools.compare_maven.real import DEBIAN
from tools.compare_maven.writing import coordinates, pom, use_repository, write

_LIBRARIES = ("org.apache.maven:maven-embedder:3.x", "org.apache.maven:maven-compat:3.x")


def project_rows(product: Product) -> Iterator[Row]:
    for count in (1, 100):
        top = product.scratch / f"reactor-{count}"
        names = [f"module{number}" for number in range(count)]
        write(top / "pom.xml", pom("bench:top:1", packaging="pom", modules={"module": names}))
        for number, name in enumerate(names):
            needed = [*_LIBRARIES, *([f"bench:{names[number // 2]}:1"] if number else [])]
            dependencies = {"dependency": [coordinates(each) for each in needed]}
            write(top / name / "pom.xml", pom(f"bench:{name}:1", dependencies=dependencies))
            (top / name / "target/classes").mkdir(parents=True)
        use_repository(top, DEBIAN)
        show = product.command("show", "--project", top, "org.apache.maven.Maven")
        ours, peer = compare([show, Command(maven_command([top]))], product.runs)
        modules = "1 module" if count == 1 else f"{count} modules"
        yield Row(f"`show --project` of a library's class, {modules}", ours, peer, Target(0.5))
