"""Features answer as to the ablest client. Here that is cut down to what this one can take."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Final

import attrs
from lsprotocol import types
from lsprotocol.types import SymbolKind

Can = Callable[[str], Any]
"""A client's capability by its dotted path."""

_FIRST_KINDS: Final = range(SymbolKind.File, SymbolKind.Array + 1)
_NEAREST_KIND: Final = {
    SymbolKind.EnumMember: SymbolKind.Constant,
    SymbolKind.Constant: SymbolKind.Field,
    SymbolKind.Field: SymbolKind.Property,
    SymbolKind.Property: SymbolKind.Variable,
    SymbolKind.Constructor: SymbolKind.Method,
    SymbolKind.Method: SymbolKind.Function,
    SymbolKind.Interface: SymbolKind.Class,
    SymbolKind.Enum: SymbolKind.Class,
    SymbolKind.Module: SymbolKind.Namespace,
}


def fit_answer(can: Can, method: str, params: Any, answer: Any) -> Any:
    if not answer:
        return answer
    if method == types.TEXT_DOCUMENT_HOVER:
        answer.contents = _markup(answer.contents, can("text_document.hover.content_format"))
    elif method == types.TEXT_DOCUMENT_COMPLETION:
        formats = can("text_document.completion.completion_item.documentation_format")
        for item in getattr(answer, "items", answer):
            if isinstance(item, types.CompletionItem):
                item.documentation = _markup(item.documentation, formats)
    elif method == types.WORKSPACE_SYMBOL:
        known = can("workspace.symbol.symbol_kind.value_set") or _FIRST_KINDS
        for symbol in answer:
            symbol["kind"] = int(_kind(SymbolKind(symbol["kind"]), known))
    elif method == types.TEXT_DOCUMENT_DOCUMENT_SYMBOL:
        known = can("text_document.document_symbol.symbol_kind.value_set") or _FIRST_KINDS
        flat = list(_flattened(answer, None))
        for symbol, _ in flat:
            symbol.kind = _kind(symbol.kind, known)
        if not can("text_document.document_symbol.hierarchical_document_symbol_support"):
            uri = params.text_document.uri
            return [
                types.SymbolInformation(
                    types.Location(uri, each.range), each.name, each.kind, container_name=container
                )
                for each, container in flat
            ]
    return answer


def fit_diagnostic(can: Can, diagnostic: types.Diagnostic) -> types.Diagnostic:
    """Notes that cannot stand at their own places go into the message."""
    notes = diagnostic.related_information
    if notes and not can("text_document.publish_diagnostics.related_information"):
        lines = [f"Line {note.location.range.start.line + 1}: {note.message}" for note in notes]
        message = "\n".join([diagnostic.message, *lines])
        diagnostic = attrs.evolve(diagnostic, message=message, related_information=None)
    if diagnostic.tags:
        known = can("text_document.publish_diagnostics.tag_support.value_set") or ()
        diagnostic = attrs.evolve(
            diagnostic, tags=[tag for tag in diagnostic.tags if tag in known] or None
        )
    return diagnostic


def _markup(content: Any, formats: Sequence[object] | None) -> Any:
    markdown = types.MarkupKind.Markdown
    if getattr(content, "kind", None) != markdown or markdown in (formats or ()):
        return content
    from classfile.explain.plain import plain_text

    return types.MarkupContent(types.MarkupKind.PlainText, plain_text(content.value))


def _kind(kind: SymbolKind, known: Sequence[int]) -> SymbolKind:
    while kind not in known and kind in _NEAREST_KIND:
        kind = _NEAREST_KIND[kind]
    if kind in known:
        return kind
    return next((each for each in (SymbolKind.Variable, *SymbolKind) if each in known), kind)


def _flattened(
    symbols: Sequence[types.DocumentSymbol], container: str | None
) -> Iterator[tuple[types.DocumentSymbol, str | None]]:
    for symbol in symbols:
        yield symbol, container
        yield from _flattened(symbol.children or (), symbol.name)
