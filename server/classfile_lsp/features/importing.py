"""Importing a Gradle build, which runs its code: only on a yes to the offer, or on a command."""

import contextlib
import functools
import os
from typing import TYPE_CHECKING, Final

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from classfile.format.escape import escape
from classfile_lsp.protocol import uris
from classfile_lsp.protocol.progress import Progress
from classfile_lsp.session import Session
from classfile_lsp.workspace.project import as_notice

if TYPE_CHECKING:
    from classfile.builds.model import Build
    from classfile_lsp.workspace.builds import Builds, Reading

_YES: Final = "Import"
_NO: Final = "Don't Import"
_OFFER_INTERVAL: Final = 0.5
_SETTING_ADVICE: Final = (
    "List the program's jars and class folders in the setting classfile.classpath, "
    'as in ["lib/*", "@cp.txt"].'
)


class _Importer:
    def __init__(self, session: Session) -> None:
        self._session = session
        self.progress: Progress | None = None
        """That of the import which is under way."""
        self._settled: dict[str, dict[str, str]] = {}
        """For each build, its scripts as they were when last offered or tried."""
        self._in_question: set[str] = set()

    async def offer(self) -> None:
        """Once for each state of a build's files, and not while a question about it is open."""
        session = self._session
        survey = session.project.latest
        if survey is None or self.progress is not None or not session.settings.trusted:
            return
        due = [
            reading
            for reading in survey.builds.gradle_builds()
            if not reading.is_current
            and reading.site.folder not in self._in_question
            and self._settled.get(reading.site.folder) != reading.scripts
        ]
        if named := [reading for reading in due if self._is_named(reading)]:
            session.spawn(self.run(named))
        elif due:
            self._settled |= {reading.site.folder: reading.scripts for reading in due}
            if due := await session.background(self._not_declined, due):
                self._in_question.update(reading.site.folder for reading in due)
                session.spawn(self._ask(due))

    async def _ask(self, due: "list[Reading]") -> None:
        session = self._session
        actions = [types.MessageActionItem(_YES), types.MessageActionItem(_NO)]
        question = types.ShowMessageRequestParams(types.MessageType.Info, _offer(due), actions)
        answer = None
        with contextlib.suppress(JsonRpcException):
            answer = await session.window_show_message_request_async(question)
        self._in_question.difference_update(reading.site.folder for reading in due)
        if answer is not None and answer.title == _YES and session.settings.trusted:
            await self.run(due)
        elif answer is not None and answer.title == _NO:
            await session.background(self._decline, due)

    async def run(self, readings: "list[Reading]") -> None:
        from classfile.builds.gradle.run import CancelledError, stop_all
        from classfile.builds.model import BuildError

        session = self._session
        if self.progress is not None:
            _say(session, "A Gradle build is already being imported.")
            return
        if stop_all not in session.on_exit:
            session.on_exit.append(stop_all)
        try:
            async with Progress(session, "Importing the Gradle build") as self.progress:
                for reading in readings:
                    self._settled[reading.site.folder] = reading.scripts
                    self._in_question.discard(reading.site.folder)
                    try:
                        build = await session.background(self._import, reading, self.progress)
                        _say(session, f"Imported {_summary(build)}.")
                    except CancelledError as error:
                        _say(session, str(error))
                        return
                    except BuildError as error:
                        _say(session, str(error), types.MessageType.Error)
        finally:
            self.progress = None

    def _is_named(self, reading: "Reading") -> bool:
        """`classfile server --project` is the user's word for the first import."""
        from classfile.builds.model import lies_in

        named, folder = self._session.launch.project, reading.site.folder
        return named is not None and lies_in(named, folder) and folder not in self._settled

    def _import(self, reading: "Reading", progress: Progress) -> "Build":
        from classfile.builds.gradle.importing import import_build

        session = self._session
        heard = functools.partial(progress.report, 0, 1)
        build = import_build(
            reading.site.folder, session.launch.use_cache, heard, progress.cancelled
        )
        session.project.resurvey(forget_builds=True)
        return build

    def _not_declined(self, readings: "list[Reading]") -> "list[Reading]":
        from classfile.builds.gradle.memory import recall
        from classfile.builds.inputs import Inputs

        use_cache = self._session.launch.use_cache
        return [
            reading
            for reading in readings
            if recall(reading.site.folder, "declined", Inputs(), use_cache) != reading.scripts
        ]

    def _decline(self, readings: "list[Reading]") -> None:
        from classfile.builds.gradle.memory import remember

        for reading in readings:
            remember(
                reading.site.folder, "declined", reading.scripts, self._session.launch.use_cache
            )


@functools.cache
def _importer(session: Session) -> _Importer:
    return _Importer(session)


async def keep_offering(session: Session) -> None:
    session.every(_OFFER_INTERVAL, _importer(session).offer)


async def import_command(session: Session, arguments: list[object]) -> None:
    """For the build of the file whose URI is given, else for all. The outcome is a message."""
    if session.settings.classpath:
        _say(session, "The setting classfile.classpath is used in place of any build's classpath.")
        return
    await session.background(session.project.survey)
    builds = (await session.background(session.project.resurvey, forget_builds=True)).builds
    named = [uris.parse(uri).location.path for uri in arguments[:1] if isinstance(uri, str)]
    readings = gradle_builds_for(builds, named[0] if named else None)
    if readings and not session.settings.trusted:
        refusal = "Importing a Gradle build runs its code, so the workspace must be trusted first."
        _say(session, refusal, types.MessageType.Warning)
    elif readings:
        await _importer(session).run(readings)
    elif builds.builds:
        from classfile.builds.shortfall import shortfall

        read = "; ".join(map(_summary, builds.builds))
        _say(session, shortfall(builds.builds) or f"Read {read}. Edits to its POMs are followed.")
    else:
        _say(session, f"No Maven or Gradle build was found in the workspace. {_SETTING_ADVICE}")


async def cancel_command(session: Session, _: list[object]) -> None:
    if progress := _importer(session).progress:
        progress.cancel()


async def set_classpath_command(session: Session, _: list[object]) -> None:
    """Our own clients open the setting instead of sending this."""
    _say(session, _SETTING_ADVICE)


def gradle_builds_for(builds: "Builds", path: str | None) -> "list[Reading]":
    """Those whose import could help the file at `path`."""
    own = None if path is None else builds.around(path)
    if own is None:
        return builds.gradle_builds()
    return [own] if own.site.tool == "Gradle" else []


def _offer(readings: "list[Reading]") -> str:
    names = as_notice(escape(", ".join(os.path.basename(each.site.folder) for each in readings)))
    if all(reading.build for reading in readings):
        return f"The Gradle build in {names} has changed. Import it again? This runs its scripts."
    return f"Import the Gradle build in {names}, to find its dependencies? This runs its scripts."


def _summary(build: "Build") -> str:
    count = len({source_set.folder for source_set in build.source_sets})
    modules = f"{count} module{'' if count == 1 else 's'} with JVM code"
    return f"the {build.tool} build in {os.path.basename(build.folder)}: {modules}"


def _say(session: Session, text: str, kind: types.MessageType = types.MessageType.Info) -> None:
    session.tell(as_notice(escape(text)), kind)
