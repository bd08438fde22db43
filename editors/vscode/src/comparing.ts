/** Compares two classes in the diff editor, and two archives or folders in the Class Changes view. */
import { posix } from "node:path";
import * as vscode from "vscode";
import { plain } from "./messages";
import { activeClass } from "./opening";
import { type ChangedClass, changes } from "./protocol";
import type { Server } from "./server";
import { ARCHIVE_EXTENSIONS, classUri, fileName, isClass } from "./uris";

const VIEW = "classfile.changes";
const MEMBERS_SHOWN = 30;
const ICONS = { changed: "diff-modified", added: "diff-added", removed: "diff-removed" };

async function askFor(title: string, extensions: string[]): Promise<vscode.Uri | undefined> {
  return (await vscode.window.showOpenDialog({ title, filters: { Classes: extensions } }))?.[0];
}

function titleOf(before: vscode.Uri, after: vscode.Uri): string {
  const name = (uri: vscode.Uri) =>
    fileName(before) === fileName(after)
      ? vscode.workspace.asRelativePath(uri.with({ scheme: "file", query: "" }))
      : fileName(uri);
  return `${name(before)} ↔ ${name(after)}`;
}

export class Comparisons implements vscode.TreeDataProvider<ChangedClass> {
  private classes: ChangedClass[] = [];
  private title = "";
  private readonly changed = new vscode.EventEmitter<undefined>();
  readonly onDidChangeTreeData = this.changed.event;
  readonly view = vscode.window.createTreeView(VIEW, { treeDataProvider: this });

  constructor(private readonly server: Server) {}

  /** Compares the two that were chosen; with fewer, the missing ones are asked for. */
  async run(chosen: vscode.Uri[]): Promise<void> {
    if (chosen.length > 2) {
      throw new Error("Select one or two classes, archives or folders to compare.");
    }
    const any = ["class", ...ARCHIVE_EXTENSIONS];
    const after = chosen.at(-1) ?? activeClass() ?? (await askFor("The New Class or Archive", any));
    const before = chosen.at(-2) ?? (after && (await askFor("The Old Class or Archive", any)));
    if (!before || !after) {
      return;
    }
    if (isClass(before) && isClass(after)) {
      const sides = [before, after].map((uri) => classUri(uri, "normalized"));
      await vscode.commands.executeCommand("vscode.diff", ...sides, titleOf(before, after));
    } else {
      await this.list(before, after);
    }
  }

  getChildren(): ChangedClass[] {
    return this.classes;
  }

  getTreeItem(found: ChangedClass): vscode.TreeItem {
    const { base, dir } = posix.parse(found.name);
    const item = new vscode.TreeItem(base);
    item.description = `${dir} ${found.detail || found.state}`.trim();
    item.iconPath = new vscode.ThemeIcon(ICONS[found.state]);
    const more = found.members.length > MEMBERS_SHOWN ? ["…"] : [];
    item.tooltip = [found.name, ...found.members.slice(0, MEMBERS_SHOWN), ...more].join("\n");
    const sides = [found.old, found.new].flatMap((uri) => (uri ? [vscode.Uri.parse(uri)] : []));
    item.command =
      sides.length === 2
        ? {
            title: "Diff",
            command: "vscode.diff",
            arguments: [...sides, `${base} (${this.title})`],
          }
        : { title: "Open", command: "vscode.open", arguments: sides };
    return item;
  }

  private async list(before: vscode.Uri, after: vscode.Uri): Promise<void> {
    const title = titleOf(before, after);
    const location = vscode.ProgressLocation.Notification;
    const options = { location, title: plain(`Comparing ${title}`), cancellable: true };
    const result = await vscode.window.withProgress(options, async (_, cancel) => {
      const params = { old: classUri(before).toString(), new: classUri(after).toString() };
      try {
        return await (await this.server.client()).sendRequest(changes, params, cancel);
      } catch (error) {
        if (cancel.isCancellationRequested) {
          return undefined;
        }
        throw error;
      }
    });
    if (!result) {
      return;
    }
    this.classes = result.classes;
    this.view.description = this.title = title;
    this.view.message = result.summary;
    this.changed.fire(undefined);
    await vscode.commands.executeCommand("setContext", "classfile.comparing", true);
    await vscode.commands.executeCommand(`${VIEW}.focus`);
  }
}
