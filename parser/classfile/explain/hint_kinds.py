"""Which hints are wanted. Apart from the hints, since a server reads its settings at once."""

from typing import NamedTuple


class InlayHints(NamedTuple):
    local_names: bool = True
    source_lines: bool = True
    stack: bool = False
