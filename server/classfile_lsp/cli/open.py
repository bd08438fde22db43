"""`classfile open`: a class's listing as a file, in the user's editor."""

import argparse
import itertools
import os
import shlex
import shutil
import signal
import subprocess
from typing import Final

from classfile.bulk import listing_folder
from classfile.bulk.listing_files import write_one
from classfile.bulk.listing_folder import Content, Context
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.classpath.targets import Unreadable, expand
from classfile_lsp.cli import console, status
from classfile_lsp.cli.programs import programs

# The top of a build comes before one of its modules, whose siblings it would miss.
_MARKERS: Final = (
    ("settings.gradle", "settings.gradle.kts", "mvnw", ".git"),
    ("pom.xml", "build.gradle", "build.gradle.kts", "build.sbt", ".idea", ".classpath"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "target", metavar="TARGET", help="a class file, app.jar!/a/B.class, or a class name"
    )
    parser.add_argument(
        "--print", action="store_true", help="print the file's path instead of opening it"
    )
    parser.add_argument("--bytes", action="store_true", help="the byte view instead of the listing")


def run(args: argparse.Namespace) -> int:
    try:
        classpath = programs(args, [args.target])[0].classpath
        location = _one_class(args.target, classpath)
        listing_folder.clear_old()
        folder = listing_folder.folder_for(_context(args, classpath, location))
        path = write_one(folder, Content(location, "bytes" if args.bytes else "listing"))
    except SourceError as error:
        console.complain(str(error))
        return status.TROUBLE
    if args.print:
        print(path)
        return status.FINE
    return _edit(path)


def _one_class(target: str, classpath: ClassPath) -> Location:
    found = list(itertools.islice(expand([target], classpath), 2))
    if not found:
        raise SourceError(f"no classes in {target}")
    if isinstance(found[0], Unreadable):
        raise SourceError(found[0].message)
    if len(found) > 1:
        raise SourceError(
            f"{target} holds more than one class; name one, such as {found[0].display}"
        )
    return found[0].location


def _context(args: argparse.Namespace, classpath: ClassPath, location: Location) -> Context:
    """The editor starts its server in the cache, where nothing tells of the user's project."""
    if args.project is not None:
        project = os.path.abspath(args.project)
        workspace: str | None = project if os.path.isdir(project) else os.path.dirname(project)
    else:
        workspace = (
            _project_above(os.path.dirname(location.path))
            if not classpath.in_jdk(location)
            else None
        )
        workspace = workspace or _project_above(os.getcwd())
    entries = (classpath.setting.entries or ()) if args.classpath else ()
    return Context(
        workspace,
        tuple(map(str, entries)),
        args.jdk and os.path.abspath(os.path.expanduser(args.jdk)),
    )


def _project_above(start: str) -> str | None:
    """A home folder or a whole disk is too much to search."""
    for markers in _MARKERS:
        folder = start
        while folder not in (os.path.expanduser("~"), os.path.dirname(folder)):
            if any(os.path.exists(os.path.join(folder, marker)) for marker in markers):
                return folder
            folder = os.path.dirname(folder)
    return None


def _edit(path: str) -> int:
    variable = next(
        (name for name in ("VISUAL", "EDITOR") if os.environ.get(name, "").strip()), None
    )
    if variable is None:
        console.complain(
            f"set VISUAL or EDITOR to your editor, or use --print; the listing is {path}"
        )
        return status.TROUBLE
    command = os.environ[variable].strip()
    try:
        words = (
            [command] if os.path.isfile(command) else shlex.split(command, posix=os.name != "nt")
        )
        program = shutil.which(os.path.expanduser(words[0].strip('"')))
        if program is None:
            raise FileNotFoundError(0, "no such program")
        with subprocess.Popen([program, *words[1:], path]) as editor:
            # Emacs in a terminal sends it for Ctrl-G, to us as well.
            before = signal.signal(signal.SIGINT, signal.SIG_IGN)
            ended = editor.wait()
            signal.signal(signal.SIGINT, before)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        console.complain(
            f"{variable} is '{command}', which cannot be run ({cause}); the listing is {path}"
        )
        return status.TROUBLE
    if ended:
        console.complain(f"'{command}' ended with status {ended}")
    return status.TROUBLE if ended else status.FINE
