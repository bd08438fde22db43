/** Explain Stack Trace: takes a trace from the selection, the clipboard or the terminal. */
import * as vscode from "vscode";
import { RequestType } from "vscode-languageclient/node";
import { REPORT_SCHEME, type Reports, type Row } from "./reports";
import type { Server } from "./server";
import { SCHEME } from "./uris";

const explainTrace = new RequestType<{ text: string }, { rows: Row[] }, void>(
  "classfile/explainTrace",
);

type Source = [name: string, read: () => string | Thenable<string>];

function editorText(whole: boolean): string {
  const editor = vscode.window.activeTextEditor;
  if (!editor || [SCHEME, REPORT_SCHEME].includes(editor.document.uri.scheme)) {
    return "";
  }
  return editor.document.getText(whole ? undefined : editor.selection);
}

/** An extension can read a terminal only by way of the clipboard, which is then put back. */
async function terminalText(whole: boolean): Promise<string> {
  if (!vscode.window.activeTerminal) {
    return "";
  }
  const { clipboard } = vscode.env;
  const before = await clipboard.readText();
  const steps = whole ? ["selectAll", "copySelection", "clearSelection"] : ["copySelection"];
  try {
    await clipboard.writeText("");
    for (const step of steps) {
      await vscode.commands.executeCommand(`workbench.action.terminal.${step}`);
    }
    return await clipboard.readText();
  } finally {
    await clipboard.writeText(before);
  }
}

const IN_TERMINAL: Source[] = [
  ["the terminal's selection", () => terminalText(false)],
  ["the terminal", () => terminalText(true)],
];
const ANYWHERE: Source[] = [
  ["the selection", () => editorText(false)],
  ["the clipboard", () => vscode.env.clipboard.readText()],
  ["the editor", () => editorText(true)],
  ...IN_TERMINAL,
];

/** The first source that holds a trace is taken, and the report says which that was. */
async function explain(server: Server, reports: Reports, sources: Source[]): Promise<boolean> {
  const options = { location: vscode.ProgressLocation.Window, title: "Explaining the stack trace" };
  return vscode.window.withProgress(options, async () => {
    for (const [name, read] of sources) {
      const text = await read();
      if (text.trim()) {
        const { rows } = await (await server.client()).sendRequest(explainTrace, { text });
        if (rows.length > 0) {
          await reports.show("Stack Trace", `From ${name}`, rows);
          return true;
        }
      }
    }
    return false;
  });
}

export async function explainAnywhere(server: Server, reports: Reports): Promise<void> {
  if (!(await explain(server, reports, ANYWHERE))) {
    throw new Error("There is no Java stack trace in the editor, the clipboard or the terminal.");
  }
}

export async function explainTerminal(server: Server, reports: Reports): Promise<void> {
  if (!(await explain(server, reports, IN_TERMINAL))) {
    throw new Error("There is no Java stack trace in the terminal.");
  }
}
