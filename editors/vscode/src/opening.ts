/** Brings classes into text editors. */
import * as vscode from "vscode";
import { plain } from "./messages";
import { findClasses } from "./protocol";
import type { Server } from "./server";
import { classUri, fileName, isAssembly, isClass, SCHEME } from "./uris";

/**
 * A user's association of `*.class` with an editor covers our scheme too. It is overridden here,
 * and for the jumps that VS Code makes by a default association in package.json.
 */
export async function show(uri: vscode.Uri, options: vscode.TextDocumentShowOptions = {}) {
  if (uri.query === "view=bytes" || isAssembly(uri)) {
    const label = `${fileName(uri)} (${uri.query.replace("view=", "")})`;
    await vscode.commands.executeCommand("vscode.open", uri, options, label);
  } else {
    await vscode.commands.executeCommand("vscode.openWith", uri, "default", options);
  }
}

/**
 * A custom editor is the only way to claim a binary file. This one has no face: it hands the file
 * to `open`, and closes its own tab.
 */
export function handOver(
  viewType: string,
  open: (file: vscode.Uri, options: vscode.TextDocumentShowOptions) => Promise<void>,
): vscode.Disposable {
  const fileOf = ({ input }: vscode.Tab) =>
    input instanceof vscode.TabInputCustom && input.viewType === viewType ? input.uri : undefined;
  const { tabGroups } = vscode.window;
  const allTabs = () => tabGroups.all.flatMap((group) => group.tabs);

  async function replaceTabs(): Promise<void> {
    for (const tab of allTabs()) {
      const [file, preview] = [fileOf(tab), tab.isPreview];
      if (file) {
        const { viewColumn } = tab.group;
        await open(file, { viewColumn, preview });
        const twins = () =>
          allTabs().filter((twin) => fileOf(twin)?.toString() === file.toString());
        if (preview && twins().some((twin) => !twin.isPreview)) {
          await open(file, { viewColumn, preview: false }); // The click became a double click.
        }
        await tabGroups.close(twins(), true);
      }
    }
  }

  // Tabs are watched, since a double click opens two of them and resolves only the first.
  let queue = Promise.resolve();
  const schedule = () => {
    queue = queue.then(replaceTabs).catch(console.error);
  };
  return vscode.Disposable.from(
    tabGroups.onDidChangeTabs(schedule),
    vscode.window.registerCustomEditorProvider(viewType, {
      openCustomDocument: (uri) => ({ uri, dispose: () => undefined }),
      resolveCustomEditor: schedule,
    }),
  );
}

/** `.class` is not claimed for our language, since that would take it from other extensions. */
export function setLanguage(document: vscode.TextDocument): void {
  if (document.uri.scheme === SCHEME && isClass(document.uri)) {
    const language = isAssembly(document.uri) ? "bytecode" : "classfile";
    if (document.languageId !== language) {
      void vscode.languages.setTextDocumentLanguage(document, language);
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

export function openByName(server: Server): void {
  const picker = vscode.window.createQuickPick<
    vscode.QuickPickItem & { uri: string; line?: number }
  >();
  picker.placeholder = "The name of a class, a frame of a stack trace, or a/B.m()V @16";

  async function search(query: string): Promise<void> {
    picker.busy = true;
    const client = await server.client();
    const { classes } = query.trim()
      ? await client.sendRequest(findClasses, { query: query.trim(), limit: 100 })
      : { classes: [] };
    if (query === picker.value) {
      picker.busy = false;
      picker.items = classes.map(({ name, uri, container, place, range }) => ({
        label: name.slice(name.lastIndexOf(".") + 1),
        description: `${name.slice(0, Math.max(name.lastIndexOf("."), 0))} · ${container}`,
        detail: place,
        alwaysShow: true,
        uri,
        line: range?.start.line,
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
      const { uri, line } = chosen;
      const selection = line === undefined ? undefined : new vscode.Range(line, 0, line, 0);
      void show(vscode.Uri.parse(uri), { selection });
    }
  });
  picker.onDidHide(() => {
    picker.dispose();
  });
  picker.show();
}
