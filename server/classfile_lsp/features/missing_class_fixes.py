"""The quick fixes on a missing class: import the build, or set the classpath."""

from lsprotocol import types

from classfile_lsp.features.importing import gradle_builds_for
from classfile_lsp.protocol import uris
from classfile_lsp.session import Session


def fixes(
    session: Session, uri: str, diagnostics: list[types.Diagnostic]
) -> list[types.CodeAction]:
    def action(title: str, command: str, is_preferred: bool) -> types.CodeAction:
        return types.CodeAction(
            title,
            types.CodeActionKind.QuickFix,
            diagnostics,
            is_preferred,
            command=types.Command(title, command=command, arguments=[uri]),
        )

    readings = gradle_builds_for(session.project.survey().builds, uris.parse(uri).location.path)
    actions = []
    if readings and session.settings.trusted:
        again = " again" if all(reading.build for reading in readings) else ""
        is_due = not all(reading.is_current for reading in readings)
        actions.append(action(f"Import the Gradle build{again}", "classfile.build.import", is_due))
    return [*actions, action("Set the classpath", "classfile.build.setClasspath", False)]
