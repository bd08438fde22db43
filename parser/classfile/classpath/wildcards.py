"""Wildcards in targets, which the shells of Windows leave to the program."""

import os
from collections.abc import Iterable

from classfile.classpath import disk
from classfile.classpath.location import is_archive_name, is_class_name


def expand_wildcards(targets: Iterable[str]) -> list[str]:
    """A pattern that matches nothing stays, so that the message can name it."""
    return [match for target in targets for match in _matches(target) or [target]]


def _matches(target: str) -> list[str]:
    pattern, mark, inside = target.partition("!\\" if "!\\" in target else "!/")
    if not any(letter in pattern.removeprefix("\\\\?\\") for letter in "*?") or disk.exists(
        pattern
    ):
        return []
    import glob

    paths = sorted(glob.glob(pattern.replace("[", "[[]"), recursive=True))
    # `lib/*` means the jars there, not the licence beside them.
    if os.path.basename(pattern).endswith("*"):
        paths = [p for p in paths if is_class_name(p) or is_archive_name(p) or disk.is_folder(p)]
    if os.path.basename(pattern) == "**":  # The folder already stands for all below it.
        paths = [path for path in paths if not disk.is_folder(path)]
    return [path + mark + inside for path in paths]
