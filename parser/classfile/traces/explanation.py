"""A log's traces, each with the instruction that threw, the reason, and its frames as places."""

import collections
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Final

from classfile.builds.model import lies_in
from classfile.format.descriptors import java_class
from classfile.traces.case import Case
from classfile.traces.linkage import explain_linkage
from classfile.traces.missing import explain_missing, missing_name
from classfile.traces.parsing import Frame, Thrown
from classfile.traces.program import Program, Row, note
from classfile.traces.refused import explain_refusal, explain_version
from classfile.traces.runtime import explain_runtime
from classfile.traces.sites import Site, sites_of
from classfile.traces.suppliers import absent

_EXPLAINERS: Final[dict[str, Callable[[Case], list[Row]]]] = {
    "VerifyError": explain_refusal,
    "ClassFormatError": explain_refusal,
    "UnsupportedClassVersionError": explain_version,
    "NoClassDefFoundError": explain_missing,
    "ClassNotFoundException": explain_missing,
    "NoSuchMethodError": explain_linkage,
    "NoSuchFieldError": explain_linkage,
    "AbstractMethodError": explain_linkage,
    "IllegalAccessError": explain_linkage,
    "InstantiationError": explain_linkage,
    "IncompatibleClassChangeError": explain_linkage,
    "ClassCircularityError": explain_linkage,
    "BootstrapMethodError": explain_linkage,
    "LinkageError": explain_linkage,
}
_QUOTED_ERROR: Final = re.compile(rf"(java\.lang\.(?:{'|'.join(_EXPLAINERS)})): ")
_ABOUT_FINAL: Final = re.compile(r"inherit from final|overrides final")
_VERIFIED_PLACE: Final = re.compile(r"(?<!\S)\S++ @[0-9]+:")
_LONGEST_CYCLE: Final = 20
_WIDEST_MESSAGE: Final = 1_000


def explain_traces(traces: list[list[Thrown]], programs: Sequence[Program]) -> Iterator[list[Row]]:
    """The rows of each distinct trace, explained with the program that has most of its classes."""
    counts = collections.Counter(map(_identity, traces))
    # A logger often prints an exception's first line by itself, ahead of the whole.
    in_full = {_first_words(thrown) for trace in traces for thrown in trace if thrown.frames}
    for trace in traces:
        count = counts.pop(_identity(trace), 0)
        if count and (trace[1:] or trace[0].frames or _first_words(trace[0]) not in in_full):
            program = max(programs, key=lambda each: _known_to(each, trace))
            rows = [row for at in range(len(trace)) for row in _explained(program, trace, at)]
            if count > 1:
                rows[0] = rows[0]._replace(text=f"{rows[0].text} ({count:,} times)")
            yield rows


def _identity(trace: list[Thrown]) -> object:
    """A program's own messages often differ only by an id, which does not change the cause."""
    return tuple(
        (
            thrown.kind,
            thrown.frames,
            thrown.message if thrown.kind.startswith("java.") or not thrown.frames else "",
            *_VERIFIED_PLACE.findall(thrown.details)[:1],
        )
        for thrown in trace
    )


def _first_words(thrown: Thrown) -> object:
    return thrown.kind, thrown.message, *_VERIFIED_PLACE.findall(thrown.details)[:1]


def _known_to(program: Program, trace: list[Thrown]) -> tuple[int, int]:
    """How many of the frames' classes it has, and how many of those are its module's own.

    Of two that are equal the first is taken, so main code comes before its tests.
    """
    owners = dict.fromkeys(frame.owner for thrown in trace for frame in thrown.frames)
    owners.update({thrown.main_class: None for thrown in trace if thrown.main_class})
    found = list(filter(None, map(program.classpath.find, owners)))
    outputs = program.source_set.outputs if program.source_set else ()
    return len(found), sum(lies_in(each.path, folder) for each in found for folder in outputs)


def _explained(program: Program, trace: list[Thrown], position: int) -> list[Row]:
    thrown = trace[position]
    sites = sites_of(program, thrown.frames + thrown.shared)
    title = ": ".join(filter(None, [thrown.relation, thrown.kind, thrown.message]))
    title = title[:_WIDEST_MESSAGE] + "…" * (len(title) > _WIDEST_MESSAGE)
    reasons = _reasons(program, trace, position, sites)
    own = next((site for site in sites if site.is_own), None)
    if own is not None and own.mismatch:
        text = f"The {java_class(own.frame.owner)} on disk {own.mismatch}: another build of it ran."
        reasons.append(note(text))
    elif own is not None and own.loaded is None:
        reasons.append(absent(program, own.frame.owner))
    reasons = list(dict.fromkeys(reasons))
    frames = list(_frame_rows(program, sites[: len(thrown.frames)], reasons))
    heading = note(title or "Frames")._replace(kind="thrown")
    return [heading, *reasons, *frames]


def _reasons(program: Program, trace: list[Thrown], position: int, sites: list[Site]) -> list[Row]:
    thrown, later = trace[position], trace[position + 1 :]
    cause = next((each for each in later if each.relation == "Caused by"), None)
    # A framework may quote the JVM's error in a message of its own, and leave its frames out.
    quoted = list(_QUOTED_ERROR.finditer(thrown.message))
    if quoted and not any(each.kind == quoted[-1][1] for each in later):
        inner = Thrown(quoted[-1][1], thrown.message[quoted[-1].end() :], thrown.details)
        return _reasons(program, [inner], 0, [])
    error = thrown.kind.removeprefix("java.lang.")
    if error == "ExceptionInInitializerError" or (error == "BootstrapMethodError" and cause):
        case = Case(program, thrown, sites)
        frames = cause.frames if cause else ()
        owners = [frame.owner for frame in frames if frame.method == "<clinit>"]
        steps = case.steps_needing(owners[-1:])
        return case.step_rows(steps, ", which runs the static initializer that fails")
    if error == "ClassNotFoundException" and any(
        each.kind == "java.lang.NoClassDefFoundError"
        and missing_name(each.message) == missing_name(thrown.message)
        for each in trace[:position]
    ):
        return []
    if error == "VerifyError" and _ABOUT_FINAL.search(thrown.message):
        return explain_linkage(Case(program, thrown, sites))
    if error in _EXPLAINERS:
        return _EXPLAINERS[error](Case(program, thrown, sites))
    if error == "StackOverflowError":
        return _recursion(program, sites)
    return explain_runtime(program, thrown, sites) if thrown.kind else []


def _recursion(program: Program, sites: list[Site]) -> list[Row]:
    frames = [site.frame for site in sites]
    for start in range(len(frames)):
        length, times = _cycle_at(frames, start)
        if times > 1:
            return [
                program.step_row(site.loaded, step, ", which recurs")
                for site in sites[start + length : start + 2 * length]
                for step in site.calls[:1]
                if site.loaded
            ]
    return []


def _cycle_at(frames: Sequence[Frame], start: int) -> tuple[int, int]:
    """The length of the run of frames that repeats from there, and how often it stands."""
    for length in range(1, _LONGEST_CYCLE + 1):
        run, times = frames[start : start + length], 1
        while frames[start + times * length : start + (times + 1) * length] == run:
            times += 1
        if times > 2:
            return length, times
    return 1, 1


def _frame_rows(program: Program, sites: list[Site], reasons: list[Row]) -> Iterator[Row]:
    frames = [site.frame for site in sites]
    causes = {(row.location, row.line) for row in reasons if row.kind == "cause"}
    position = 0
    while position < len(sites):
        length, times = _cycle_at(frames, position)
        for site in sites[position : position + length]:
            text = f"at {site.frame.text}"
            row = program.row("frame", text, site.loaded, site.offset)
            if causes and not site.calls:  # The line's instruction that the reasons name, if any.
                rows = (program.row("frame", text, site.loaded, step.offset) for step in site.steps)
                row = next((each for each in rows if (each.location, each.line) in causes), row)
            yield row
        if times > 1:
            these = "this frame" if length == 1 else f"these {length} frames"
            yield Row("frame", f"... {these} {times - 1:,} more times")
        position += length * times
