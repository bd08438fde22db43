"""What is looked for, and what is found."""

from typing import NamedTuple


class QueryError(ValueError):
    """The message tells the user what is wrong with the text."""


class Query(NamedTuple):
    text: str
    regex: bool = False
    ignore_case: bool = False
    uses: bool = False
    """Whether `text` names a class or member, to which the references are wanted."""


class Match(NamedTuple):
    """The texts are escaped."""

    offset: int
    """The byte of the class file that shows it best, or HEADING."""
    spot: str
    """The class, member or instruction, as `spot_name` gives it."""
    text: str
    line: int = 0
    """In the listing, counted from 0. Known only if lines were asked for."""


HEADING = -1
"""In place of an offset: the line that declares the class."""
