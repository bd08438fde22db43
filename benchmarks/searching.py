"""`search` beside `show`, whose output one could grep instead."""

from collections.abc import Iterator

from benchmarks import corpus
from benchmarks.measure import compare
from benchmarks.product import Product
from benchmarks.table import Row, Target

_QUERIES = (
    ("java.home",),
    ("-i", "password"),
    ("--regex", r"^jdk\.(tls|http)\."),
    ("65537",),
    ("--uses", "java.lang.Thread#sleep"),
)


def search_rows(product: Product) -> Iterator[Row]:
    jar = corpus.java_base()
    commands = [product.command("search", "--no-cache", *query, jar) for query in _QUERIES]
    *costs, show = compare([*commands, product.command("show", "--no-cache", jar)], product.runs)
    for query, cost in zip(_QUERIES, costs, strict=True):
        words = " ".join(query).replace("|", r"\|")
        yield Row(f"`search {words}` java.base, beside `show`", cost, show, Target(1 / 3))
