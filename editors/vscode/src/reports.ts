/** Shows the rows of a search or of a stack trace as a document in which each place is a link. */
import * as vscode from "vscode";
import type { Location } from "vscode-languageclient/node";
import { show } from "./opening";

export interface Row {
  kind: "thrown" | "cause" | "note" | "frame" | "match";
  text: string;
  location?: Location | null;
}

export const REPORT_SCHEME = "classfile-report";
const FOLLOW = "classfile.followLink";
const INDENTS = { thrown: "", cause: "  ", note: "  = ", frame: "    ", match: "  " };
const NOTE_LINE = /\S.{0,95}(?= |$)|\S+/g;

/** The part of a row that names its place: the frame, the instruction, or a note's first class. */
const LINKED = { thrown: /.*/, cause: /.*?(?=: |$)/, note: /\S+\.\S+|\S+/, frame: /(?<=at ).*/ };

interface Report {
  lines: string[];
  links: vscode.DocumentLink[];
}

function link(line: number, row: Row, text: string, { uri, range }: Location) {
  const found = LINKED[row.kind === "match" ? "cause" : row.kind].exec(text);
  const start = INDENTS[row.kind].length + (found?.index ?? 0);
  const where = new vscode.Range(line, start, line, start + (found?.[0] ?? text).length);
  const query = JSON.stringify([Buffer.from(uri).toString("base64url"), range.start.line]);
  const made = new vscode.DocumentLink(
    where,
    vscode.Uri.from({ scheme: "command", path: FOLLOW, query }),
  );
  made.tooltip = "Show the bytecode";
  return made;
}

function laidOut(heading: string, rows: Row[]): Report {
  const report: Report = { lines: [heading], links: [] };
  let file: string | undefined;
  for (const row of rows) {
    if (row.kind === "thrown" && !/^(Caused by|Suppressed):/.test(row.text)) {
      report.lines.push("");
    } else if (row.kind === "match" && row.location && row.location.uri !== file) {
      file = row.location.uri;
      const path = vscode.Uri.parse(file).with({ scheme: "file" });
      report.lines.push("", vscode.workspace.asRelativePath(path));
    }
    const [first = "", ...rest] =
      row.kind === "note" ? (row.text.match(NOTE_LINE) ?? []) : [row.text];
    if (row.location) {
      report.links.push(link(report.lines.length, row, first, row.location));
    }
    report.lines.push(INDENTS[row.kind] + first, ...rest.map((text) => `    ${text}`));
  }
  return report;
}

/** The report stays in sight, and the class opens in another column. */
async function follow(encodedUri: string, line: number): Promise<void> {
  const uri = vscode.Uri.parse(Buffer.from(encodedUri, "base64url").toString());
  const other = vscode.window.tabGroups.all.find((group) => !group.isActive);
  const viewColumn = other?.viewColumn ?? vscode.ViewColumn.Beside;
  await show(uri, { selection: new vscode.Range(line, 0, line, 0), viewColumn });
}

export class Reports implements vscode.Disposable {
  private readonly reports = new Map<string, Report>();
  private readonly parts = [
    vscode.commands.registerCommand(FOLLOW, follow),
    vscode.workspace.registerTextDocumentContentProvider(REPORT_SCHEME, {
      provideTextDocumentContent: ({ query }) => this.reports.get(query)?.lines.join("\n") ?? "",
    }),
    vscode.languages.registerDocumentLinkProvider(
      { scheme: REPORT_SCHEME },
      { provideDocumentLinks: ({ uri }) => this.reports.get(uri.query)?.links },
    ),
  ];

  async show(title: string, heading: string, rows: Row[]): Promise<void> {
    const open = vscode.workspace.textDocuments.filter(({ uri }) => uri.scheme === REPORT_SCHEME);
    for (const key of this.reports.keys()) {
      if (!open.some(({ uri }) => uri.query === key)) {
        this.reports.delete(key);
      }
    }
    const query = Date.now().toString();
    this.reports.set(query, laidOut(heading, rows));
    const uri = vscode.Uri.from({ scheme: REPORT_SCHEME, path: title, query });
    await vscode.window.showTextDocument(uri, { preview: false });
  }

  dispose(): void {
    vscode.Disposable.from(...this.parts).dispose();
  }
}
