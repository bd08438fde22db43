"""Exit statuses. Where several apply, the highest stands."""

from typing import Final

FINE: Final = 0
FOUND: Final = 1  # Findings, differences, or a class decoded only in part.
NOTHING: Final = 1  # No match, as grep has it, or no stack trace.
TROUBLE: Final = 2  # A wrong call, or a target that cannot be read.

# What a shell reports for a process ended by SIGINT and by SIGPIPE.
INTERRUPTED: Final = 130
CLOSED_PIPE: Final = 141
