"""The executable under measurement, and the surroundings that it runs in."""

import os
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.corpus import JDK
from benchmarks.measure import Command


class Product(NamedTuple):
    executable: str
    scratch: Path
    runs: int

    def command(self, *arguments: str | Path) -> Command:
        """A call with a cache folder of its own, empty at first."""
        cache = tempfile.mkdtemp(prefix="cache-", dir=self.scratch)
        environment = {**os.environ, "CLASSFILE_CACHE_DIR": cache, "JAVA_HOME": str(JDK)}
        return Command([self.executable, *map(str, arguments)], environment)
