/** The names of documents. */
import { posix } from "node:path";
import type { Uri } from "vscode";

/** package.json spells it `classf[i]le`: remote hosts rewrite each "file" in a `when` on schemes. */
export const SCHEME = "classfile";

/** What `classfile open` writes. */
export const LISTING_FILES = { scheme: "file", pattern: "**/listings/*/*.classfile" };

/** Assembly text that is not that of a class: a `.bytecode` file, or a new document. */
export const BYTECODE_FILES = ["file", "untitled"].map((scheme) => ({
  scheme,
  language: "bytecode",
}));

export const ARCHIVE_EXTENSIONS = ["jar", "war", "ear", "aar", "jmod", "zip"];

/** Only the scheme changes, so drive letters and the hosts of UNC shares carry over. */
export function classUri(uri: Uri, view?: "bytes" | "normalized"): Uri {
  return uri.with({ scheme: SCHEME, query: view ? `view=${view}` : "", fragment: "" });
}

export function isClass(uri: Uri): boolean {
  return /\.class\/?$/i.test(uri.path);
}

export function isAssembly(uri: Uri): boolean {
  return uri.scheme === SCHEME && uri.query === "view=assembly";
}

export function fileName(uri: Uri): string {
  return posix.basename(uri.path);
}
