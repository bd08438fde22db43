// Bundles the client into FOLDER, with the licences of the packages that went in.
// Usage: node bundle.mjs FOLDER
import { build } from "esbuild";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const folder = process.argv[2];

const { metafile } = await build({
  entryPoints: ["src/extension.ts"],
  outfile: join(folder, "extension.js"),
  bundle: true,
  external: ["vscode"],
  platform: "node",
  target: "node20",
  minify: true,
  metafile: true,
});

const packages = new Set(
  Object.keys(metafile.inputs).flatMap(
    (file) => /^.*node_modules\/(@.+?\/)?[^/]+/.exec(file)?.[0] ?? [],
  ),
);
const notices = [...packages].sort().map((home) => {
  const { name, version } = JSON.parse(readFileSync(join(home, "package.json"), "utf8"));
  const licence = readdirSync(home).find((file) => /^licen[cs]e/i.test(file));
  if (!licence) {
    throw new Error(`${name} has no licence file to ship with it`);
  }
  return `==== ${name} ${version} ====\n\n${readFileSync(join(home, licence), "utf8")}`;
});
const intro =
  "extension.js holds these packages. Those in server/ have their licences in *.dist-info.\n";
writeFileSync(join(folder, "ThirdPartyNotices.txt"), [intro, ...notices].join("\n"));
