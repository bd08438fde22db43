/** Brings classes into text editors. */
import * as vscode from "vscode";
import { plain } from "./messages";
import { findClasses } from "./protocol";
import type { Server } from "./server";
import { classUri, fileName, isClass, SCHEME } from "./uris";

export async function show(uri: vscode.Uri, options: vscode.TextDocumentShowOptions = {}) {
  const label = uri.query === "view=bytes" ? `${fileName(uri)} (bytes)` : undefined;
  await vscode.commands.executeCommand("vscode.open", uri, options, label);
}

/**
 * A custom editor is the only way to claim a binary file. This one has no face: it hands the file
 * to `open`, and closes its own tab.
 */
export function handOver(
  viewType: string,
  open: (file: vscode.Uri, options: vscode.TextDocumentShowOptions) => Promise<void>,
): vscode.Disposable {
  const ownTabs = (file: vscode.Uri) =>
    vscode.window.tabGroups.all
      .flatMap((group) => group.tabs)
      .filter(
        ({ input }) =>
          input instanceof vscode.TabInputCustom &&
          input.viewType === viewType &&
          input.uri.toString() === file.toString(),
      );
  return vscode.window.registerCustomEditorProvider(viewType, {
    openCustomDocument: (uri) => ({ uri, dispose: () => undefined }),
    resolveCustomEditor({ uri }, panel) {
      // Not awaited: VS Code reports an error if the tab closes before this method has returned.
      setTimeout(() => {
        const preview = ownTabs(uri)[0]?.isPreview;
        void open(uri, { viewColumn: panel.viewColumn, preview }).finally(() => {
          panel.dispose();
        });
      });
    },
  });
}

/** `.class` is not claimed for our language, since that would take it from other extensions. */
export function setLanguage(document: vscode.TextDocument): void {
  if (document.uri.scheme === SCHEME && isClass(document.uri)) {
    if (document.languageId !== "classfile") {
      void vscode.languages.setTextDocumentLanguage(document, "classfile");
    }
  }
}

/** A new text arrives as one large edit, which would carry the cursor to its end. */
export function keepCursor({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
  if (document.uri.scheme === SCHEME && contentChanges.length > 0) {
    for (const editor of vscode.window.visibleTextEditors) {
      if (editor.document === document) {
        editor.selections = [...editor.selections]; // Here they have not been moved yet.
      }
    }
  }
}

export async function askForClassFile(title: string): Promise<vscode.Uri | undefined> {
  return (await vscode.window.showOpenDialog({ title, filters: { Classes: ["class"] } }))?.[0];
}

/** The class in the active tab, whichever extension shows it. */
export function activeClass(): vscode.Uri | undefined {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  const { uri } = (input ?? {}) as { uri?: vscode.Uri };
  return uri && ["file", SCHEME].includes(uri.scheme) && isClass(uri) ? uri : undefined;
}

export async function openListing(file?: vscode.Uri): Promise<void> {
  file ??= activeClass() ?? (await askForClassFile("Open Class File"));
  if (file) {
    await show(classUri(file));
  }
}

export async function openByName(server: Server): Promise<void> {
  const client = await server.client();
  const picker = vscode.window.createQuickPick<vscode.QuickPickItem & { uri: string }>();
  picker.placeholder = "The name of a class in the workspace, the classpath or the JDK";

  async function search(query: string): Promise<void> {
    picker.busy = true;
    const { classes } = query.trim()
      ? await client.sendRequest(findClasses, { query: query.trim(), limit: 100 })
      : { classes: [] };
    if (query === picker.value) {
      picker.busy = false;
      // In the description, where VS Code does not match, the server's ranking survives.
      picker.items = classes.map(({ name, uri, container }) => ({
        label: name.slice(name.lastIndexOf(".") + 1),
        description: `${name.slice(0, Math.max(name.lastIndexOf("."), 0))} · ${container}`,
        alwaysShow: true,
        uri,
      }));
    }
  }

  picker.onDidChangeValue((query) => {
    search(query).catch((error: unknown) => {
      picker.hide();
      void vscode.window.showErrorMessage(plain((error as Error).message));
    });
  });
  picker.onDidAccept(() => {
    const [chosen] = picker.selectedItems;
    if (chosen) {
      picker.hide();
      void show(vscode.Uri.parse(chosen.uri));
    }
  });
  picker.onDidHide(() => {
    picker.dispose();
  });
  picker.show();
}
