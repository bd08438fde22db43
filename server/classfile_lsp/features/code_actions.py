"""`textDocument/codeAction`: the quick fixes of the diagnostics that the client names."""

import importlib
from typing import Final, NamedTuple

from lsprotocol import types

from classfile_lsp.live.diagnostics import SOURCE
from classfile_lsp.session import Session


class Provider(NamedTuple):
    rules: tuple[str, ...]
    """The rule ids that it may have a fix for, or their beginnings, such as `verify/`."""
    function: str
    """`module.function` in this package, which is imported when first needed and run in a thread.

    It takes the session, the document's URI and the diagnostics of those rules (at least one),
    and gives a list of code actions.
    """


PROVIDERS: Final[tuple[Provider, ...]] = (
    Provider(
        ("link/missing-class", "verify/undecided", "format/missing-outer-class"),
        "missing_class_fixes.fixes",
    ),
    Provider(("verify/", "format/"), "assembly.recompute.actions"),
)

_KINDS_ASKED_FOR: Final = {types.CodeActionKind.Empty, types.CodeActionKind.QuickFix}


async def code_actions(session: Session, params: types.CodeActionParams) -> list[types.CodeAction]:
    context = params.context
    if context.only and _KINDS_ASKED_FOR.isdisjoint(context.only):
        return []
    ours = [diagnostic for diagnostic in context.diagnostics if diagnostic.source == SOURCE]
    actions: list[types.CodeAction] = []
    for provider in PROVIDERS:
        if fitting := [each for each in ours if str(each.code).startswith(provider.rules)]:
            actions += await session.background(
                _ask, provider, session, params.text_document.uri, fitting
            )
    return actions


def _ask(
    provider: Provider, session: Session, uri: str, diagnostics: list[types.Diagnostic]
) -> list[types.CodeAction]:
    module, _, name = provider.function.rpartition(".")
    function = getattr(importlib.import_module(f"{__package__}.{module}"), name)
    actions: list[types.CodeAction] = function(session, uri, diagnostics)
    return actions
