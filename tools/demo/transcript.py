"""Drives the real server as an editor would, and prints what it says."""

import asyncio
import sys
from pathlib import Path

from lsprotocol import types as lsp
from pygls.lsp.client import LanguageClient

from tools.demo.sample import break_sample


def _heading(text: str) -> None:
    print(f"\n==== {text}\n")


async def _text(client: LanguageClient, uri: str) -> list[str]:
    params = lsp.TextDocumentContentParams(uri)
    return (await client.workspace_text_document_content_async(params)).text.splitlines()


async def _explain_an_operand(client: LanguageClient, uri: str, lines: list[str]) -> None:
    row = next(row for row, line in enumerate(lines) if ": invoke" in line)
    document, position = lsp.TextDocumentIdentifier(uri), lsp.Position(row, lines[row].index("#"))
    operand = f"{lines[row][position.character :].split()[0]} in line {row + 1}"

    _heading(f"Hover on {operand}")
    hover = await client.text_document_hover_async(lsp.HoverParams(document, position))
    assert hover and isinstance(hover.contents, lsp.MarkupContent)
    print(f"{lines[row]}\n\n{hover.contents.value}")

    _heading(f"Definition of {operand}")
    found = await client.text_document_definition_async(lsp.DefinitionParams(document, position))
    target = found[0] if isinstance(found, list | tuple) else found
    assert isinstance(target, lsp.Location)
    print(f"line {target.range.start.line + 1}: {lines[target.range.start.line]}")


async def _talk(client: LanguageClient, sample: Path) -> None:
    refreshed = asyncio.Event()
    errors: asyncio.Queue[lsp.Diagnostic] = asyncio.Queue()

    @client.feature(lsp.WORKSPACE_TEXT_DOCUMENT_CONTENT_REFRESH)
    def on_refresh(params: lsp.TextDocumentContentRefreshParams) -> None:
        refreshed.set()

    @client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    def on_diagnostics(params: lsp.PublishDiagnosticsParams) -> None:
        for diagnostic in params.diagnostics:
            if diagnostic.severity == lsp.DiagnosticSeverity.Error:
                errors.put_nowait(diagnostic)

    await client.initialize_async(lsp.InitializeParams(lsp.ClientCapabilities()))
    client.initialized(lsp.InitializedParams())

    uri = sample.as_uri()
    lines = await _text(client, uri)
    opened = lsp.TextDocumentItem(uri, "classfile", 0, "\n".join(lines))
    client.text_document_did_open(lsp.DidOpenTextDocumentParams(opened))
    _heading(f"Listing of {sample.name}")
    print("\n".join(lines))

    await _explain_an_operand(client, uri, lines)

    _heading("Diagnostic, after an areturn became ireturn on disk")
    break_sample(sample)
    await refreshed.wait()
    lines = await _text(client, uri)
    error = await errors.get()
    print(f"line {error.range.start.line + 1}: {lines[error.range.start.line]}")
    print(f"error: {error.message} [{error.code}]")


async def print_transcript(sample: Path) -> None:
    client = LanguageClient("demo", "1")
    await client.start_io(sys.executable, "-m", "classfile_lsp", "server")
    await asyncio.wait_for(_talk(client, sample), timeout=120)
    await client.shutdown_async(None)
    client.exit(None)
    await client.stop()  # type: ignore[no-untyped-call]
