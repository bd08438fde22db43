"""The server's start, its answers to hover and definition, and references over 200 jars."""

import itertools
import random
import re
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks import corpus
from benchmarks.client import Client, class_uri
from benchmarks.measure import Command, Cost, sampling_memory
from benchmarks.product import Product
from benchmarks.table import Row, Target

_EMPTY_SERVER = Command([sys.executable, str(Path(__file__).with_name("empty_server.py"))])
_STRING = class_uri(corpus.IMAGE, corpus.STRING)
# The largest class is mostly character tables. This one is large in code, and names many others.
_ATTR = class_uri(corpus.IMAGE, "jdk.compiler/com/sun/tools/javac/comp/Attr.class")
_STARTS_A_RUN = 5  # A start is short, and varies by a third.
_REQUESTS = 1000
_JARS = 200
_PAUSE_WHILE_BUSY = 0.01  # Requests sent back to back would starve the work that they run beside.

# The cursor goes to the end of each match.
_POOL_INDEX = r"#(?=\d)"
_MEMBER_NAME = r"// (?:Field|\w*Method) (?:[\w/$]+\.)?"

_Position = dict[str, int]


def start_rows(product: Product) -> Iterator[Row]:
    ours, peer = [], []
    for _ in range(product.runs * _STARTS_A_RUN + 1):
        started = time.perf_counter()
        with Client(product.command("server")) as client:
            client.request("workspace/textDocumentContent", uri=_STRING)
            ours.append(time.perf_counter() - started)
        started = time.perf_counter()
        with Client(_EMPTY_SERVER):
            peer.append(time.perf_counter() - started)
    costs = (Cost(statistics.median(times[1:])) for times in (ours, peer))
    yield Row("Server start to String's text", next(costs), next(costs), Target(1.3))


def hover_rows(product: Product) -> Iterator[Row]:
    uri = class_uri(corpus.IMAGE, corpus.largest_jdk_class())
    with Client(product.command("server"), index=False) as client, Client(_EMPTY_SERVER) as empty:
        positions = _sample(client.open(uri), _POOL_INDEX)
        names = _sample(client.open(_ATTR), _MEMBER_NAME)
        for place, document, sample in (
            ("a pool index", uri, positions),
            ("a member's name", _ATTR, names),
        ):
            client.wait_for_diagnostics(document)
            for feature in ("hover", "definition"):
                ours, peer = [], []
                for position in sample:
                    ours.append(_time_request(client, feature, document, position))
                    peer.append(_time_request(empty, "hover", document, position))
                title = f"{feature.capitalize()} on {place}, 95th percentile"
                yield Row(title, _percentile_95(ours), _percentile_95(peer), Target(3))

        check = client.send("classfile/check", uri=corpus.java_base().as_uri())
        cost = _while_busy(client, uri, positions, lambda: check in client.answers)
        yield Row("Hover and definition while checking", cost, None, Target(seconds=0.05))

    with Client(product.command("server"), _workspace(product)) as client:
        client.open(uri)
        cost = _while_busy(client, uri, positions, client.is_indexed)
        yield Row("Hover and definition while indexing", cost, None, Target(seconds=0.05))


def reference_rows(product: Product) -> Iterator[Row]:
    with (
        Client(product.command("server"), _workspace(product)) as client,
        sampling_memory(client.pid, interval=0.1) as samples,
    ):
        lines = client.open(_STRING)
        client.wait_until(client.is_indexed)
        line = lines.index("  public int length();")
        position = {"line": line, "character": lines[line].index("length")}
        times = []
        for _ in range(product.runs):
            started = time.perf_counter()
            found = client.request(
                "textDocument/references",
                textDocument={"uri": _STRING},
                position=position,
                context={"includeDeclaration": False},
            )
            times.append(time.perf_counter() - started)
    title = f"References to `String.length()` ({len(found):,}), {_JARS} jars indexed"
    target = Target(seconds=0.3, megabytes=300)
    yield Row(f"{title}, first request", Cost(times[0], max(samples)), None, target)
    yield Row(title, Cost(statistics.median(times), max(samples)), None, target)


def _workspace(product: Product) -> Path:
    folder = product.scratch / "workspace"
    if not folder.exists():
        corpus.many_jars(folder / "lib", _JARS)
    return folder


def _sample(lines: list[str], pattern: str) -> list[_Position]:
    found = [
        {"line": number, "character": match.end()}
        for number, line in enumerate(lines)
        for match in re.finditer(pattern, line)
    ]
    return random.Random(0).choices(found, k=_REQUESTS)


def _while_busy(
    client: Client, uri: str, positions: list[_Position], done: Callable[[], bool]
) -> Cost:
    times: list[float] = []
    for position in itertools.cycle(positions):
        times += (_time_request(client, name, uri, position) for name in ("hover", "definition"))
        if done():
            break
        time.sleep(_PAUSE_WHILE_BUSY)
    return _percentile_95(times)


def _time_request(client: Client, feature: str, uri: str, position: _Position) -> float:
    started = time.perf_counter()
    client.request(f"textDocument/{feature}", textDocument={"uri": uri}, position=position)
    return time.perf_counter() - started


def _percentile_95(times: list[float]) -> Cost:
    return Cost(statistics.quantiles(times, n=20, method="inclusive")[-1])
