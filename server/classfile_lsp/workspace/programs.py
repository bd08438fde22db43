"""The programs that a check of a class, a folder or an archive is made up of."""

from typing import NamedTuple

from classfile.builds.model import SourceSet, lies_in
from classfile.builds.shares import outputs_in
from classfile.classpath import disk
from classfile.classpath.classpath import ClassPath, class_path_of
from classfile.classpath.location import Location
from classfile.classpath.targets import with_targets
from classfile.classpath.walk import files_in
from classfile_lsp.workspace.survey import Survey


class Program(NamedTuple):
    targets: list[str]
    classpath: ClassPath


def programs_at(survey: Survey, location: Location) -> list[Program]:
    """Each source set in a folder on its own classpath, and then whatever else lies there."""
    membership = survey.builds.membership
    is_folder = not location.entries and disk.is_folder(location.path)
    shares = outputs_in(location.path, membership.source_sets) if is_folder else []
    if not shares:
        return [_program(survey, membership.owner(location.path), [location])]
    programs = [_program(survey, one, list(map(Location, paths))) for paths, one in shares]
    outputs = [path for share in shares for path in share.targets]
    rest = [
        Location(path)
        for path in files_in(location.path)
        if isinstance(path, str) and not any(lies_in(path, output) for output in outputs)
    ]
    return [*programs, _program(survey, None, rest)] if rest else programs


def _program(survey: Survey, source_set: SourceSet | None, targets: list[Location]) -> Program:
    setting = with_targets(survey.setting_of(source_set), targets)
    return Program([str(target) for target in targets], class_path_of(setting))
