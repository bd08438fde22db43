"""The options that every subcommand takes."""

import argparse
import sys
from typing import Final, NoReturn

from classfile_lsp.cli import console, status

_CLASSPATH_SPELLINGS: Final = ("--classpath", "-cp", "--class-path", "-classpath")
OPTIONS_WITH_VALUE: Final = (*_CLASSPATH_SPELLINGS, "--project", "--jdk", "--jobs", "-j")

TARGET_HELP: Final = (
    "a class file, a folder, an archive, app.jar!/a/B.class, or a class name (java.lang.String)"
)


class Parser(argparse.ArgumentParser):
    """Takes no abbreviations, which a later option could break, and keeps a fault to one line."""

    def __init__(
        self, prog: str, description: str, usage: str | None = None, epilog: str | None = None
    ) -> None:
        super().__init__(
            prog,
            usage,
            description,
            epilog,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )

    def error(self, message: str) -> NoReturn:
        self.print_usage(sys.stderr)
        console.complain(message)
        sys.exit(status.TROUBLE)


def add_common_options(parser: argparse.ArgumentParser) -> None:
    """Give `args.classpath` (a list, or None), `.project`, `.jdk`, `.jobs` and `.no_cache`."""
    group = parser.add_argument_group("common options")
    group.add_argument(
        *_CLASSPATH_SPELLINGS[:2],
        action="append",
        metavar="PATH",
        help="where other classes are found: Java's syntax, with dir/* and @file; may be repeated",
    )
    group.add_argument(
        *_CLASSPATH_SPELLINGS[2:], action="append", dest="classpath", help=argparse.SUPPRESS
    )
    group.add_argument(
        "--project",
        metavar="FOLDER",
        help="take the classpath from the build there, and with no TARGET its output folders."
        " Maven's POMs are only read; a Gradle build is run, unless its last result still holds",
    )
    group.add_argument(
        "--jdk", metavar="HOME", help="the JDK (default: JAVA_HOME, else that of java on PATH)"
    )
    group.add_argument(
        "--jobs", "-j", type=_count, metavar="N", help="worker processes (default: one a core)"
    )
    group.add_argument("--no-cache", action="store_true", help="neither read nor write the cache")


def _count(text: str) -> int:
    if not (text.isdecimal() and int(text) > 0):
        raise argparse.ArgumentTypeError(f"expected a number from 1 up, found '{text}'")
    return int(text)
