/** Finds a Python that can run the server. */
import { execFile } from "node:child_process";
import { readdir } from "node:fs/promises";
import { homedir } from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";

/** No PYTHON* variables, current folder or site-packages: only our code can be imported. */
export const ISOLATED = ["-I", "-S", "-X", "utf8"];

const PROBE = "import sys; print(sys.version_info >= (3, 11)); print(sys.executable)";
const WINDOWS = process.platform === "win32";
const PROGRAM = WINDOWS ? /^(py|python3?)\.exe$/i : /^python(3(\.\d+)?)?$/;

export class NoPython extends Error {}

async function entries(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch(() => []);
  return names.sort().map((name) => path.join(folder, name));
}

/** A relative entry would be looked up in whatever folder is current. */
function foldersOnPath(): string[] {
  return (process.env.PATH ?? "").split(path.delimiter).filter((entry) => path.isAbsolute(entry));
}

/** An editor started from the desktop often lacks the PATH of the user's shell. */
async function usualFolders(): Promise<string[]> {
  if (WINDOWS) {
    const { LOCALAPPDATA = homedir(), ProgramFiles = "C:\\Program Files" } = process.env;
    const installed = [
      ...(await entries(path.join(LOCALAPPDATA, "Programs", "Python"))),
      ...(await entries(ProgramFiles)),
    ];
    return installed.filter((folder) => /^(python3|launcher)/i.test(path.basename(folder)));
  }
  const frameworks = await entries("/Library/Frameworks/Python.framework/Versions");
  return [
    path.join(homedir(), ".local", "bin"),
    "/opt/homebrew/bin",
    "/usr/local/bin",
    ...frameworks.map((version) => path.join(version, "bin")),
    "/usr/bin",
  ];
}

async function* candidates(): AsyncGenerator<string> {
  const folders = [...new Set([...foldersOnPath(), ...(await usualFolders())])];
  if (process.platform === "darwin") {
    // Apple's python3 may be a stub that opens an installer.
    folders.sort((a, b) => Number(a === "/usr/bin") - Number(b === "/usr/bin"));
  }
  for (const folder of folders) {
    yield* (await entries(folder)).filter((file) => PROGRAM.test(path.basename(file)));
  }
}

/** The interpreter behind a program, which may be a launcher or a shim. */
async function interpreter(program: string, cwd: string): Promise<string> {
  const run = promisify(execFile);
  const { stdout } = await run(program, [...ISOLATED, "-c", PROBE], { cwd, timeout: 30_000 });
  const [recent, executable] = stdout.split(/\r?\n/);
  if (recent !== "True" || !executable) {
    throw new Error(recent === "False" ? "it is older" : "it is not Python");
  }
  return executable;
}

function cause(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === undefined) {
    return message;
  }
  return code === "ENOENT" ? "there is no such program" : `running it failed with ${code}`;
}

/** `cwd` is a folder of ours, since a shim picks its Python by the files in the current one. */
export async function findPython(
  configured: string,
  cwd: string,
  log: (line: string) => void,
): Promise<string> {
  const needed = "Python 3.11 or newer is needed to open class files";
  if (configured) {
    return interpreter(configured, cwd).catch((error: unknown) => {
      throw new NoPython(`${needed}. classfile.python is "${configured}", but ${cause(error)}.`);
    });
  }
  for await (const program of candidates()) {
    try {
      return await interpreter(program, cwd);
    } catch (error) {
      log(`Passed over ${program}: ${cause(error)}.`);
    }
  }
  throw new NoPython(`${needed}, and none was found. Install it, or set classfile.python.`);
}
