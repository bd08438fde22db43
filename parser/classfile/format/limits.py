"""The sizes past which we refuse to read on."""

import sys
from typing import Final

MAX_CLASS_SIZE: Final = 64 << 20
MAX_NESTING: Final = 256
"""How deep annotation values and the type arguments of a signature may nest."""


def make_room_for_nesting(depth: int) -> None:
    """Let every recursive walk of a deeply nested value finish.

    A walk spends several Python frames on a level, so the default recursion limit ends before
    MAX_NESTING does. Ordinary classes never get deep enough to change the limit.
    """
    if depth == 32:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 1000 + 16 * MAX_NESTING))
