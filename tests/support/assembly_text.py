"""A document whose text the test types, for the client in editor.py."""

from lsprotocol import types

from tests.support.editor import Document, eventually, uri_of


class Typed(Document):
    version = 0

    def announce(self):
        self.editor.documents[self.uri] = self
        self.client.diagnostics.pop(self.uri, None)
        self.modified = False
        item = types.TextDocumentItem(self.uri, "bytecode", self.version, self.text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    async def fetch(self):
        """As editors do, it keeps a text that has changes."""
        if self.uri not in self.editor.documents:
            await super().fetch()
        elif not self.modified:
            await super().fetch()
            self._send(types.TextDocumentContentChangeWholeDocument(self.text))

    def type(self, old, new):
        """Replace the first `old`, and send just that change."""
        place = types.Range(self.position(f"$0{old}"), self.position(f"{old}$0"))
        assert old in self.text
        self.text = self.text.replace(old, new, 1)
        self.lines, self.modified = self.text.split("\n"), True
        self._send(types.TextDocumentContentChangePartial(place, new))

    async def problems(self, until=lambda found: True):
        """Each diagnostic of the present text, as its rule and its marked line."""
        return [(each.code, self.marked(each.range)) for each in await self.diagnostics(until)]

    async def save(self, *allow, **more):
        params = {"uri": self.uri, "text": self.text, "allow": allow, **more}
        result = await self.editor.request("classfile/save", params)
        self.modified &= result.get("uri") != self.uri
        return result

    async def until_it_has(self, text):
        await eventually(lambda: text in self.text)

    def _send(self, change):
        self.version += 1
        self.client.diagnostics.pop(self.uri, None)
        named = types.VersionedTextDocumentIdentifier(self.version, self.uri)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(named, [change]))


def bytecode_file(editor, text, uri="file:///nowhere/A.bytecode"):
    document = Typed(editor, uri)
    document.text, document.lines = text, text.split("\n")
    document.announce()
    return document


async def assembly_of(editor, path, entry=None):
    document = Typed(editor, uri_of(path, entry, "assembly"))
    await document.fetch()
    document.announce()
    return document
