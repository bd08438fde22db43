/** Moves between the views of a class: listing, bytes and source. */
import * as vscode from "vscode";
import type { Location, RequestType, TextDocumentPositionParams } from "vscode-languageclient/node";
import { plain } from "./messages";
import { show } from "./opening";
import { bytecodeLocation, type Counterpart, otherView, sourceLocation } from "./protocol";
import type { Server } from "./server";
import { isClass } from "./uris";

type AtCursor<Result> = RequestType<TextDocumentPositionParams, Result, void>;

async function askAtCursor<Result>(server: Server, request: AtCursor<Result>): Promise<Result> {
  const editor = vscode.window.activeTextEditor;
  if (!editor) {
    throw new Error("This command works at the cursor of a text editor.");
  }
  const { document, selection } = editor;
  const client = await server.client();
  const converter = client.code2ProtocolConverter;
  return client.sendRequest(
    request,
    converter.asTextDocumentPositionParams(document, selection.active),
  );
}

async function showLocation({ uri, range }: Location, viewColumn?: vscode.ViewColumn) {
  const { line, character } = range.start;
  const selection = new vscode.Range(line, character, line, character);
  await show(vscode.Uri.parse(uri), { selection, viewColumn });
}

/** Going back and forth between source and bytecode keeps to two columns. */
function columnBeside(target: vscode.Uri): vscode.ViewColumn {
  const others = vscode.window.visibleTextEditors.filter(
    (editor) => editor.viewColumn && editor !== vscode.window.activeTextEditor,
  );
  const suited =
    others.find(({ document }) => document.uri.toString() === target.toString()) ??
    others.find(({ document }) => isClass(document.uri) === isClass(target));
  return suited?.viewColumn ?? vscode.ViewColumn.Beside;
}

async function showCounterpart(server: Server, request: AtCursor<Counterpart>): Promise<void> {
  const { location, message } = await askAtCursor(server, request);
  if (location) {
    await showLocation(location, columnBeside(vscode.Uri.parse(location.uri)));
  }
  if (message) {
    void vscode.window.showWarningMessage(plain(message));
  }
}

export const showBytecode = (server: Server) => showCounterpart(server, bytecodeLocation);

export const goToSource = (server: Server) => showCounterpart(server, sourceLocation);

export async function switchView(server: Server): Promise<void> {
  const location = await askAtCursor(server, otherView);
  if (location) {
    await showLocation(location);
  }
}
