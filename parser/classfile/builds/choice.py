"""Which source set a file belongs to."""

from collections.abc import Sequence

from classfile.builds.model import SourceSet, lies_in


def source_set_of(path: str, source_sets: Sequence[SourceSet]) -> SourceSet | None:
    """The one that compiled the file, else the first that depends on it, else the nearest module's.

    Main code is preferred to tests, so that a library is judged by what the program ships.
    """
    for source_set in source_sets:
        if any(lies_in(path, output) for output in source_set.outputs):
            return source_set
    ranked = mains_first(source_sets)
    user = next((source_set for source_set in ranked if source_set.origin(path)), None)
    around = [source_set for source_set in ranked if lies_in(path, source_set.folder)]
    return user or max(around, key=lambda source_set: len(source_set.folder), default=None)


def mains_first(source_sets: Sequence[SourceSet]) -> list[SourceSet]:
    return sorted(source_sets, key=lambda source_set: source_set.name != "main")
