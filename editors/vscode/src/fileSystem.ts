/** Serves the server's texts as files, which VS Code restores after a reload. Only assembly is writable. */
import * as vscode from "vscode";
import { TextDocumentContentRequest } from "vscode-languageclient/node";
import { saveAssembly } from "./editing";
import { listClasses } from "./protocol";
import type { Server } from "./server";
import { ARCHIVE_EXTENSIONS, classUri, isAssembly, isClass, SCHEME } from "./uris";

const { File, Directory } = vscode.FileType;

type Entry = [name: string, type: vscode.FileType];

function isArchive(path: string): boolean {
  const endings = [...ARCHIVE_EXTENSIONS.map((extension) => `.${extension}`), "/lib/modules"];
  return endings.some((ending) => path.toLowerCase().endsWith(ending));
}

/** A class, or a source file in an archive. In a JDK's image, `java.base` is a folder. */
function isDocument(uri: vscode.Uri): boolean {
  return isClass(uri) || /(?<!\/modules)!\/.*\.[a-z]+$/.test(uri.path);
}

export class ClassFileSystem implements vscode.FileSystemProvider {
  private readonly changed = new vscode.EventEmitter<vscode.FileChangeEvent[]>();
  readonly onDidChangeFile = this.changed.event;
  private clock = Date.now();

  constructor(private readonly server: Server) {
    const reread = (uri: vscode.Uri) => {
      this.changed.fire([{ type: vscode.FileChangeType.Changed, uri }]);
    };
    server.onStale(reread);
    server.onRunning(() => {
      const open = vscode.workspace.textDocuments.map(({ uri }) => uri);
      open.filter(({ scheme }) => scheme === SCHEME).forEach(reread);
    });
  }

  /** Always newer than before: whether a text has changed is for the server to know. */
  stat(uri: vscode.Uri): vscode.FileStat {
    this.clock = Math.max(this.clock + 1, Date.now());
    const type = isDocument(uri) ? File : Directory;
    const permissions = isAssembly(uri) ? undefined : vscode.FilePermission.Readonly;
    return { type, ctime: 0, mtime: this.clock, size: 0, permissions };
  }

  async readFile(uri: vscode.Uri): Promise<Uint8Array> {
    try {
      const client = await this.server.client();
      const params = { uri: uri.toString() };
      return Buffer.from((await client.sendRequest(TextDocumentContentRequest.type, params)).text);
    } catch (error) {
      const { message } = error as Error;
      if (vscode.workspace.textDocuments.some((open) => open.uri.toString() === uri.toString())) {
        throw vscode.FileSystemError.Unavailable(message); // The editor keeps the text that it has.
      }
      // VS Code would hide the cause behind "an unexpected error", and never try again by itself.
      return Buffer.from(` // ${message.replaceAll(". ", ".\n // ")}\n`);
    }
  }

  async writeFile(uri: vscode.Uri, content: Uint8Array): Promise<void> {
    if (!isAssembly(uri)) {
      refuse(uri);
    }
    if (await saveAssembly(this.server, uri, new TextDecoder().decode(content))) {
      // The text went to a copy. Once VS Code takes it as saved, it will read the class's own again.
      setTimeout(() => {
        this.changed.fire([{ type: vscode.FileChangeType.Changed, uri }]);
      }, 500);
    }
  }

  /** For the breadcrumbs, which offer the neighbours of a class. */
  async readDirectory(uri: vscode.Uri): Promise<Entry[]> {
    const archive = /^(.*?)!(\/|$)/.exec(uri.path)?.[1];
    if (!archive || !isArchive(archive)) {
      const all = await vscode.workspace.fs.readDirectory(uri.with({ scheme: "file", query: "" }));
      return all
        .map(([name, type]): Entry => (isArchive(name) ? [`${name}!`, Directory] : [name, type]))
        .filter(([name, type]) => type & Directory || /\.class$/i.test(name));
    }
    const client = await this.server.client();
    const params = { uri: classUri(uri.with({ path: archive })).toString() };
    const children = new Map<string, vscode.FileType>();
    for (const found of (await client.sendRequest(listClasses, params)).classes) {
      const { path } = vscode.Uri.parse(found.uri);
      if (path.startsWith(`${uri.path}/`)) {
        const [name = "", ...below] = path.slice(uri.path.length + 1).split("/");
        children.set(name, below.length > 0 ? Directory : File);
      }
    }
    return [...children];
  }

  /** The server watches the open documents by itself. */
  watch(): vscode.Disposable {
    return vscode.Disposable.from();
  }

  createDirectory = refuse;
  delete = refuse;
  rename = refuse;
}

function refuse(uri: vscode.Uri): never {
  throw vscode.FileSystemError.NoPermissions(uri);
}
