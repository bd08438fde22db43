/** Reads and changes the `classfile` settings. */
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

function section(): vscode.WorkspaceConfiguration {
  return vscode.workspace.getConfiguration("classfile");
}

function workspaceFolder(): string {
  return vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? homedir();
}

/** VS Code leaves variables in settings to the extension. */
function expand(value: string): string {
  return value
    .replaceAll("${workspaceFolder}", workspaceFolder)
    .replace(/\$\{userHome\}|^~(?=[/\\])/g, homedir);
}

/** A bare command is left for PATH; a relative path starts at the workspace. */
export function pythonSetting(): string {
  const python = expand(section().get("python", "").trim());
  return /[/\\]/.test(python) ? path.resolve(workspaceFolder(), python) : python;
}

export function serverSettings(): object {
  const settings = section();
  return {
    classpath: expandAll(settings.get("classpath")),
    sourcePath: expandAll(settings.get("sourcePath")),
    jdk: expandAll(settings.get("jdk")) || null,
    release: settings.get("release"),
    modulePath: expandAll(settings.get("modulePath")),
    addExports: settings.get("addExports"),
    baseline: expandAll(settings.get("baseline")) || null,
    reachable: settings.get("reachable"),
    ignore: settings.get("ignore"),
    foldPool: settings.get("foldPool"),
    trusted: vscode.workspace.isTrusted,
    index: settings.get("index"),
    inlayHints: settings.get("inlayHints"),
  };
}

/** A value of the wrong type goes on unchanged, for the server to complain of. */
function expandAll(value: unknown): unknown {
  if (Array.isArray(value)) {
    return value.map(expandAll);
  }
  return typeof value === "string" ? expand(value) : value;
}

/** Writes where the value in force comes from, or the change would have no effect. */
export async function toggleHint(hint: "localNames" | "sourceLines" | "stack"): Promise<void> {
  const key = `inlayHints.${hint}`;
  const inWorkspace = section().inspect(key)?.workspaceValue !== undefined;
  await section().update(key, !section().get(key), !inWorkspace);
}
