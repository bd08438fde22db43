"""Classes given as bytes, put on disk for a moment so that they can refer to each other."""

import contextlib
import os
import re
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from classfile.api.targets import BYTES_NAME, Bytes, Target, spelled
from classfile.format.reader import read_class

_PLAIN_NAME = re.compile(r"[^\0\\!\ud800-\udfff/][^\0\\!\ud800-\udfff]{0,999}")


class Stage(NamedTuple):
    names: list[str]
    """Each target, as the command line would take it."""
    paths: list[str]
    """The files that stand for bytes, and their entries before them."""

    def unstaged(self, text: str) -> str:
        for path in self.paths:
            text = text.replace(path, BYTES_NAME)
        return text


@contextlib.contextmanager
def staged(targets: Sequence[Target]) -> Iterator[Stage]:
    """Each class goes into an archive, where its name need not be one that a disk takes."""
    stage = Stage([], [])
    with contextlib.ExitStack() as cleanup:
        folder = ""
        for target in targets:
            if not isinstance(target, Bytes):
                stage.names.append(spelled(target))
                continue
            folder = folder or cleanup.enter_context(
                tempfile.TemporaryDirectory(prefix="classfile-")
            )
            name = read_class(bytes(target)).name or ""
            entry = f"{name if _PLAIN_NAME.fullmatch(name) else 'unnamed'}.class"
            path = os.path.join(folder, f"bytes-{len(stage.names) + 1}.jar")
            with zipfile.ZipFile(path, "w") as archive:
                archive.writestr(entry, bytes(target))
            stage.names.append(f"{path}!/{entry}")
            stage.paths.extend((stage.names[-1], path, os.path.basename(path)))
        yield stage
