"""What `assemble` and `fix` share: where the result goes, and the user's consent."""

import argparse
from collections.abc import Sequence
from typing import Final

from classfile.assembly.saving.changes import Change, write_copy, write_in_place
from classfile.assembly.saving.refusal import RefusedError
from classfile_lsp.cli import console

NOT_FORCED: Final = "nothing was written, since a JVM would refuse the result; --force writes it"

_ADVICE: Final = {
    "signed": "--unsign removes the signature",
    "protected": "use -o to write a copy elsewhere",
    "changed": "nothing was written",
}


def add_writing_options(parser: argparse.ArgumentParser, required: bool) -> None:
    where = parser.add_mutually_exclusive_group(required=required)
    where.add_argument("-o", "--output", metavar="OUT", help="write a changed copy of TARGET")
    where.add_argument("--in-place", action="store_true", help="replace TARGET")
    parser.add_argument("--unsign", action="store_true", help="let a signed jar lose its signature")
    parser.add_argument(
        "--force", action="store_true", help="write a class that has a new error; implies --unsign"
    )


def write(args: argparse.Namespace, source: str, changes: Sequence[Change]) -> None:
    """Raises RefusedError, with the option that would help."""
    unsign = args.unsign or args.force
    try:
        if args.in_place:
            unsigned = write_in_place(changes, unsign)
        else:
            unsigned = write_copy(source, changes, args.output, unsign).unsigned
    except RefusedError as refusal:
        advice = _ADVICE.get(refusal.reason)
        raise RefusedError(refusal.reason, f"{refusal}; {advice}") if advice else refusal from None
    for archive in unsigned:
        what = "it has" if args.in_place else "its copy has"
        console.complain(f"{archive}: {what} no signature any more")
