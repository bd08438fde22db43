/** VS Code offers no quick fix in a read-only editor, so a listing gets lenses and a picker. */
import * as vscode from "vscode";
import { CodeActionRequest } from "vscode-languageclient/node";
import type { Server } from "./server";
import { SCHEME } from "./uris";

const MOST_LENSES = 50;

async function fixesOf(server: Server, uri: vscode.Uri, diagnostic: vscode.Diagnostic) {
  const client = await server.client();
  const asked = client.code2ProtocolConverter.asDiagnostic(diagnostic);
  const actions = await client.sendRequest(CodeActionRequest.type, {
    textDocument: { uri: uri.toString() },
    range: asked.range,
    context: { diagnostics: [asked] },
  });
  return (actions ?? []).flatMap(({ command }) => (typeof command === "object" ? [command] : []));
}

/** Only errors get a lens: a missing class would put one on every other line. */
export function quickFixLenses(server: Server): vscode.Disposable {
  const changed = new vscode.EventEmitter<void>();
  const provider: vscode.CodeLensProvider = {
    onDidChangeCodeLenses: changed.event,
    async provideCodeLenses({ uri }) {
      const errors = vscode.languages
        .getDiagnostics(uri)
        .filter(({ severity }) => severity === vscode.DiagnosticSeverity.Error);
      const lenses = errors.slice(0, MOST_LENSES).map(async (error) => {
        const fixes = await fixesOf(server, uri, error);
        return fixes.map((fix) => new vscode.CodeLens(error.range, fix));
      });
      return (await Promise.all(lenses)).flat();
    },
  };
  return vscode.Disposable.from(
    vscode.languages.registerCodeLensProvider({ scheme: SCHEME, language: "classfile" }, provider),
    vscode.languages.onDidChangeDiagnostics(({ uris }) => {
      if (uris.some(({ scheme, query }) => scheme === SCHEME && query !== "view=assembly")) {
        changed.fire();
      }
    }),
  );
}

export async function pickQuickFix(server: Server): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  if (!editor) {
    return;
  }
  const { uri } = editor.document;
  const here = vscode.languages
    .getDiagnostics(uri)
    .filter(({ range }) => range.start.line === editor.selection.active.line);
  const fixes = (await Promise.all(here.map((each) => fixesOf(server, uri, each)))).flat();
  const items = [...new Map(fixes.map((fix) => [fix.title, { label: fix.title, fix }])).values()];
  const placeHolder = items.length > 0 ? "Quick Fix" : "There is no quick fix on this line";
  const chosen = await vscode.window.showQuickPick(items, { placeHolder });
  if (chosen) {
    const given: unknown[] = chosen.fix.arguments ?? [];
    await vscode.commands.executeCommand(chosen.fix.command, ...given);
  }
}
