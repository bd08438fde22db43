"""`python -m benchmarks`: print the speed table, or with `growth` the growth table, as Markdown."""

import argparse
import os
import platform
import shutil
import sys
import tempfile
from pathlib import Path

import psutil

from benchmarks import (
    assembling,
    commands,
    depth,
    editing,
    first_hover,
    growth,
    keystrokes,
    programs,
    projects,
    searching,
)
from benchmarks.product import Product
from benchmarks.table import print_table

GROUPS = {
    "show": commands.show_rows,
    "check": commands.check_rows,
    "search": searching.search_rows,
    "reachable": programs.reachable_rows,
    "project": projects.project_rows,
    "assemble": assembling.assembling_rows,
    "start": editing.start_rows,
    "hover": editing.hover_rows,
    "keystrokes": keystrokes.keystroke_rows,
    "references": editing.reference_rows,
}
GROWTH_GROUPS = {
    "limits": growth.limit_rows,
    "jar": growth.jar_rows,
    "depth": depth.depth_rows,
    "documents": growth.document_rows,
    "first-hover": first_hover.first_hover_rows,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "groups",
        nargs="*",
        metavar="GROUP",
        help=f"speed (the default: {', '.join(GROUPS)}) or growth ({', '.join(GROWTH_GROUPS)})",
    )
    parser.add_argument(
        "--classfile",
        default=shutil.which("classfile", path=str(Path(sys.executable).parent)) or "classfile",
        help="the executable to measure (default: the one beside this Python)",
    )
    parser.add_argument(
        "--runs", type=int, default=5, help="timed runs, of which the median counts"
    )
    args = parser.parse_args()
    names: list[str] = []
    for name in args.groups or ["speed"]:
        names += {"speed": list(GROUPS), "growth": list(GROWTH_GROUPS)}.get(name, [name])
    if unknown := set(names) - {*GROUPS, *GROWTH_GROUPS}:
        parser.error(f"unknown group: {', '.join(sorted(unknown))}")
    executable = shutil.which(args.classfile)
    if executable is None:
        parser.error(f"{args.classfile} is not an executable")

    print(
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB; median of {args.runs} runs; "
        "memory is the peak of the resident sizes summed over all processes."
    )
    all_hold = True
    with tempfile.TemporaryDirectory(prefix="classfile-bench-") as scratch:
        product = Product(os.path.abspath(executable), Path(scratch), args.runs)
        for groups, peer in ((GROUPS, "Peer"), (GROWTH_GROUPS, "At a tenth of the size")):
            if chosen := [groups[name] for name in names if name in groups]:
                all_hold &= print_table(peer, (row for rows in chosen for row in rows(product)))
    print("\nEvery row holds." if all_hold else "\nSome rows do not hold.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
