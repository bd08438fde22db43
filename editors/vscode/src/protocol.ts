/** The server's requests beyond LSP; docs/protocol.md describes them. */
import {
  type Diagnostic,
  type Location,
  type Range,
  RequestType,
  type TextDocumentPositionParams,
  type WorkDoneProgressParams,
} from "vscode-languageclient/node";

export interface NamedClass {
  name: string;
  uri: string;
}

export interface Counterpart {
  location?: Location | null;
  message?: string | null;
}

export const listClasses = new RequestType<{ uri: string }, { classes: NamedClass[] }, void>(
  "classfile/listClasses",
);

export const findClasses = new RequestType<
  { query: string; limit?: number },
  { classes: (NamedClass & { container: string; place?: string; range?: Range })[] },
  void
>("classfile/findClasses");

export const check = new RequestType<
  { uri: string } & WorkDoneProgressParams,
  { classes: number; files: { uri: string; diagnostics: Diagnostic[] }[] },
  void
>("classfile/check");

export interface ChangedClass {
  name: string;
  state: "changed" | "added" | "removed";
  detail: string;
  members: string[];
  old?: string | null;
  new?: string | null;
}

export const changes = new RequestType<
  { old: string; new: string },
  { classes: ChangedClass[]; summary: string },
  void
>("classfile/changes");

export const otherView = new RequestType<TextDocumentPositionParams, Location | null, void>(
  "classfile/otherView",
);

export const bytecodeLocation = new RequestType<TextDocumentPositionParams, Counterpart, void>(
  "classfile/bytecodeLocation",
);

export const sourceLocation = new RequestType<TextDocumentPositionParams, Counterpart, void>(
  "classfile/sourceLocation",
);
