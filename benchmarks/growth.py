"""How time and memory grow: each input beside one a tenth of its size."""

import itertools
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks import corpus
from benchmarks.client import Client, class_uri
from benchmarks.measure import Cost, compare, resident_megabytes
from benchmarks.product import Product
from benchmarks.shapes import SHAPES, linked_class
from benchmarks.table import Row, Target

# Ten times the input may cost ten times as much, and half again for caches and noise.
# Quadratic work would come to a hundred.
_IN_STEP = Target(15, 15)
_FLAT = Target(memory_ratio=1.2)
_CLASSES_IN_JAR = 100_000
_DOCUMENTS = 5_000


def limit_rows(product: Product) -> Iterator[Row]:
    for shape in SHAPES:
        paths = [product.scratch / "Large.class", product.scratch / "Small.class"]
        for path, size in zip(paths, (shape.limit, shape.limit // 10), strict=True):
            path.write_bytes(bytes(shape.build(size)))
        for words in (["show"], ["show", "--bytes"], ["check"]):
            yield _row(product, words, paths, f"{shape.limit:,} {shape.title}")


def jar_rows(product: Product) -> Iterator[Row]:
    paths = [product.scratch / "large.jar", product.scratch / "small.jar"]
    for path, count in zip(paths, (_CLASSES_IN_JAR, _CLASSES_IN_JAR // 10), strict=True):
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as jar:
            for built in map(linked_class, range(count)):
                jar.writestr(f"{built.name}.class", bytes(built))
    title = f"{_CLASSES_IN_JAR:,} classes in a jar"
    yield _row(product, ["show"], paths, title)
    yield _row(product, ["check"], paths, title)
    large, small = compare([product.command("check", path) for path in paths], product.runs)
    yield Row(f"`check` again, {title}", large, small, _IN_STEP)


def document_rows(product: Product) -> Iterator[Row]:
    jar = corpus.java_base()
    sizes = []
    with Client(product.command("server"), index=False) as client:
        for entry in itertools.islice(corpus.class_entries(jar), _DOCUMENTS):
            document = {"uri": class_uri(jar, entry)}
            client.open(document["uri"])
            client.request("textDocument/documentSymbol", textDocument=document)
            client.wait_for_diagnostics(document["uri"])
            client.notify("textDocument/didClose", textDocument=document)
            sizes.append(resident_megabytes(client.pid))
    end, early = Cost(None, max(sizes)), Cost(None, max(sizes[: _DOCUMENTS // 10]))
    yield Row(f"Server, {_DOCUMENTS:,} classes opened and closed", end, early, _FLAT)


def _row(product: Product, words: list[str], paths: Sequence[Path], title: str) -> Row:
    commands = [product.command(*words, "--no-cache", path) for path in paths]
    large, small = compare(commands, product.runs)
    return Row(f"`{' '.join(words)}`, {title}", large, small, _IN_STEP)
