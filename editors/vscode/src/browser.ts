/** The Classes view: the packages and classes of the archives and folders being browsed. */
import * as vscode from "vscode";
import { listClasses, type NamedClass } from "./protocol";
import type { Server } from "./server";
import { ARCHIVE_EXTENSIONS, classUri, fileName } from "./uris";

const { Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
const VIEW = "classfile.classes";

export class Node extends vscode.TreeItem {
  uri?: vscode.Uri;
  children?: Node[];
}

function containerNode(uri: vscode.Uri): Node {
  const node = new Node(fileName(uri), Expanded);
  node.uri = uri;
  node.id = uri.toString();
  node.tooltip = uri.fsPath;
  node.contextValue = "container";
  node.iconPath = new vscode.ThemeIcon("library");
  return node;
}

function classNode(name: string, uri: vscode.Uri): Node {
  const node = new Node(name);
  node.uri = uri;
  node.contextValue = "class";
  node.iconPath = new vscode.ThemeIcon("symbol-class");
  node.command = { title: "Open", command: "vscode.open", arguments: [uri] };
  return node;
}

/** A package appears once for each place that it is in: a nested jar, a versioned folder. */
function packageNodes(container: vscode.Uri, classes: NamedClass[]): Node[] {
  const packages = new Map<string, Node>();
  for (const found of classes) {
    const uri = vscode.Uri.parse(found.uri);
    const dot = found.name.lastIndexOf(".");
    const name = dot < 0 ? "(default package)" : found.name.slice(0, dot);
    const inside = uri.path.slice(container.path.length).replace(/^!?\//, "");
    const place = inside.slice(0, -`/${found.name}.class`.length);
    let node = packages.get(`${place} ${name}`);
    if (!node) {
      node = new Node(name, Collapsed);
      node.description = place.replace(/!$/, "");
      node.iconPath = new vscode.ThemeIcon("symbol-namespace");
      node.children = [];
      packages.set(`${place} ${name}`, node);
    }
    node.children?.push(classNode(found.name.slice(dot + 1), uri));
  }
  const nodes = [...packages].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, node]) => node);
  if (nodes.length === 1 && nodes[0]) {
    nodes[0].collapsibleState = Expanded;
  }
  return nodes;
}

export class Browser implements vscode.TreeDataProvider<Node> {
  private readonly changed = new vscode.EventEmitter<undefined>();
  readonly onDidChangeTreeData = this.changed.event;
  readonly view = vscode.window.createTreeView(VIEW, {
    treeDataProvider: this,
    canSelectMany: true,
    showCollapseAll: true,
  });

  constructor(
    private readonly server: Server,
    private readonly state: vscode.Memento,
  ) {
    void this.remember(this.containers());
    server.onRunning(() => {
      this.refresh();
    });
  }

  async add(container?: vscode.Uri): Promise<void> {
    const filters = { Archives: ARCHIVE_EXTENSIONS };
    container ??= (await vscode.window.showOpenDialog({ title: "Browse Classes", filters }))?.[0];
    if (container) {
      await this.remember([...new Set([classUri(container).toString(), ...this.containers()])]);
      await vscode.commands.executeCommand(`${VIEW}.focus`);
    }
  }

  async remove(containers: vscode.Uri[]): Promise<void> {
    const gone = containers.map((uri) => uri.toString());
    await this.remember(this.containers().filter((uri) => !gone.includes(uri)));
  }

  refresh(): void {
    this.changed.fire(undefined);
  }

  getTreeItem(node: Node): Node {
    return node;
  }

  async getChildren(node?: Node): Promise<Node[]> {
    if (!node) {
      return this.containers().map((uri) => containerNode(vscode.Uri.parse(uri)));
    }
    if (!node.uri) {
      return node.children ?? [];
    }
    try {
      const client = await this.server.client();
      const { classes } = await client.sendRequest(listClasses, { uri: node.uri.toString() });
      return classes.length > 0 ? packageNodes(node.uri, classes) : [new Node("No classes")];
    } catch (error) {
      const failure = new Node((error as Error).message);
      failure.iconPath = new vscode.ThemeIcon("error");
      return [failure];
    }
  }

  private containers(): string[] {
    return this.state.get(VIEW, []);
  }

  private async remember(containers: string[]): Promise<void> {
    await this.state.update(VIEW, containers);
    await vscode.commands.executeCommand("setContext", "classfile.browsing", containers.length > 0);
    this.refresh();
  }
}
