"""`classfile server`: the language server on standard input and output."""

import argparse
import os

from classfile_lsp.cli import console, status
from classfile_lsp.server import serve
from classfile_lsp.workspace.settings import Launch


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--stdio", action="store_true", help="accepted and ignored")
    # vscode-languageclient appends this; the same id arrives in the initialize request.
    parser.add_argument("--clientProcessId", help=argparse.SUPPRESS)


def run(args: argparse.Namespace) -> int:
    # The server takes a relative path from its workspace, but these are from the working folder.
    jdk = args.jdk and os.path.abspath(os.path.expanduser(args.jdk))
    classpath: tuple[str, ...] = ()
    if args.classpath:
        from classfile.classpath.errors import SourceError
        from classfile.classpath.syntax import parse_classpath

        try:
            classpath = tuple(map(str, parse_classpath(args.classpath)))
        except SourceError as error:
            console.complain(str(error))
            return status.TROUBLE
    project = args.project and os.path.abspath(os.path.expanduser(args.project))
    if project and not os.path.exists(project):
        console.complain(f"{args.project}: no such file or folder")
        return status.TROUBLE
    if project and not os.path.isdir(project):
        project = os.path.dirname(project)
    return serve(Launch(classpath, jdk, args.jobs, not args.no_cache, project))
