/** Edits a class as assembly text. The server writes; here the user is asked what it must know. */
import { homedir } from "node:os";
import * as vscode from "vscode";
import {
  RequestType,
  type Location,
  type TextDocumentPositionParams,
} from "vscode-languageclient/node";
import { plain } from "./messages";
import { activeClass, askForClassFile, show } from "./opening";
import type { Server } from "./server";
import { classUri, SCHEME } from "./uris";

type Reason = "changed" | "errors" | "signed" | "protected" | "failed";

interface Consent {
  allow: Reason[];
  copyTo?: string;
}

interface Outcome {
  refused?: Reason;
  message?: string;
  copyName?: string;
  uri?: string;
}

const edit = new RequestType<TextDocumentPositionParams, Location, void>("classfile/edit");
const save = new RequestType<{ uri: string; text: string } & Consent, Outcome, void>(
  "classfile/save",
);
const revert = new RequestType<{ uri: string } & Consent, Outcome, void>("classfile/revert");

const OVERRULE: Partial<Record<Reason, string>> = {
  changed: "Overwrite",
  errors: "Save Anyway",
  signed: "Remove the Signature",
};
const COPY = "Save a Copy...";

/** Repeats a request for as long as the user overrules its refusals. Throws the one that stands. */
async function insist(send: (consent: Consent) => Promise<Outcome>, mayCopy: boolean) {
  const consent: Consent = { allow: [] };
  for (;;) {
    const outcome = await send(consent);
    const { refused, message = "", copyName = "" } = outcome;
    if (!refused) {
      return outcome;
    }
    const way = refused === "protected" && mayCopy ? COPY : OVERRULE[refused];
    if (!way || !(await vscode.window.showWarningMessage(message, { modal: true }, way))) {
      throw new Error(plain(message));
    }
    if (way === COPY) {
      const folder = vscode.workspace.workspaceFolders?.[0]?.uri ?? vscode.Uri.file(homedir());
      const defaultUri = vscode.Uri.joinPath(folder, copyName);
      const copy = await vscode.window.showSaveDialog({ title: "Save a Copy", defaultUri });
      if (!copy) {
        throw new Error(plain(message));
      }
      consent.copyTo = copy.toString();
    } else {
      consent.allow.push(refused);
    }
  }
}

/** Says whether the text went to a copy, and so is no longer that of `uri`. */
export async function saveAssembly(
  server: Server,
  uri: vscode.Uri,
  text: string,
): Promise<boolean> {
  const client = await server.client();
  const params = { uri: uri.toString(), text };
  const saved = await insist(
    (consent) => client.sendRequest(save, { ...params, ...consent }),
    true,
  );
  if (!saved.uri || saved.uri === params.uri) {
    return false;
  }
  void show(vscode.Uri.parse(saved.uri), { preview: false });
  return true;
}

export async function editClass(server: Server, chosen?: vscode.Uri): Promise<void> {
  const file = chosen ?? activeClass() ?? (await askForClassFile("Edit Class"));
  if (!file || file.query === "view=assembly") {
    return;
  }
  const editor = vscode.window.activeTextEditor;
  const shown = editor?.document.uri;
  const atCursor = shown?.scheme === SCHEME && shown.toString() === file.toString();
  const hasPlaces = atCursor && shown.query !== "view=normalized";
  const { line, character } = (hasPlaces && editor?.selection.active) || new vscode.Position(0, 0);
  const textDocument = { uri: (hasPlaces ? file : classUri(file)).toString() };
  const client = await server.client();
  const found = await client.sendRequest(edit, { textDocument, position: { line, character } });
  const selection = client.protocol2CodeConverter.asRange(found.range);
  await show(vscode.Uri.parse(found.uri), { selection, preview: false });
}

export async function revertClass(server: Server, chosen?: vscode.Uri): Promise<void> {
  const file = chosen ?? activeClass() ?? (await askForClassFile("Revert Class"));
  if (file) {
    const client = await server.client();
    const uri = classUri(file).toString();
    const done = await insist((consent) => client.sendRequest(revert, { uri, ...consent }), false);
    void vscode.window.showInformationMessage(plain(done.message ?? ""));
  }
}
