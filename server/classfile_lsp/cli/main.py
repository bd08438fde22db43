"""The `classfile` command: choose the subcommand, run it, and end quietly however it ends."""

import contextlib
import gc
import importlib
import sys
from collections.abc import Sequence
from typing import Final

from classfile import __version__
from classfile_lsp.cli import console, status
from classfile_lsp.cli.options import OPTIONS_WITH_VALUE, Parser, add_common_options

# Each is a module of this package with add_arguments(parser) and run(args), imported when it runs.
COMMANDS: Final = {
    "show": "print classes as javap -v -p does",
    "check": "report what the JVM would refuse, or fail on when it runs",
    "diff": "compare classes, folders or archives by meaning",
    "open": "open a class's listing in your editor",
    "search": "find text, numbers, or the uses of a class or member",
    "explain": "lead from a stack trace to the instruction that threw, and say why",
    "assemble": "turn the text of 'show --assembly' into classes, or patch them with it",
    "fix": "recompute the frames and limits that a generator got wrong",
    "server": "run the language server on standard input and output",
}
_OWN_OPTIONS: Final = ("-h", "--help", "--version")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and give its exit status."""
    try:
        console.prepare()
        exit_status = _run_to_the_end(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
        return exit_status
    except KeyboardInterrupt:
        console.abandon_output()
        return status.INTERRUPTED
    except OSError as error:
        if console.is_closed_pipe(error):
            console.abandon_output()
            return status.CLOSED_PIPE
        with contextlib.suppress(OSError):
            sys.stdout.flush()
        console.abandon_output()
        console.complain(str(error))
        return status.TROUBLE


def _run_to_the_end(words: list[str]) -> int:
    """Whatever stops the command, its status must not pass for "findings" or "differences"."""
    try:
        return _run(words)
    except SystemExit as ending:  # From argparse.
        return status.TROUBLE if ending.code else status.FINE
    except OSError:
        raise
    except Exception as error:
        from classfile.bulk.work import describe

        console.complain(describe(error))
        return status.TROUBLE


def _run(words: list[str]) -> int:
    name = _take_command(words)
    module = importlib.import_module(f"classfile_lsp.cli.{name}")
    parser = Parser(prog=f"classfile {name}", description=_sentence(COMMANDS[name]))
    module.add_arguments(parser)
    add_common_options(parser)
    # Intermixed parsing lets options stand between targets, but does not honour "--".
    args = parser.parse_args(words) if "--" in words else parser.parse_intermixed_args(words)
    if name in ("show", "check") and not args.targets and args.project is None:
        parser.error("the following arguments are required: TARGET")
    if name != "server":
        # A class's model is many small objects and few cycles, so frequent collection only costs.
        gc.set_threshold(50_000, 20, 20)
    exit_status: int = module.run(args)
    return exit_status


def _take_command(words: list[str]) -> str:
    """Remove the subcommand from `words`; without one, print help or the fault and exit."""
    at = 0
    while at < len(words) and words[at].startswith("-") and words[at] not in _OWN_OPTIONS:
        at += 2 if words[at] in OPTIONS_WITH_VALUE else 1
    word = words.pop(at) if at < len(words) else None
    if word is None or word not in COMMANDS:
        parser = _overview()
        if word in _OWN_OPTIONS:
            parser.parse_args([word])
        fault = "a command is needed" if word is None else f"unknown command '{word}'"
        parser.error(f"{fault}; choose from {', '.join(COMMANDS)}")
    return word


def _overview() -> Parser:
    commands = "\n".join(f"  {name:10}{summary}" for name, summary in COMMANDS.items())
    parser = Parser(
        prog="classfile",
        usage="classfile COMMAND [options] ...",
        description=f"Read, check and compare Java class files.\n\ncommands:\n{commands}",
        epilog="'classfile COMMAND --help' describes a command.",
    )
    parser.add_argument("--version", action="version", version=f"classfile {__version__}")
    return parser


def _sentence(summary: str) -> str:
    return f"{summary[0].upper()}{summary[1:]}."
