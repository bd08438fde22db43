"""From a keystroke in String's assembly text to its diagnostics."""

import random
import re
import statistics
import time
from collections.abc import Iterator

from benchmarks import corpus
from benchmarks.client import Client, class_uri
from benchmarks.measure import Cost
from benchmarks.product import Product
from benchmarks.table import Row, Target

_URI = f"{class_uri(corpus.IMAGE, corpus.STRING)}?view=assembly"
_PLACES = 20
_TYPED = "\n    iconst_1\n    pop"
"""On its way it is sound, then unknown to the assembler, then wrong to the verifier, then sound."""


def keystroke_rows(product: Product) -> Iterator[Row]:
    times: list[float] = []
    with Client(product.command("server"), index=False) as client:
        text: str = client.request("workspace/textDocumentContent", uri=_URI)["text"]
        document = {"uri": _URI, "languageId": "bytecode", "version": 0, "text": text}
        client.notify("textDocument/didOpen", textDocument=document)
        client.wait_for_diagnostics(_URI)
        lines = text.split("\n")
        loads = [number for number, line in enumerate(lines) if re.match(r"\s+[ai]load", line)]
        for line in sorted(random.Random(0).sample(loads, _PLACES), reverse=True):
            column = len(lines[line])
            for key in _TYPED:
                at = {"line": line, "character": column}
                client.diagnosed.clear()
                started = time.perf_counter()
                client.notify(
                    "textDocument/didChange",
                    textDocument={"uri": _URI, "version": len(times) + 1},
                    contentChanges=[{"range": {"start": at, "end": at}, "text": key}],
                )
                client.wait_for_diagnostics(_URI)
                times.append(time.perf_counter() - started)
                line, column = (line + 1, 0) if key == "\n" else (line, column + 1)
    cost = Cost(statistics.quantiles(times, n=20, method="inclusive")[-1])
    title = "A keystroke in String's assembly to diagnostics, 95th percentile"
    yield Row(title, cost, None, Target(seconds=0.1))
