/** Checks a class, folder or archive into the Problems panel. */
import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { WorkDoneProgress } from "vscode-languageclient/node";
import { count, plain } from "./messages";
import { check } from "./protocol";
import type { Server } from "./server";
import { classUri, fileName } from "./uris";

function isOpen(uri: string): boolean {
  return vscode.workspace.textDocuments.some(
    (document) => document.uri.toString() === uri && document.languageId === "classfile",
  );
}

/** An open class has live diagnostics, which stand in for its results until it is closed. */
export class Checks implements vscode.Disposable {
  private readonly results = new Map<string, vscode.Diagnostic[]>();
  private readonly shown = vscode.languages.createDiagnosticCollection("classfile check");
  private readonly listeners: vscode.Disposable[];

  constructor(private readonly server: Server) {
    this.listeners = [
      server.onDiagnostics(([uri, diagnostics]) => {
        if (this.results.has(uri.toString()) && isOpen(uri.toString())) {
          this.results.set(uri.toString(), diagnostics);
          this.shown.delete(uri);
        }
      }),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => {
        this.shown.set(uri, this.results.get(uri.toString()));
      }),
    ];
  }

  /** With nothing chosen, the whole workspace is checked. */
  async run(chosen: vscode.Uri[]): Promise<void> {
    const folders = vscode.workspace.workspaceFolders?.map(({ uri }) => uri) ?? [];
    const targets = chosen.length > 0 ? chosen : folders;
    if (targets.length === 0) {
      throw new Error("Open a folder to check its classes.");
    }
    const title = plain(`Checking ${targets.map(fileName).join(", ")}`);
    const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
    await vscode.window.withProgress(options, async (progress, cancel) => {
      this.clear();
      let classes = 0;
      try {
        for (const target of targets) {
          classes += await this.check(target, progress, cancel);
        }
      } catch (error) {
        if (cancel.isCancellationRequested) {
          return;
        }
        throw error;
      }
      const findings = [...this.results.values()].reduce((sum, { length }) => sum + length, 0);
      const summary = [count(findings, "finding", "findings"), count(classes, "class", "classes")];
      void vscode.window.showInformationMessage(`${summary.join(" in ")}.`);
      if (findings > 0) {
        await vscode.commands.executeCommand("workbench.panel.markers.view.focus");
      }
    });
  }

  clear(): void {
    this.results.clear();
    this.shown.clear();
  }

  dispose(): void {
    vscode.Disposable.from(this.shown, ...this.listeners).dispose();
  }

  private async check(
    target: vscode.Uri,
    progress: vscode.Progress<{ message?: string; increment?: number }>,
    cancel: vscode.CancellationToken,
  ): Promise<number> {
    const client = await this.server.client();
    const workDoneToken = randomUUID();
    let reported = 0;
    const listener = client.onProgress(WorkDoneProgress.type, workDoneToken, (value) => {
      if (value.kind === "report") {
        const percentage = value.percentage ?? reported;
        progress.report({ message: value.message, increment: percentage - reported });
        reported = percentage;
      }
    });
    try {
      const params = { uri: classUri(target).toString(), workDoneToken };
      const { classes, files } = await client.sendRequest(check, params, cancel);
      for (const file of files) {
        const uri = vscode.Uri.parse(file.uri);
        const diagnostics = await client.protocol2CodeConverter.asDiagnostics(file.diagnostics);
        this.results.set(uri.toString(), diagnostics);
        this.shown.set(uri, isOpen(uri.toString()) ? undefined : diagnostics);
      }
      return classes;
    } finally {
      listener.dispose();
    }
  }
}
