"""An editor for tests: a pytest-lsp client that drives the real server over stdio.

    async def test_definition_of_an_operand_is_its_pool_entry(editor):
        doc = await editor.open(compiled("class A { int m; int get() { return m; } }"))
        assert await doc.definition_line(at="getfield      #$07") == "   #7 = Fieldref ..."

`at` is a piece of the text with `$0` where the cursor stands; runs of spaces match any run, and
`…` any number. The fixtures are in tests/server/conftest.py.
"""

import asyncio
import contextlib
import os
import re
import sys
from pathlib import Path

from lsprotocol import converters, types
from pytest_lsp import ClientServerConfig, LanguageClient, client_capabilities
from pytest_lsp.client import register_lsp_features

from tests.support.java import JDK

SERVER_COMMAND = [sys.executable, "-m", "classfile_lsp", "server"]
PATIENCE = 60
"""Seconds after which a test stops waiting. It bounds a failure; it measures nothing."""

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


def uri_of(path, entry=None, view=None):
    """The classfile: URI of a file, or of an entry in it."""
    uri = "classfile" + Path(path).as_uri().removeprefix("file")
    return uri + (f"!/{entry}" if entry else "") + (f"?view={view}" if view else "")


def jdk_class(name, module="java.base"):
    return uri_of(JDK / "lib" / "modules", f"{module}/{name}.class")


async def eventually(condition):
    """Wait until `condition()` gives something true, and give that."""
    async with asyncio.timeout(PATIENCE):
        while not (value := condition()):
            await asyncio.sleep(0.01)
    return value


@contextlib.asynccontextmanager
async def started_editor(folder=None, *, encoding="utf-16", settings=None, env=None, options=()):
    """An editor with a server of its own, on a workspace folder if one is given."""
    config = ClientServerConfig(
        [*SERVER_COMMAND, *options], _client, {**os.environ, "JAVA_HOME": str(JDK), **(env or {})}
    )
    client = await config.start()
    editor = Editor(client, encoding)
    capabilities = client_capabilities("neovim@v0.11")
    capabilities.general.position_encodings = [encoding]
    capabilities.text_document.document_symbol.hierarchical_document_symbol_support = True
    capabilities.workspace.text_document_content = types.TextDocumentContentClientCapabilities()
    folders = [types.WorkspaceFolder(Path(folder).as_uri(), "workspace")] if folder else None
    try:
        editor.initialized = await client.initialize_session(
            types.InitializeParams(
                capabilities, workspace_folders=folders, initialization_options=settings
            )
        )
        yield editor
    finally:
        await client.shutdown_session()
        await client.stop()


def _client():
    # Without pygls's hooks, the results of our own requests stay plain JSON.
    client = LanguageClient(converter_factory=converters.get_converter)
    register_lsp_features(client)
    return client


class Editor:
    def __init__(self, client, encoding):
        self.client = client
        self.encoding = encoding
        self.documents = {}
        self.hint_refreshes = 0

        @client.feature(types.WORKSPACE_TEXT_DOCUMENT_CONTENT_REFRESH)
        async def refresh(params):
            if document := self.documents.get(params.uri):
                await document.fetch()
                document.refreshes += 1

        @client.feature(types.WORKSPACE_INLAY_HINT_REFRESH)
        def refresh_hints(params):
            self.hint_refreshes += 1

    @property
    def messages(self):
        return [message.message for message in self.client.messages]

    async def request(self, method, params):
        """Any request. Ours take and give plain JSON, and LSP's own lsprotocol's types."""
        return await self.client.protocol.send_request_async(method, params)

    async def peek(self, target, view=None):
        """A document that is fetched but never opened. `target` is a path or a URI."""
        document = Document(self, target if isinstance(target, str) else uri_of(target, view=view))
        await document.fetch()
        return document

    async def open(self, target, view=None):
        document = await self.peek(target, view)
        document.announce()
        return document

    async def close_all(self):
        for document in list(self.documents.values()):
            await document.close()

    def configure(self, **settings):
        params = types.DidChangeConfigurationParams({"classfile": settings})
        self.client.set_configuration(settings, section="classfile")
        self.client.workspace_did_change_configuration(params)

    async def line_at(self, location):
        """The line on which a Location, as a type or as JSON, starts."""
        location = as_location(location)
        return (await self.peek(location.uri)).lines[location.range.start.line]


def as_location(location):
    if isinstance(location, dict):
        ends = (types.Position(**location["range"][end]) for end in ("start", "end"))
        return types.Location(location["uri"], types.Range(*ends))
    return location


class Document:
    def __init__(self, editor, uri):
        self.editor = editor
        self.client = editor.client
        self.uri = uri
        self.id = types.TextDocumentIdentifier(uri)
        self.refreshes = 0

    async def fetch(self):
        params = types.TextDocumentContentParams(self.uri)
        self.text = (await self.client.workspace_text_document_content_async(params)).text
        self.lines = self.text.split("\n")

    def announce(self):
        self.editor.documents[self.uri] = self
        self.client.diagnostics.pop(self.uri, None)
        item = types.TextDocumentItem(self.uri, "classfile", 1, self.text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    async def close(self):
        del self.editor.documents[self.uri]
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.id))
        # Answered after the close, so that its empty diagnostics cannot pass for a later open's.
        await self.client.text_document_folding_range_async(
            types.FoldingRangeParams(types.TextDocumentIdentifier("untitled:nothing"))
        )

    def position(self, at):
        before, cursor, after = at.partition("$0")
        assert cursor, f"{at!r} has no $0"
        found = re.search(f"{_pattern(before)}(){_pattern(after)}", self.text)
        assert found, f"{at!r} is not in:\n{self.text}"
        lines = self.text[: found.start(1)].split("\n")
        codec, unit = _CODECS[self.editor.encoding]
        return types.Position(len(lines) - 1, len(lines[-1].encode(codec)) // unit)

    def split(self, position):
        """The parts of a line before and after a position, which must lie in the text."""
        codec, unit = _CODECS[self.editor.encoding]
        units = self.lines[position.line].encode(codec)
        cut = position.character * unit
        assert cut <= len(units), f"{position} is past the end of its line"
        return units[:cut].decode(codec), units[cut:].decode(codec)

    def marked(self, place):
        """The line of a range, its spaces squeezed, with the range between « and »."""
        assert place.start.line == place.end.line
        before, _ = self.split(place.start)
        upto, after = self.split(place.end)
        return " ".join(f"{before}«{upto[len(before) :]}»{after}".split())

    async def ask(self, method, at, **more):
        """A request about a position, be it LSP's or ours."""
        position = self.position(at)
        if method in types.METHOD_TO_TYPES:
            params = types.METHOD_TO_TYPES[method][2](
                text_document=self.id, position=position, **more
            )
        else:
            params = {"textDocument": {"uri": self.uri}, "position": position, **more}
        return await self.editor.request(method, params)

    async def hover(self, at):
        position = self.position(at)
        return await self.hover_at(position.line, position.character)

    async def hover_at(self, line, character):
        params = types.HoverParams(self.id, types.Position(line, character))
        hover = await self.client.text_document_hover_async(params)
        return hover and hover.contents.value

    async def definition(self, at):
        """The one Location, or None."""
        found = await self.ask(types.TEXT_DOCUMENT_DEFINITION, at)
        return found[0] if isinstance(found, list | tuple) else found

    async def definition_line(self, at):
        location = await self.definition(at)
        return location and await self.editor.line_at(location)

    async def references(self, at, declaration=True):
        context = types.ReferenceContext(declaration)
        return await self.ask(types.TEXT_DOCUMENT_REFERENCES, at, context=context) or []

    async def diagnostics(self, until=lambda found: True):
        """The published diagnostics, as soon as there are some for which `until` holds."""
        published = self.client.diagnostics
        await eventually(lambda: self.uri in published and until(published[self.uri]))
        return list(published[self.uri])


def _pattern(text):
    return " +".join(re.escape(word) for word in re.split(" +", text)).replace("…", r"\d+")
