/** Joins the parts to the commands, editors and views that package.json declares. */
import * as vscode from "vscode";
import { Browser, Node } from "./browser";
import { Checks } from "./checking";
import { editClass, revertClass } from "./editing";
import { Comparisons } from "./comparing";
import { ClassFileSystem } from "./fileSystem";
import { importBuild } from "./importing";
import { plain } from "./messages";
import { handOver, openByName, openListing, setLanguage, show } from "./opening";
import { NoPython } from "./python";
import { pickQuickFix, quickFixLenses } from "./quickFixes";
import { Cursors, Gone } from "./rebuilds";
import { Reports } from "./reports";
import { search } from "./searching";
import { Server } from "./server";
import { toggleHint } from "./settings";
import { explainAnywhere, explainTerminal } from "./traces";
import { BYTECODE_FILES, classUri, LISTING_FILES, SCHEME } from "./uris";
import { goToSource, showBytecode, switchView } from "./views";

let running: Server | undefined;

/** A menu passes what was clicked and then, if there is one, the whole selection. */
function chosen(clicked: unknown, selection: unknown): vscode.Uri[] {
  const items: unknown[] = Array.isArray(selection) && selection.length ? selection : [clicked];
  return items
    .map((item) => (item instanceof Node ? item.uri : item))
    .filter((item) => item instanceof vscode.Uri);
}

function command(name: string, run: (uris: vscode.Uri[]) => unknown): vscode.Disposable {
  return vscode.commands.registerCommand(`classfile.${name}`, async (clicked, selection) => {
    try {
      await run(chosen(clicked, selection));
    } catch (error) {
      // The lack of Python has a message of its own, which offers the setting.
      if (!(error instanceof NoPython)) {
        void vscode.window.showErrorMessage(plain((error as Error).message));
      }
    }
  });
}

export function activate(context: vscode.ExtensionContext): void {
  const server = (running = new Server(context));
  const browser = new Browser(server, context.workspaceState);
  const checks = new Checks(server);
  const reports = new Reports();
  const comparisons = new Comparisons(server);
  const serveFile = (document: vscode.TextDocument) => {
    if (vscode.languages.match([LISTING_FILES, ...BYTECODE_FILES], document)) {
      server.client().catch(() => undefined); // It has told the user.
    }
  };

  context.subscriptions.push(
    browser.view,
    comparisons.view,
    checks,
    reports,
    vscode.workspace.registerFileSystemProvider(SCHEME, new ClassFileSystem(server), {
      isCaseSensitive: true,
    }),
    vscode.workspace.onDidOpenTextDocument(setLanguage),
    vscode.workspace.onDidOpenTextDocument(serveFile),
    quickFixLenses(server),
    new Cursors(server),
    new Gone(server),
    handOver("classfile.listing", (file, options) => show(classUri(file), options)),
    handOver("classfile.archive", (file) => browser.add(file)),

    command("open", ([file]) => openListing(file)),
    command("openByName", () => {
      openByName(server);
    }),
    command("browse", ([container]) => browser.add(container)),
    command("refreshClasses", () => {
      browser.refresh();
    }),
    command("stopBrowsing", (containers) => browser.remove(containers)),
    command("check", (targets) => checks.run(targets)),
    command("clearCheck", () => {
      checks.clear();
    }),
    command("search", ([place]) => search(server, reports, place)),
    command("explainTrace", () => explainAnywhere(server, reports)),
    command("explainTerminalTrace", () => explainTerminal(server, reports)),
    command("otherView", () => switchView(server)),
    command("showBytecode", () => showBytecode(server)),
    command("goToSource", () => goToSource(server)),
    command("quickFix", () => pickQuickFix(server)),
    command("edit", ([file]) => editClass(server, file)),
    command("revert", ([file]) => revertClass(server, file)),
    command("compare", (sides) => comparisons.run(sides)),
    command("toggleLocalNames", () => toggleHint("localNames")),
    command("toggleSourceLines", () => toggleHint("sourceLines")),
    command("toggleStack", () => toggleHint("stack")),
    command("importBuild", () => importBuild(server)),
    command("restart", () => server.restart()),
    command("showOutput", () => {
      server.output.show();
    }),
  );
  vscode.workspace.textDocuments.forEach(setLanguage);
  vscode.workspace.textDocuments.forEach(serveFile);
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
