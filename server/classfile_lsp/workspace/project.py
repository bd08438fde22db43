"""Where the workspace's names resolve. Nothing is looked for until someone asks."""

import logging
import os
import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Final

from classfile.classpath.errors import SourceError
from classfile_lsp.workspace.document import Document
from classfile_lsp.workspace.settings import Settings

if TYPE_CHECKING:
    from classfile.classpath.classpath import ClassPath
    from classfile.classpath.discovery import Discovered, Discovery
    from classfile.classpath.hierarchy import Hierarchy

_log = logging.getLogger(__name__)

_MOMENT: Final = 0.1  # Requests this close in time may share one look at the disk.
_PROBLEMS_SHOWN: Final = 3
_CLASSES_KEPT: Final = 500


class Project:
    """The JDK, the workspace's classes and jars, and the user's classpath.

    Any thread may call these methods. All of them may read the disk at length.
    """

    def __init__(
        self, settings: Settings, folders: tuple[str, ...], tell: Callable[[str], None]
    ) -> None:
        self.settings = settings
        self.folders = folders
        self.in_use = False
        self.warm = False
        """Whether the first scan is over and every archive has been opened once."""
        self._tell = tell
        self._lock = threading.Lock()
        self._scanned = threading.Event()
        self._discovery: Discovery | None = None
        self._latest: tuple[float, Hierarchy] | None = None
        self._last_view: tuple[Hierarchy, object, Hierarchy] | None = None
        self._announced: object = None
        self._problems: list[str] = []
        self._told: set[str] = set()

    def classpath(self) -> "ClassPath":
        return self.current().classpath

    def current(self, *, fresh: bool = False, patience: float | None = None) -> "Hierarchy":
        """The classes as they are now. Past `patience` seconds, without the workspace's."""
        from classfile.classpath.discovery import Discovered
        from classfile.classpath.hierarchy import Hierarchy

        with self._lock:
            if not self.in_use:
                self.in_use = True
                threading.Thread(target=self._first_scan, name="scan", daemon=True).start()
        self._scanned.wait(patience)
        latest = self._latest
        if latest is None:
            return Hierarchy(self._assemble(Discovered(), []))
        made, hierarchy = latest
        if fresh or time.monotonic() - made > _MOMENT:
            hierarchy = hierarchy.renewed()
            with self._lock:
                if self._latest is latest:
                    self._latest = time.monotonic(), hierarchy
        return hierarchy

    def hierarchy(
        self, document: Document, *, fresh: bool = False, patience: float | None = None
    ) -> "Hierarchy":
        """The classes that a document's class sees."""
        current = self.current(fresh=fresh, patience=patience)
        last = self._last_view
        if last is not None and last[0] is current and last[1] is document.cf and not fresh:
            return last[2]
        view = current.for_class(document.cf, document.location)
        if not fresh:  # Whoever asks for a fresh one wants to know just what it alone consulted.
            self._last_view = current, document.cf, view
        return view

    def trim(self) -> None:
        """Let go of what a closed document needed, so that browsing does not fill the memory."""
        self._last_view = None
        if self.warm:
            from classfile.classpath.hierarchy import trim_summaries

            trim_summaries(_CLASSES_KEPT)

    def rescan(self) -> bool:
        """Look for folders and archives again, and say whether they are others now."""
        if not self._scanned.is_set():
            return False
        classpath, problems = self._scan()
        problems += classpath.problems()
        # A jar that is being written is damaged for a moment, which is not worth a message.
        self._report([problem for problem in problems if problem in self._problems])
        self._problems = problems
        changed, self._announced = classpath.setting != self._announced, classpath.setting
        return changed

    def just_built(self) -> "ClassPath":
        """The classpath with what a build that has only now ended has added to it."""
        return self._scan()[0] if self._scanned.is_set() else self.classpath()

    def _first_scan(self) -> None:
        try:
            classpath, problems = self._scan()
            self._announced = classpath.setting
        finally:
            self._scanned.set()
        self._problems = problems + classpath.problems()
        self.warm = True

    def _scan(self) -> tuple["ClassPath", list[str]]:
        from classfile.classpath.discovery import Discovery
        from classfile.classpath.hierarchy import Hierarchy

        self._discovery = self._discovery or Discovery()
        problems: list[str] = []
        classpath = self._assemble(self._discovery.scan(self.folders), problems)
        with self._lock:
            self._latest = time.monotonic(), Hierarchy(classpath)
        return classpath, problems

    def _assemble(self, found: "Discovered", problems: list[str]) -> "ClassPath":
        from classfile.classpath.classpath import ClassPath
        from classfile.classpath.jdk import find_jdk
        from classfile.classpath.location import Location
        from classfile.classpath.syntax import parse_classpath

        base = self.folders[0] if self.folders else ""
        home = self.settings.jdk
        try:
            jdk = find_jdk(home and os.path.join(base, os.path.expanduser(home)))
        except SourceError as error:
            problems.append(f"{error}. The setting classfile.jdk is not used.")
            jdk = find_jdk()
        entries: list[Location] = []
        for value in self.settings.classpath:
            try:
                entries += parse_classpath([value], base)
            except SourceError as error:
                problems.append(f"{error}. It is named by the setting classfile.classpath.")
        given = entries if self.settings.classpath else None
        return ClassPath(jdk, found.class_folders, given, found.archives)

    def _report(self, problems: list[str]) -> None:
        new = [problem for problem in problems if problem not in self._told]
        self._told = set(problems)
        for problem in new:
            _log.warning("%s", problem)
        for problem in new[:_PROBLEMS_SHOWN]:
            self._tell(problem)
        if len(new) > _PROBLEMS_SHOWN:
            self._tell(f"The log names {len(new) - _PROBLEMS_SHOWN} more faults of the classpath.")
