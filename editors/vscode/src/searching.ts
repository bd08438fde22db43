/** Search in Classes: asks for a text, and reports the places that use it. */
import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import {
  RequestType,
  WorkDoneProgress,
  type WorkDoneProgressParams,
} from "vscode-languageclient/node";
import { count, plain } from "./messages";
import type { Reports, Row } from "./reports";
import type { Server } from "./server";
import { classUri, fileName } from "./uris";

interface Query {
  query: string;
  ignoreCase: boolean;
  regex: boolean;
  uses: boolean;
}

const searchRequest = new RequestType<
  Query & { uri?: string } & WorkDoneProgressParams,
  { rows: Row[] },
  void
>("classfile/search");

const SWITCHES = [
  { key: "ignoreCase", icon: "case-sensitive", tooltip: "Ignore Case" },
  { key: "regex", icon: "regex", tooltip: "Use Regular Expression" },
  { key: "uses", icon: "references", tooltip: "Find Uses of a Class or Member" },
] as const;

/** The next search starts as the last one was left. */
const last: Query = { query: "", ignoreCase: false, regex: false, uses: false };

function prompt({ ignoreCase, regex, uses }: Query): string {
  const text = regex ? "A regular expression" : "A part of a string or name, or a number";
  const what = uses ? "The class or member whose uses to find, such as a.B or a.B#m" : text;
  return `${what}, ${ignoreCase ? "in either case" : "in its exact case"}.`;
}

function ask(title: string): Promise<Query | undefined> {
  const box = vscode.window.createInputBox();
  const editor = vscode.window.activeTextEditor;
  const selected = editor?.selection.isSingleLine ? editor.document.getText(editor.selection) : "";
  box.title = title;
  box.value = selected || last.query;
  box.prompt = prompt(last);
  box.buttons = SWITCHES.map(({ icon, tooltip }) => ({
    iconPath: new vscode.ThemeIcon(icon),
    tooltip,
  }));
  box.onDidTriggerButton(({ tooltip }) => {
    for (const { key } of SWITCHES.filter((each) => each.tooltip === tooltip)) {
      last[key] = !last[key];
      if (key !== "ignoreCase") {
        last[key === "regex" ? "uses" : "regex"] = false;
      }
    }
    box.prompt = prompt(last);
  });
  return new Promise((resolve) => {
    box.onDidAccept(() => {
      last.query = box.value;
      resolve(box.value ? { ...last } : undefined);
      box.hide();
    });
    box.onDidHide(() => {
      resolve(undefined);
      box.dispose();
    });
    box.show();
  });
}

/** With no place chosen, the workspace's classes and its classpath are searched. */
export async function search(server: Server, reports: Reports, place?: vscode.Uri): Promise<void> {
  const where = place ? fileName(place) : "the workspace and its classpath";
  const query = await ask(`Search in ${where}`);
  if (!query) {
    return;
  }
  const title = plain(`Searching ${where}`);
  const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
  await vscode.window.withProgress(options, async (progress, cancel) => {
    const client = await server.client();
    const workDoneToken = randomUUID();
    const listener = client.onProgress(WorkDoneProgress.type, workDoneToken, ({ message }) => {
      progress.report({ message });
    });
    try {
      const params = { ...query, uri: place && classUri(place).toString(), workDoneToken };
      const { rows } = await client.sendRequest(searchRequest, params, cancel);
      const found = count(rows.filter(({ kind }) => kind === "match").length, "match", "matches");
      const heading = `${found} for ${query.query} in ${where}`;
      if (rows.length > 0) {
        await reports.show("Search in Classes", heading, rows);
      } else {
        void vscode.window.showInformationMessage(plain(`${heading}.`));
      }
    } catch (error) {
      if (!cancel.isCancellationRequested) {
        throw error;
      }
    } finally {
      listener.dispose();
    }
  });
}
