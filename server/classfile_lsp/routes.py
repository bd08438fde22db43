"""Every request that the server answers, and the function in `features/` that answers it.

A feature's module is imported when it is first asked for, so that starting pays for none of them.
"""

import functools
import importlib
from collections.abc import Callable
from typing import Any, NamedTuple

from lsprotocol import types

from classfile_lsp.protocol.legend import LEGEND


class Feature(NamedTuple):
    method: str
    handler: str
    """`module.function`, taking the session and the parameters. It may be a coroutine."""
    options: object = None


FEATURES = (
    Feature(types.WORKSPACE_TEXT_DOCUMENT_CONTENT, "content.content"),
    Feature(types.TEXT_DOCUMENT_HOVER, "hover.hover"),
    Feature(types.TEXT_DOCUMENT_DEFINITION, "definition.definition"),
    Feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, "outline.outline"),
    Feature(types.TEXT_DOCUMENT_FOLDING_RANGE, "folding.folding"),
    Feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, "semantic_tokens.full", LEGEND),
    Feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, "semantic_tokens.in_range", LEGEND),
    Feature(types.TEXT_DOCUMENT_REFERENCES, "occurrences.references"),
    Feature(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, "occurrences.highlights"),
    Feature(types.TEXT_DOCUMENT_INLAY_HINT, "inlay_hints.inlay_hints"),
    Feature(types.TEXT_DOCUMENT_DECLARATION, "source.declaration"),
    Feature(types.TEXT_DOCUMENT_IMPLEMENTATION, "implementations.implementations"),
    Feature(types.TEXT_DOCUMENT_PREPARE_TYPE_HIERARCHY, "type_hierarchy.prepare"),
    Feature(types.TYPE_HIERARCHY_SUPERTYPES, "type_hierarchy.supertypes"),
    Feature(types.TYPE_HIERARCHY_SUBTYPES, "type_hierarchy.subtypes"),
    Feature(types.TEXT_DOCUMENT_PREPARE_CALL_HIERARCHY, "call_hierarchy.prepare"),
    Feature(types.CALL_HIERARCHY_INCOMING_CALLS, "call_hierarchy.incoming"),
    Feature(types.CALL_HIERARCHY_OUTGOING_CALLS, "call_hierarchy.outgoing"),
    Feature(types.WORKSPACE_SYMBOL, "workspace_symbols.workspace_symbols"),
    Feature(
        types.TEXT_DOCUMENT_CODE_ACTION,
        "code_actions.code_actions",
        types.CodeActionOptions([types.CodeActionKind.QuickFix]),
    ),
    Feature(
        types.TEXT_DOCUMENT_COMPLETION,
        "assembly.completion.completion",
        types.CompletionOptions(trigger_characters=[".", "/"]),
    ),
    Feature(types.TEXT_DOCUMENT_PREPARE_RENAME, "assembly.labels.prepare_rename"),
    Feature(types.TEXT_DOCUMENT_RENAME, "assembly.labels.rename"),
    Feature("classfile/edit", "assembly.opening.edit"),
    Feature("classfile/save", "assembly.saving.save"),
    Feature("classfile/revert", "assembly.saving.revert"),
    Feature("classfile/listClasses", "classes.list_classes"),
    Feature("classfile/findClasses", "classes.find"),
    Feature("classfile/sourceLocation", "source.source_location"),
    Feature("classfile/bytecodeLocation", "source.bytecode_location"),
    Feature("classfile/otherView", "other_view.other_view"),
    Feature("classfile/movedLines", "moved_lines.moved"),
    Feature("classfile/search", "text_search.search"),
    Feature("classfile/explainTrace", "stack_traces.explain"),
    Feature("classfile/changes", "changes.changes"),
    Feature("classfile/check", "bulk_check.check"),
)

IN_ASSEMBLY = {
    types.WORKSPACE_TEXT_DOCUMENT_CONTENT: "assembly.opening.content",
    types.TEXT_DOCUMENT_HOVER: "assembly.meaning.hover",
    types.TEXT_DOCUMENT_DEFINITION: "assembly.meaning.definition",
    types.TEXT_DOCUMENT_INLAY_HINT: "assembly.meaning.inlay_hints",
    types.TEXT_DOCUMENT_REFERENCES: "assembly.labels.references",
    types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT: "assembly.labels.highlights",
    types.TEXT_DOCUMENT_DOCUMENT_SYMBOL: "assembly.structure.outline",
    types.TEXT_DOCUMENT_FOLDING_RANGE: "assembly.structure.folding",
    types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL: "assembly.structure.colours",
    types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE: "assembly.structure.colours_in_range",
}
"""By method, what answers in place of a feature's handler where the document is assembly text."""

COMMANDS = {
    "classfile.build.import": "importing.import_command",
    "classfile.build.cancel": "importing.cancel_command",
    "classfile.build.setClasspath": "importing.set_classpath_command",
    "classfile.recomputeFrames": "assembly.recompute.recompute",
}
"""For `workspace/executeCommand`: the coroutine that takes the session and a list of arguments."""

AFTER_START = ("indexing.keep_up", "importing.keep_offering")
"""`module.function` of each coroutine that takes the session and runs beside the requests."""


@functools.cache
def load(handler: str) -> Callable[..., Any]:
    module, _, name = handler.rpartition(".")
    function: Callable[..., Any] = getattr(
        importlib.import_module(f"classfile_lsp.features.{module}"), name
    )
    return function
