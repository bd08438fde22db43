"""`classfile server`: the language server on standard input and output."""

import argparse

from classfile_lsp.cli import status


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--stdio", action="store_true", help="accepted and ignored")
    # vscode-languageclient appends this; the same id arrives in the initialize request.
    parser.add_argument("--clientProcessId", help=argparse.SUPPRESS)


def run(args: argparse.Namespace) -> int:
    from classfile_lsp.server import serve  # Not before --help has had its turn: pygls is slow.

    return serve() or status.FINE
