/** What the user sees when a class is built again, or is gone. */
import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";
import { RequestType } from "vscode-languageclient/node";
import type { Server } from "./server";
import { isClass, SCHEME } from "./uris";

const movedLines = new RequestType<{ uri: string; lines: number[] }, { lines: number[] }, void>(
  "classfile/movedLines",
);

const SETTLING = [300, 700, 1000]; // Milliseconds.

/** A tab out of sight has no editor, and VS Code brings back the line numbers that it last had. */
export class Cursors implements vscode.Disposable {
  private readonly cursors = new WeakMap<vscode.TextDocument, vscode.Position>();
  /** For a document that changed out of sight: the line that it was left on, and where that went. */
  private readonly leftOn = new WeakMap<
    vscode.TextDocument,
    [number, Promise<vscode.Position[]>]
  >();
  private readonly listeners: vscode.Disposable;

  constructor(private readonly server: Server) {
    const { window, workspace } = vscode;
    this.listeners = vscode.Disposable.from(
      window.onDidChangeTextEditorSelection(({ textEditor: { document, selection } }) => {
        if (isView(document) && !this.leftOn.has(document)) {
          this.cursors.set(document, selection.active);
        }
      }),
      window.onDidChangeVisibleTextEditors((editors) => {
        for (const editor of editors) {
          this.welcomeBack(editor).catch(console.error);
        }
      }),
      workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (isView(document) && contentChanges.length > 0) {
          this.follow(document).catch(console.error);
        }
      }),
    );
  }

  dispose(): void {
    this.listeners.dispose();
  }

  private async follow(document: vscode.TextDocument): Promise<void> {
    const editors = vscode.window.visibleTextEditors.filter((each) => each.document === document);
    const cursor = this.cursors.get(document);
    if (editors.length === 0 && cursor) {
      const [left, last] = this.leftOn.get(document) ?? [cursor.line, Promise.resolve([cursor])];
      this.leftOn.set(document, [left, last.then((places) => this.moved(document, places))]);
    }
    await Promise.all(
      editors.map(async (editor) => {
        // The text arrives as one large edit, which has not carried the cursor to its end yet.
        const places = placesIn(editor);
        const inSight = editor.visibleRanges.some((each) => each.contains(editor.selection.active));
        editor.selections = [...editor.selections];
        await restore(editor, await this.moved(document, places), inSight);
      }),
    );
  }

  /** A cursor that is not where it was left has come by a jump, and stays. */
  private async welcomeBack(editor: vscode.TextEditor): Promise<void> {
    const { document } = editor;
    const [left, moving] = this.leftOn.get(document) ?? [];
    if (left !== undefined && moving) {
      await sleep(SETTLING[0]); // An editor is announced before it has its cursor back.
      const [cursor] = await moving.finally(() => this.leftOn.delete(document));
      if (cursor && editor.selection.active.line === Math.min(left, document.lineCount - 1)) {
        editor.selection = new vscode.Selection(cursor, cursor);
        await reveal(editor);
      }
    }
  }

  private async moved(document: vscode.TextDocument, places: vscode.Position[]) {
    const params = { uri: document.uri.toString(), lines: places.map(({ line }) => line) };
    const { lines } = await (await this.server.client()).sendRequest(movedLines, params);
    return places.map((place, at) => place.with(lines[at]));
  }
}

function isView({ uri }: vscode.TextDocument): boolean {
  return uri.scheme === SCHEME && isClass(uri) && ["", "view=bytes"].includes(uri.query);
}

function placesIn({ visibleRanges, selection }: vscode.TextEditor): vscode.Position[] {
  return [visibleRanges[0]?.start ?? selection.start, selection.anchor, selection.active];
}

/** The top line stays on top, unless that would push the cursor out of sight. */
async function restore(editor: vscode.TextEditor, places: vscode.Position[], inSight: boolean) {
  const [top, anchor, active] = places;
  if (top && anchor && active) {
    editor.selection = new vscode.Selection(anchor, active);
    // revealRange would leave a margin above the line, and the text would creep at each build.
    const value = top.line - (editor.visibleRanges[0]?.start.line ?? 0);
    if (value && editor === vscode.window.activeTextEditor) {
      const scroll = { to: value < 0 ? "up" : "down", by: "line", value: Math.abs(value) };
      await vscode.commands.executeCommand("editorScroll", scroll);
    }
    if (inSight) {
      await reveal(editor);
    }
  }
}

/** More than once, since the folds of a new text come late, and move its lines. */
async function reveal(editor: vscode.TextEditor): Promise<void> {
  const { active } = editor.selection;
  for (const pause of [0, ...SETTLING]) {
    await sleep(pause);
    if (editor.selection.active.isEqual(active)) {
      const how = vscode.TextEditorRevealType.InCenterIfOutsideViewport;
      editor.revealRange(new vscode.Range(active, active), how);
    }
  }
}

const GONE = "The class is gone or unreadable: this is the text that it last had";

/** Dims the text of a class that can no longer be read, and marks its tab and the status bar. */
export class Gone implements vscode.FileDecorationProvider, vscode.Disposable {
  private readonly uris = new Set<string>();
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChangeFileDecorations = this.changed.event;
  private readonly dim = vscode.window.createTextEditorDecorationType({ opacity: "0.45" });
  private readonly status = vscode.window.createStatusBarItem(vscode.StatusBarAlignment.Left);
  private readonly parts: vscode.Disposable;

  constructor(server: Server) {
    this.status.text = "$(trash) Class is gone";
    this.status.tooltip = GONE;
    this.status.backgroundColor = new vscode.ThemeColor("statusBarItem.warningBackground");
    const paint = this.paint.bind(this);
    this.parts = vscode.Disposable.from(
      this.dim,
      this.status,
      vscode.window.registerFileDecorationProvider(this),
      vscode.window.onDidChangeVisibleTextEditors(paint),
      vscode.window.onDidChangeActiveTextEditor(paint),
      server.onDiagnostics(([uri, diagnostics]) => {
        const gone = diagnostics.some((each) => (each as { data?: { stale?: true } }).data?.stale);
        if (gone !== this.uris.has(uri.toString())) {
          this.uris[gone ? "add" : "delete"](uri.toString());
          this.changed.fire(uri);
          paint();
        }
      }),
    );
  }

  provideFileDecoration(uri: vscode.Uri): vscode.FileDecoration | undefined {
    return this.uris.has(uri.toString()) ? new vscode.FileDecoration("✕", GONE) : undefined;
  }

  dispose(): void {
    this.parts.dispose();
  }

  private paint(): void {
    const isGone = (editor?: vscode.TextEditor) => this.uris.has(String(editor?.document.uri));
    for (const editor of vscode.window.visibleTextEditors) {
      const whole = new vscode.Range(0, 0, editor.document.lineCount, 0);
      editor.setDecorations(this.dim, isGone(editor) ? [whole] : []);
    }
    this.status[isGone(vscode.window.activeTextEditor) ? "show" : "hide"]();
  }
}
