"""VerifyError, ClassFormatError and UnsupportedClassVersionError: a class that the JVM refused."""

import re
from typing import Final, NamedTuple

from classfile.checks.check import check_class
from classfile.checks.rules import Finding
from classfile.classpath.hierarchy import Hierarchy
from classfile.explain.debug import instruction_at
from classfile.format.descriptors import java_class
from classfile.format.model import MAJOR_VERSION_OFFSET, Member
from classfile.format.versions import is_preview, java_release
from classfile.traces.case import Case
from classfile.traces.program import Loaded, Row, Step, narrowed, note
from classfile.traces.suppliers import absent, copies_that, copy_rows, other_copies, supplied

_METHOD: Final = r"(?P<name>[^\s.(/]+)(?P<descriptor>\([^\s)]*\)\[*(?:L[^\s;]+;|[A-Z]))"
_PLACES: Final = [
    re.compile(rf"(?<!\S)(?P<owner>[^\s(]+)\.{_METHOD}(?: @| at offset )(?P<pc>[0-9]{{1,5}})"),
    # The verifier of versions before 50.
    re.compile(
        r"\(class: (?P<owner>[^,]+), method: (?P<name>\S+) signature: (?P<descriptor>\S+)\)(?P<pc>)"
    ),
    re.compile(rf"class=(?P<owner>[^,]+), method={_METHOD}, pc=(?P<pc>[0-9]{{1,5}})"),  # OpenJ9.
]
_CODE_ROW: Final = re.compile(r"\b(?:0x)?([0-9a-f]{7}):((?: [0-9a-f]{4}| [0-9a-f]{2})+) *$", re.M)
_NAMED: Final = re.compile(r"(?:in|of) class(?: file)? ([\w$]+(?:[./][\w$]+)*)\.?$")
_TOO_NEW: Final = re.compile(r"(\S+?)(?: has been| was| \(class file| : Unsupported)")
_MOST_FINDINGS: Final = 3
_CHANGED: Final = (
    "something changed it at run time, such as a -javaagent, a coverage or mocking tool, or a "
    "class loader that weaves. Otherwise the program ran with another build of it"
)


class _Place(NamedTuple):
    owner: str
    name: str = ""
    descriptor: str = ""
    pc: int | None = None

    def method_in(self, loaded: Loaded) -> Member | None:
        methods = loaded.cf.methods
        return next((each for each in methods if (each.name, each.descriptor) == self[1:3]), None)


def explain_refusal(case: Case) -> list[Row]:
    program, thrown = case.program, case.thrown
    place = _place_in(f"{thrown.message}\n{thrown.details}")
    if place is None and (named := _NAMED.search(thrown.message)):
        place = _Place(named[1].replace(".", "/"))
    if place is None:
        return _of_some_class(case)
    loaded = program.load(place.owner)
    needing = case.step_rows(case.steps_needing([place.owner]), ", which loads the class")
    if loaded is None:
        made = note(
            "If it is made at run time, as a proxy or a mock is, its generator is at fault."
        )
        return [absent(program, place.owner), made, *needing]
    reason = re.search(r"Reason:\s*\n(.*)", thrown.details)
    others = [name for name in case.classes_in(reason[1] if reason else "") if name != place.owner]
    errors = _errors(program.findings(loaded), loaded, place, case.error)

    def is_refused(hierarchy: Hierarchy) -> bool:
        copy = program.read(hierarchy.classpath.find(place.owner) or loaded.location) or loaded
        found = check_class(copy.cf, hierarchy.for_class(copy.cf))
        return bool(_errors(found, copy, place, case.error))

    rows = program.finding_rows([(loaded, error) for error in errors[:_MOST_FINDINGS]])
    rows = rows or _sound(case, loaded, place)
    names = [place.owner, *others]
    rows += supplied(program, *names)
    if errors:
        rows += copies_that(program, names, "would pass", lambda each: not is_refused(each))
    else:
        rows += copies_that(program, names, "would fail like this", is_refused)
    return rows + needing


def explain_version(case: Case) -> list[Row]:
    program, message = case.program, case.thrown.message
    named = _TOO_NEW.search(message)
    enabled = re.search(r"not enabled for (\S+)", message)
    name = (enabled or named or ["", case.thrown.main_class])[1].replace(".", "/")
    loaded = program.load(name)
    stated = re.search(r"version ([0-9]{2,3})\.[0-9]", message)
    limit = re.search(r"versions up to ([0-9]{2,3})\.", message)
    major = int(stated[1]) if stated else loaded.cf.major_version if loaded else 0
    text = f"{java_class(name) or 'The class'} needs Java {java_release(major)}"
    if "review" in message:
        text += ", exactly that release, started with --enable-preview."
    elif limit:
        ran = java_release(int(limit[1]))
        text += f", and was run on Java {ran}. Use a newer Java, or compile with --release {ran}."
    else:
        text += ", and was run on an older one."
    rows = [program.row("cause", text, loaded, MAJOR_VERSION_OFFSET)]
    if loaded is None:
        rows += [absent(program, name)] if name else []
    elif loaded.cf.major_version != major:
        own = java_release(loaded.cf.major_version)
        rows.append(note(f"The copy on disk is for Java {own}, so it is not the one that ran."))
    newest = int(limit[1]) if limit else major - 1
    fitting = [
        copy.location
        for copy in filter(None, map(program.read, other_copies(program, name)))
        if copy.cf.major_version <= newest
        and not is_preview(copy.cf.major_version, copy.cf.minor_version)
    ]
    rows += supplied(program, name) + copy_rows(program, name, "is old enough", fitting)
    return rows + case.step_rows(case.steps_needing([name]), ", which loads the class")


def _place_in(text: str) -> _Place | None:
    for pattern in _PLACES:
        if found := pattern.search(text):
            pc = int(found["pc"]) if found["pc"] else None
            return _Place(found["owner"].replace(".", "/"), found["name"], found["descriptor"], pc)
    return None


def _errors(findings: list[Finding], loaded: Loaded, place: _Place, error: str) -> list[Finding]:
    """Those that the JVM may have meant."""
    errors = [each for each in findings if each.severity == "error"]
    if place.name:
        method = place.method_in(loaded)
        errors = [each for each in errors if method and method.offset <= each.offset < method.end]
    return narrowed(errors, lambda each: each.jvm_error == error)


def _of_some_class(case: Case) -> list[Row]:
    """ "Truncated class file" does not say which."""
    program = case.program
    names = case.classes_in(case.thrown.message) or case.being_loaded()
    faults = case.faults(names, lambda fault: fault[1].jvm_error == case.error)
    faults = [fault for fault in faults if fault[1].severity == "error"][:_MOST_FINDINGS]
    if not faults:
        if not names:
            return [note("The message names no class. 'classfile check' finds a damaged one.")]
        listed = ", ".join(map(java_class, names))
        return [
            note(f"On disk, no class that was being loaded ({listed}) has this fault: {_CHANGED}.")
        ]
    rows = program.finding_rows(faults)
    damaged = [name for name in names if any(program.load(name) == each for each, _ in faults)]
    rows += supplied(program, *damaged)
    return rows + case.step_rows(case.steps_needing(damaged), ", which loads the class")


def _sound(case: Case, loaded: Loaded, place: _Place) -> list[Row]:
    """The JVM refused what we would not."""
    program, title = case.program, java_class(place.owner)
    method = place.method_in(loaded)
    findings = program.findings(loaded)
    instruction = instruction_at(method, place.pc) if method and place.pc is not None else None
    if method and instruction:
        rows = [program.step_row(loaded, Step(method, instruction), ", as it is on disk")]
    else:
        text = f"{title}, as it is on disk"
        rows = [program.row("cause", text, loaded, method.offset + 2 if method else None)]
    difference = _difference(case.thrown.details, method, place)
    missing = [java_class(each.missing) for each in findings if each.missing]
    errors = [each for each in findings if each.severity == "error"]
    if missing and case.error == "VerifyError" and not difference:
        rows.append(note(
            f"No fault is found here, but {', '.join(missing[:_MOST_FINDINGS])} is not found. "
            f"If the class is sound with the whole classpath, {_CHANGED}."
        ))  # fmt: skip
    else:
        subject = "This method" if errors else f"The class {title}"
        rows.append(note(f"{subject} is sound on disk, so {_CHANGED}."))
    rows += [note(difference)] if difference else []
    return rows + program.finding_rows([(loaded, error) for error in errors[:_MOST_FINDINGS]])


def _difference(details: str, method: Member | None, place: _Place) -> str:
    """Between the code on disk and that which HotSpot has put into the message."""
    if method is None or method.code is None:
        return f"On disk it has no code for {place.name}{place.descriptor}." if place.name else ""
    dump = details.partition("Bytecode:")[2].partition("Stackmap")[0]
    code = method.code.code
    for start, digits in _CODE_ROW.findall(dump):
        row, at = bytes.fromhex(digits), int(start, 16)
        for pc, byte in enumerate(row, at):
            if code[pc : pc + 1] != bytes([byte]):
                return f"The code in the message differs from that on disk, first at offset {pc}."
    return ""
