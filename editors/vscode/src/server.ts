/** Runs the bundled server, from the first time that it is needed. */
import * as vscode from "vscode";
import {
  DidChangeConfigurationNotification,
  LanguageClient,
  type LanguageClientOptions,
  RevealOutputChannelOn,
  State,
  TextDocumentContentRefreshRequest,
  TextDocumentContentRequest,
} from "vscode-languageclient/node";
import { buildCommands } from "./importing";
import { findPython, ISOLATED, NoPython } from "./python";
import { pythonSetting, serverSettings } from "./settings";
import { BYTECODE_FILES, LISTING_FILES, SCHEME } from "./uris";

type Feature = Parameters<LanguageClient["registerFeature"]>[0];

/** The library's own provider of content loses its tabs on reload; ClassFileSystem replaces it. */
class Client extends LanguageClient {
  override registerFeature(feature: Feature): void {
    if ("registrationType" in feature) {
      if (feature.registrationType.method === TextDocumentContentRequest.method) {
        super.registerFeature({
          fillClientCapabilities({ workspace }) {
            Object.assign(workspace ?? {}, { textDocumentContent: {} });
          },
          initialize: () => undefined,
          getState: () => ({ kind: "static" }),
          clear: () => undefined,
        });
        return;
      }
    }
    super.registerFeature(feature);
  }
}

export class Server {
  readonly output = vscode.window.createOutputChannel("Class File", { log: true });

  private readonly stale = new vscode.EventEmitter<vscode.Uri>();
  /** The text of this document may have changed. */
  readonly onStale = this.stale.event;

  private readonly running = new vscode.EventEmitter<void>();
  /** A server has started, so whatever an earlier one said, or failed to say, is out of date. */
  readonly onRunning = this.running.event;

  private readonly diagnosed = new vscode.EventEmitter<[vscode.Uri, vscode.Diagnostic[]]>();
  readonly onDiagnostics = this.diagnosed.event;

  private started?: Promise<LanguageClient>;

  constructor(private readonly context: vscode.ExtensionContext) {
    context.subscriptions.push(
      this.output,
      vscode.workspace.onDidGrantWorkspaceTrust(() => this.sendSettings()),
      vscode.workspace.onDidChangeConfiguration((event) => {
        if (event.affectsConfiguration("classfile.python")) {
          this.restart().catch(() => undefined); // start() has told the user.
        } else if (event.affectsConfiguration("classfile")) {
          void this.sendSettings();
        }
      }),
    );
  }

  /** After a failure the next call tries again, since Python may have been installed meanwhile. */
  client(): Promise<LanguageClient> {
    this.started ??= this.start().catch((error: unknown) => {
      this.started = undefined;
      throw error;
    });
    return this.started;
  }

  async restart(): Promise<void> {
    await this.stop();
    await this.client();
  }

  async stop(): Promise<void> {
    const stopping = this.started;
    this.started = undefined;
    try {
      await (await stopping)?.dispose();
    } catch (error) {
      this.output.warn(`The server did not stop in good order: ${String(error)}`);
    }
  }

  private async start(): Promise<LanguageClient> {
    const cwd = this.context.extensionPath;
    const python = await findPython(pythonSetting(), cwd, (line) => {
      this.output.info(line);
    }).catch((error: unknown) => {
      if (error instanceof NoPython) {
        void this.offerSetting(error.message);
      }
      throw error;
    });
    this.output.info(`Starting the server with ${python}`);
    const args = [...ISOLATED, this.context.asAbsolutePath("server/launch.py"), "server"];
    const executable = { command: python, args, options: { cwd } };
    const client = new Client("classfile", "Class File", executable, this.clientOptions());

    client.onRequest(TextDocumentContentRefreshRequest.type, ({ uri }) => {
      this.stale.fire(vscode.Uri.parse(uri));
    });
    client.onDidChangeState(({ newState }) => {
      if (newState === State.Running) {
        this.running.fire();
      }
    });
    await client.start();
    return client;
  }

  private clientOptions(): LanguageClientOptions {
    return {
      documentSelector: [
        { scheme: SCHEME, language: "classfile" },
        { scheme: SCHEME, language: "bytecode" },
        LISTING_FILES,
        ...BYTECODE_FILES,
      ],
      outputChannel: this.output,
      revealOutputChannelOn: RevealOutputChannelOn.Never,
      initializationOptions: serverSettings,
      middleware: {
        executeCommand: buildCommands(this),
        workspace: { configuration: ({ items }) => items.map(serverSettings) },
        handleDiagnostics: (uri, diagnostics, next) => {
          this.diagnosed.fire([uri, diagnostics]);
          next(uri, diagnostics);
        },
      },
    };
  }

  private async sendSettings(): Promise<void> {
    const client = await this.started?.catch(() => undefined);
    const settings = { classfile: serverSettings() };
    await client?.sendNotification(DidChangeConfigurationNotification.type, { settings });
  }

  private async offerSetting(message: string): Promise<void> {
    this.output.error(message);
    if (await vscode.window.showErrorMessage(message, "Open Setting")) {
      // In a remote window, the user's own settings hide those that belong to a machine.
      const page = vscode.env.remoteName ? "openRemoteSettings" : "openSettings";
      await vscode.commands.executeCommand(`workbench.action.${page}`, {
        query: "classfile.python",
      });
    }
  }
}
