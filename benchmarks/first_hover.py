"""The first hover in a class at the format's limit, beside fetching that class's text."""

import statistics
import time
from collections.abc import Iterator

from benchmarks.client import Client
from benchmarks.measure import Cost
from benchmarks.product import Product
from benchmarks.shapes import SHAPES
from benchmarks.table import Row, Target


def first_hover_rows(product: Product) -> Iterator[Row]:
    shape = next(shape for shape in SHAPES if shape.title == "methods")
    path = product.scratch / "Many.class"
    path.write_bytes(bytes(shape.build(shape.limit)))
    uri = path.as_uri().replace("file:", "classfile:", 1)
    hovers, fetches = [], []
    for _ in range(product.runs):
        with Client(product.command("server"), index=False) as client:
            started = time.perf_counter()
            lines = client.open(uri)
            fetches.append(time.perf_counter() - started)
            line = next(at for at in range(len(lines) // 2, len(lines)) if ": return" in lines[at])
            position = {"line": line, "character": len(lines[line]) - 1}
            started = time.perf_counter()
            answer = client.request(
                "textDocument/hover", textDocument={"uri": uri}, position=position
            )
            hovers.append(time.perf_counter() - started)
            if answer is None:
                raise RuntimeError(f"there is no hover on line {line + 1} of {path}")
    ours, peer = Cost(statistics.median(hovers)), Cost(statistics.median(fetches))
    yield Row(f"First hover among {shape.limit:,} methods", ours, peer, Target(seconds=0.5))
