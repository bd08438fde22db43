"""Where the workspace's names resolve. Nothing is looked for until someone asks."""

import logging
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Final

from classfile_lsp.workspace.document import Document
from classfile_lsp.workspace.settings import Settings

if TYPE_CHECKING:
    from classfile.classpath.classpath import ClassPath
    from classfile.classpath.discovery import Discovery
    from classfile.classpath.hierarchy import Hierarchy
    from classfile_lsp.workspace.survey import Survey

_log = logging.getLogger(__name__)

_PROBLEMS_SHOWN: Final = 3
_CLASSES_KEPT: Final = 500


class Project:
    """The JDK, the workspace's classes and jars, and its builds' classpaths or else the user's.

    Any thread may call these methods. All of them may read the disk at length.
    """

    def __init__(
        self,
        settings: Settings,
        folders: tuple[str, ...],
        tell: Callable[[str], None],
        use_cache: bool = True,
    ) -> None:
        self.settings = settings
        self.folders = folders
        self.in_use = False
        self.warm = False
        """Whether the first scan is over and every archive has been opened once."""
        self.latest: Survey | None = None
        """What the last scan found."""
        self._tell = tell
        self._use_cache = use_cache
        self._lock = threading.Lock()
        self._scanning = threading.Lock()
        self._scanned = threading.Event()
        self._discovery: Discovery | None = None
        self._last_view: tuple[Hierarchy, object, Hierarchy] | None = None
        self._announced: object = None
        self._problems: list[str] = []
        self._told: set[str] = set()

    def survey(self, patience: float | None = None) -> "Survey":
        """That of the last scan. Past `patience` seconds, one without the workspace's classes."""
        with self._lock:
            if not self.in_use:
                self.in_use = True
                threading.Thread(target=self._first_scan, name="scan", daemon=True).start()
        self._scanned.wait(patience)
        return self.latest or self._look(workspace=False, problems=[])

    def resurvey(self, *, forget_builds: bool = False) -> "Survey":
        """With what a build that has only now ended has added."""
        if not self._scanned.is_set() and not forget_builds:
            return self.survey()
        return self._scan([], forget_builds)

    def just_built(self) -> "ClassPath":
        """Every class of `resurvey`, whichever module it belongs to."""
        return self.resurvey().hierarchy(None).classpath

    def current(self, *, fresh: bool = False, patience: float | None = None) -> "Hierarchy":
        """Every class as it is now, whichever module it belongs to."""
        return self.survey(patience).hierarchy(None, fresh)

    def hierarchy(
        self, document: Document, *, fresh: bool = False, patience: float | None = None
    ) -> "Hierarchy":
        """The classes that a document's class sees."""
        survey = self.survey(patience)
        current = survey.hierarchy(survey.builds.membership.owner(document.location.path), fresh)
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
        """Look for folders, archives and builds again, and say whether they are others now."""
        if not self._scanned.is_set():
            return False
        problems: list[str] = []
        survey = self._scan(problems)
        problems += survey.problems()
        # A jar or a POM that is being written is damaged for a moment, which is worth no message.
        self._report([problem for problem in problems if problem in self._problems])
        self._problems = problems
        changed, self._announced = _essence(survey) != self._announced, _essence(survey)
        return changed

    def _first_scan(self) -> None:
        problems: list[str] = []
        try:
            survey = self._scan(problems)
            self._announced = _essence(survey)
        finally:
            self._scanned.set()
        self._problems = problems + survey.problems()
        self.warm = True

    def _scan(self, problems: list[str], forget_builds: bool = False) -> "Survey":
        with self._scanning:
            self.latest = self._look(workspace=True, problems=problems, forget_builds=forget_builds)
            return self.latest

    def _look(self, workspace: bool, problems: list[str], forget_builds: bool = False) -> "Survey":
        from classfile.builds.shortfall import shortfall
        from classfile.classpath.discovery import Discovered, Discovery
        from classfile_lsp.workspace.builds import Builds
        from classfile_lsp.workspace.survey import Survey, stated_by

        stated = stated_by(self.settings, self.folders[0] if self.folders else "", problems)
        if not workspace:
            return Survey(stated, Discovered(), Builds())
        self._discovery = self._discovery or Discovery()
        found = self._discovery.scan(self.folders)
        builds = self.latest.builds if self.latest else Builds()
        if not self.settings.classpath:
            built = [folder.path for folder in found.class_folders]
            builds = builds.refreshed(
                self.folders, built, stated.jdk, self._use_cache, forget_builds
            )
        if message := shortfall(builds.builds):
            problems.insert(0, message)
        return Survey(stated, found, builds)

    def _report(self, problems: list[str]) -> None:
        new = [problem for problem in problems if problem not in self._told]
        self._told = set(problems)
        for problem in new:
            _log.warning("%s", problem)
        for problem in new[:_PROBLEMS_SHOWN]:
            self._tell(as_notice(problem))
        if len(new) > _PROBLEMS_SHOWN:
            self._tell(f"The log names {len(new) - _PROBLEMS_SHOWN} more faults of the classpath.")


def as_notice(text: str) -> str:
    """VS Code makes a link of `[words](command:...)`, and a message may quote a project's files."""
    return text.replace("](", "]\u200b(")


def _essence(survey: "Survey") -> object:
    readings = survey.builds.readings
    return survey.whole, [(reading.build, reading.is_current) for reading in readings]
