/** Imports a Gradle build, and leads to the setting that serves other builds. */
import * as vscode from "vscode";
import { ExecuteCommandRequest, type Middleware } from "vscode-languageclient/node";
import type { Server } from "./server";

/** The server says how it went, and refuses to run Gradle in a workspace that is not trusted. */
export async function importBuild(server: Server, args: unknown[] = []): Promise<void> {
  const client = await server.client();
  const execute = (command: string) =>
    client.sendRequest(ExecuteCommandRequest.type, { command, arguments: args });
  const options = {
    location: vscode.ProgressLocation.Notification,
    title: "Importing the build",
    cancellable: true,
  };
  await vscode.window.withProgress(options, async (_, cancel) => {
    cancel.onCancellationRequested(() => execute("classfile.build.cancel"));
    await execute("classfile.build.import");
  });
}

/** Does for the quick fixes what only the editor can. */
export function buildCommands(server: Server): Middleware["executeCommand"] {
  return (command, args, next): unknown => {
    if (command === "classfile.build.setClasspath") {
      const page = vscode.workspace.workspaceFolders ? "openWorkspaceSettings" : "openSettings";
      const query = "classfile.classpath";
      return vscode.commands.executeCommand(`workbench.action.${page}`, { query });
    }
    return command === "classfile.build.import" ? importBuild(server, args) : next(command, args);
  };
}
