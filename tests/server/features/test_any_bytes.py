"""Every request at any position on any bytes is answered, and with ranges inside the text.

The handlers are called directly: the wire would only make the same calls slower.
"""

import asyncio
import inspect
import json
from random import Random

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lsprotocol import converters, types

from classfile.checks.check import check_class
from classfile_lsp.live.diagnostics import to_diagnostics
from classfile_lsp.protocol import uris
from classfile_lsp.routes import FEATURES, load
from classfile_lsp.session import Session
from classfile_lsp.workspace.settings import InlayHints, Settings
from tests.server.samples import SHOP, shop
from tests.support.builder import Class, pack
from tests.support.editor import uri_of

CONVERTER = converters.get_converter()
AT_A_POSITION = (
    types.TEXT_DOCUMENT_HOVER,
    types.TEXT_DOCUMENT_DEFINITION,
    types.TEXT_DOCUMENT_REFERENCES,
    types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT,
    types.TEXT_DOCUMENT_DECLARATION,
    "classfile/otherView",
    "classfile/sourceLocation",
)
ON_A_DOCUMENT = (
    types.TEXT_DOCUMENT_DOCUMENT_SYMBOL,
    types.TEXT_DOCUMENT_FOLDING_RANGE,
    types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL,
    types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE,
    types.TEXT_DOCUMENT_INLAY_HINT,
)
HANDLERS = {feature.method: feature.handler for feature in FEATURES}


@st.composite
def mutants(draw):
    name = draw(st.sampled_from(["Shop", "Shop", "Shop$1", "Shop$Point"]))
    data = bytearray(shop(name).read_bytes())
    random = draw(st.randoms(use_true_random=True))
    for _ in range(draw(st.integers(1, 6))):
        # The pool fills the first half, and a fault there often hides all the rest.
        at = random.randrange(random.choice([0, len(data) // 2]), len(data))
        data[at] = random.choice(
            [0, 255, data[at] ^ 1, random.randrange(64), random.randrange(256)]
        )
    return bytes(data[: random.choice([len(data)] * 5 + [random.randrange(len(data))])])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mutants")
    (folder / "demo").mkdir()
    (folder / "demo/Shop.java").write_text(SHOP, encoding="utf-8")
    return folder


@pytest.fixture(scope="module")
def session():
    session = Session()
    session.settings = Settings(build_index=False, inlay_hints=InlayHints(stack=True))
    symbols = types.DocumentSymbolClientCapabilities(hierarchical_document_symbol_support=True)
    session.protocol.client_capabilities = types.ClientCapabilities(
        text_document=types.TextDocumentClientCapabilities(document_symbol=symbols)
    )
    return session


async def ask(session, method, uri, position):
    kind = types.METHOD_TO_TYPES.get(method, (None, None, types.TextDocumentPositionParams))[2]
    values = {
        "text_document": types.TextDocumentIdentifier(uri),
        "position": position,
        "range": types.Range(types.Position(0, 0), position),
        "context": types.ReferenceContext(include_declaration=True),
    }
    params = kind(**{name: values[name] for name in attrs.fields_dict(kind) if name in values})
    answer = load(HANDLERS[method])(session, params)
    return await answer if inspect.isawaitable(answer) else answer


class Judge:
    def __init__(self, session):
        self.session = session
        self.lines = {}

    def inside(self, uri, line, character):
        if uri not in self.lines:
            location, view = uris.parse(uri)
            self.lines[uri] = self.session.documents.latest(location).text(view).split("\n")
        assert character <= len(self.lines[uri][line].encode("utf-16-le")) // 2

    def answer(self, uri, answer):
        text = json.dumps(answer, default=CONVERTER.unstructure, ensure_ascii=False)
        self.value(uri, json.loads(text.encode()))

    def value(self, uri, value):
        if isinstance(value, list):
            for each in value:
                self.value(uri, each)
        elif isinstance(value, dict):
            uri = value.get("uri", uri)
            if "character" in value:
                self.inside(uri, value["line"], value["character"])
            if "start" in value:
                assert tuple(value["start"].values()) <= tuple(value["end"].values())
            if "endLine" in value:
                self.inside(uri, value["endLine"], 0)
            if "selectionRange" in value:  # VS Code refuses the whole outline otherwise.
                outer, inner = value["range"], value["selectionRange"]
                assert outer["start"]["line"] <= inner["start"]["line"] <= outer["end"]["line"]
                assert value["name"].strip()
            if isinstance(value.get("data"), list):
                self.tokens(uri, value.pop("data"))
            self.value(uri, list(value.values()))

    def tokens(self, uri, data):
        line = start = length = 0
        for at in range(0, len(data), 5):
            assert data[at] > 0 or (data[at] == 0 and data[at + 1] >= length)
            line, start = line + data[at], data[at + 1] + (0 if data[at] else start)
            length = data[at + 2]
            self.inside(uri, line, start + length)


async def exercise(session, uri, random, positions):
    judge = Judge(session)
    document = session.document(uri)
    lines = document.listing.lines
    findings = check_class(document.cf, session.project.hierarchy(document))
    judge.answer(uri, to_diagnostics(document, findings))
    for method in ON_A_DOCUMENT:
        judge.answer(uri, await ask(session, method, uri, types.Position(len(lines) + 5, 0)))
    # The lines of the findings are where the damage shows.
    damaged = [document.listing.line_at(finding.offset) for finding in findings]
    for _ in range(positions):
        line = random.choice([*damaged[:3], random.randrange(len(lines) + 2)])
        width = len(lines[line]) if line < len(lines) else 0
        position = types.Position(line, random.randrange(min(width, 90) + 3))
        for method in AT_A_POSITION:
            judge.answer(uri, await ask(session, method, uri, position))


@settings(max_examples=40)
@given(
    data=st.one_of(mutants(), mutants(), mutants(), st.binary().map(b"\xca\xfe\xba\xbe".__add__))
    | st.binary(),
    view=st.sampled_from([None, None, "bytes"]),
    random=st.randoms(use_true_random=True),
)
def test_any_request_at_any_position(session, folder, data, view, random):
    (folder / "demo/Shop.class").write_bytes(data)
    asyncio.run(exercise(session, uri_of(folder / "demo/Shop.class", view=view), random, 6))


@settings(max_examples=20)
@given(data=mutants(), line=st.integers(0, 70), character=st.integers(0, 80))
def test_show_bytecode_at_any_position(session, folder, data, line, character):
    (folder / "demo/Shop.class").write_bytes(data)
    uri = (folder / "demo/Shop.java").as_uri()
    answer = asyncio.run(
        ask(session, "classfile/bytecodeLocation", uri, types.Position(line, character))
    )
    assert answer["location"] or answer["message"]
    Judge(session).answer(uri, answer)


def test_every_feature_has_its_handler():
    assert all(callable(load(handler)) for handler in HANDLERS.values())


def deeply_nested():
    a = Class("demo/Shop")
    value = pack(b"s", a.utf8("leaf"))
    for _ in range(254):
        value = pack(b"@", a.utf8("LA;"), [(a.utf8("v"), value)])
    a.attribute("RuntimeVisibleAnnotations", [(a.utf8("LA;"), [(a.utf8("v"), value)])])
    signature = "LA<+[" * 255 + "LA;" + ">;" * 255
    a.field("f", "LA;").attribute("Signature", a.utf8(signature))
    return bytes(a)


@pytest.mark.parametrize("view", [None, "bytes"])
async def test_nesting_at_the_limit(session, folder, view):
    (folder / "demo/Shop.class").write_bytes(deeply_nested())
    uri = uri_of(folder / "demo/Shop.class", view=view)
    await exercise(session, uri, Random(0), 6)
    lines = session.document(uri).listing.lines
    line = next(number for number, text in enumerate(lines) if "LA<+[" in text)
    place = types.Position(line, lines[line].index("LA<+[") + 2)
    hover = await ask(session, types.TEXT_DOCUMENT_HOVER, uri, place)
    assert "A<? extends A<? extends A<" in hover.contents.value
