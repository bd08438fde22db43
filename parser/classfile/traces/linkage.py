"""NoSuchMethodError and its kin: classes compiled against other versions of each other."""

import re
from typing import Final

from classfile.checks.check import check_class
from classfile.checks.linkage.wording import member_list
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.summary import ClassInfo
from classfile.explain.members import resolve
from classfile.explain.referents import Target
from classfile.format.descriptors import PRIMITIVES, java_class
from classfile.format.flags import ACC_SYNTHETIC
from classfile.traces.case import Case, names_in
from classfile.traces.program import Fault, Program, Row, Step, narrowed, note, step_at
from classfile.traces.suppliers import absent, copies_that, supplied

_TYPE: Final = r"[\w$.]+(?:\[\])*"
_MEMBER: Final = r"(?P<name>[^\s.(/']+)"
_WORDINGS: Final = [
    re.compile(pattern)
    for pattern in (
        # Java 11 and later: 'void a.B.m(int)', and 'abstract void m(int)' of interface a.I
        rf"(?P<result>{_TYPE}) (?:(?P<owner>[\w$.]+)\.)?{_MEMBER}\((?P<parameters>[^)]*)\)'",
        # Java 21 and later.
        rf"Class (?P<owner>\S+) does not have member field '(?P<result>{_TYPE}) {_MEMBER}'",
        # Java 8: a.B.m(I)V, and for a constructor a.B: method <init>(I)V not found
        rf"(?<![\w$./])(?:(?P<owner>[\w$./]+)(?:\.|: method ))?{_MEMBER}"
        r"(?P<descriptor>\([^\s)]*\)\[*(?:L[^\s;]+;|[A-Z]))",
        rf"field (?P<owner>[\w$.]+)\.{_MEMBER}",
    )
]
_CODES: Final = {word: code for code, word in PRIMITIVES.items()}
_MOST_FAULTS: Final = 3
_MOST_CLASSES: Final = 4


def explain_linkage(case: Case) -> list[Row]:
    program, message = case.program, case.thrown.message
    wanted = _wanted(case.error, message)
    user = case.site.frame.owner if case.site else ""
    named = [name for name in case.classes_in(message) if name != user]
    steps = _failing_steps(case, wanted, named)
    if wanted and case.error.startswith("NoSuch"):
        links = [target for step in steps for target in case.links[step] if _is(target, wanted)]
        # Of two fields with one name, only one may be missing.
        links = narrowed(links, lambda target: not _has(program.hierarchy, target))
        wanted = links[0] if links else wanted
        steps = [step for step in steps if wanted in case.links[step]]
        return case.step_rows(steps) + _no_such_member(case, wanted, steps)

    faults = _faults(case, wanted, named, steps)
    at_fault = [loaded.cf.name or "" for loaded, _ in faults if loaded != case.user]
    offsets = {found.offset for loaded, found in faults if loaded == case.user}
    steps = [step for step in steps or case.links if step.offset in offsets] or steps
    steps = steps or case.steps_needing(at_fault)
    rows = case.step_rows(steps) + program.finding_rows(faults)
    for _, found in faults:
        named += case.classes_in(found.message)
    involved = [name for name in dict.fromkeys([*at_fault, *named]) if name != user][:_MOST_CLASSES]
    if "loader constraint" in message or "duplicate class definition" in message:
        rows.append(note("Two class loaders, or one twice, defined a class of the same name."))
    elif not faults:
        rows.append(_not_here(case, involved))
    rows += supplied(program, *involved)
    if faults:
        rows += copies_that(
            program, involved, "fits", lambda each: _mends(program, each, faults[0])
        )
    else:
        rows += copies_that(program, involved, "may be the one that ran", lambda _: True)
    return rows + supplied(program, user)


def _wanted(error: str, message: str) -> Target | None:
    """The member that a message names. What it leaves out is empty."""
    for wording in _WORDINGS:
        if found := wording.search(message):
            parts = found.groupdict()
            descriptor = parts.get("descriptor") or _descriptor(parts.get("result") or "")
            if (parameters := parts.get("parameters")) is not None:
                descriptor = f"({''.join(map(_descriptor, parameters.split(',')))}){descriptor}"
            return Target((parts["owner"] or "").replace(".", "/"), parts["name"], descriptor)
    if error.startswith("NoSuch") and message:  # Up to Java 17, a field has only its name.
        return Target("", message.split()[0])
    return None


def _descriptor(java_type: str) -> str:
    element = java_type.strip().replace("[]", "")
    code = _CODES.get(element) or f"L{element.replace('.', '/')};"
    return "[" * java_type.count("[]") + code if element else ""


def _is(target: Target, wanted: Target) -> bool:
    return target.name == wanted.name and wanted.descriptor in ("", target.descriptor)


def _failing_steps(case: Case, wanted: Target | None, named: list[str]) -> list[Step]:
    links = case.links
    if wanted:
        steps = [step for step in links if any(_is(target, wanted) for target in links[step])]
        steps = narrowed(
            steps, lambda step: any(each.owner == wanted.owner for each in links[step])
        )
        if steps or case.error.startswith("NoSuch"):
            return steps
    own = case.site.frame.owner if case.site else ""
    others = {*names_in(case.thrown.message)} - {own}  # The JDK's too.
    steps = [step for step in links if any(each.owner in others for each in links[step])]
    return steps[:1] or case.steps_needing(named)


def _has(hierarchy: Hierarchy, member: Target) -> bool:
    found = resolve(hierarchy, *member).declaration
    return found is not None and (member.name != "<init>" or found.owner.name == member.owner)


def _no_such_member(case: Case, wanted: Target, steps: list[Step]) -> list[Row]:
    program, owner = case.program, wanted.owner
    user = supplied(program, case.site.frame.owner) if case.site else []
    if not owner:
        return [absent(program, case.site.frame.owner)] if case.site and not case.user else user
    info = program.hierarchy.lookup(owner)
    if info is None:
        return [absent(program, owner), *user]
    title = member_list([wanted[1:]], owner) if wanted.descriptor else wanted.name
    family = case.with_supertypes([owner])[:_MOST_CLASSES]
    if _has(program.hierarchy, wanted):
        cause = "an older Java" if info.in_jdk else "another version of it"
        text = f"Here {java_class(owner)} has {title}, so the program ran with {cause}."
        lacking = copies_that(program, family, "lacks it", lambda each: not _has(each, wanted))
        return [note(text), *supplied(program, owner), *lacking, *user]
    loaded = program.load(owner)
    members = loaded.cf.fields + loaded.cf.methods if loaded else []
    offset = next((each.offset + 2 for each in members if each.name == wanted.name), None)
    rule = "field" if case.error == "NoSuchFieldError" else "method"
    noun = "constructor" if wanted.name == "<init>" else rule
    instead = _instead(program.hierarchy, info, wanted.name)
    text = f"{java_class(owner)} has no {noun} {title}{instead} [link/no-such-{rule}]"
    having = copies_that(program, family, "has it", lambda each: _has(each, wanted))
    if not having:
        having = [
            note("It needs another Java." if info.in_jdk else "No other copy at hand has it.")
        ]
    return [program.row("note", text, loaded, offset), *supplied(program, owner), *having, *user]


def _instead(hierarchy: Hierarchy, info: ClassInfo, name: str) -> str:
    ancestry = hierarchy.ancestry(info)
    namesakes = [
        key
        for each in ([info] if name == "<init>" else ancestry.classes + ancestry.interfaces)
        for key, flags in (each.methods | each.fields).items()
        if key[0] == name and not flags & ACC_SYNTHETIC
    ]
    if namesakes:
        return f"; it has {member_list(list(dict.fromkeys(namesakes)), info.name)}"
    if ancestry.missing:
        return f", unless from {java_class(ancestry.missing)}, which is not found"
    return ", and nothing else of that name"


def _faults(case: Case, wanted: Target | None, named: list[str], steps: list[Step]) -> list[Fault]:
    """Our findings for the error: in a class's declarations, or else at the instruction."""
    # Java 8 and 11 call it a VerifyError where a final class or method is overridden.
    errors = ["IncompatibleClassChangeError" if case.error == "VerifyError" else case.error]
    if case.error == "IncompatibleClassChangeError":  # Conflicting defaults vary by release.
        errors.append("AbstractMethodError")

    def is_declared(fault: Fault) -> bool:
        loaded, found = fault
        is_it = f"{wanted.name}(" in found.message if wanted else found.severity == "error"
        step = step_at(loaded.cf, found.offset)
        declares = step is None or step.instruction.op.name == "invokedynamic"  # A lambda's class.
        return found.jvm_error in errors and is_it and declares

    lambdas = re.findall(r"([\w$.]+)\$\$Lambda", case.thrown.message)
    named = [*case.classes_in(" ".join(lambdas)), *named]
    suspects = case.with_supertypes(named) if named else case.being_loaded()
    faults = narrowed(case.faults(suspects, is_declared), lambda each: each[0].cf.name in named)
    if not faults and case.user is not None:
        user, offsets = case.user, {step.offset for step in steps or case.links}
        own = [each for each in case.program.findings(user) if each.jvm_error in errors]
        # The fault of a class is told only at its first use, which may be on another line.
        chosen = [each for each in own if each.offset in offsets] or [
            each
            for each in own
            if not wanted and any(java_class(name) in each.message for name in named)
        ]
        faults = [(user, each) for each in chosen]
    return faults[:_MOST_FAULTS]


def _mends(program: Program, hierarchy: Hierarchy, fault: Fault) -> bool:
    loaded, found = fault
    copy = program.read(hierarchy.classpath.find(loaded.cf.name or "") or loaded.location) or loaded
    return not any(
        each.rule == found.rule and (each.offset == found.offset or copy != loaded)
        for each in check_class(copy.cf, hierarchy.for_class(copy.cf))
    )


def _not_here(case: Case, involved: list[str]) -> Row:
    if case.site is not None and case.user is None:
        return absent(case.program, case.site.frame.owner)
    if "module" in case.thrown.message and "does not" in case.thrown.message:
        return note("The modules forbid it; --add-exports or --add-reads lifts that.")
    listed = f" ({', '.join(map(java_class, involved))})" if involved else ""
    return note(
        f"The classes on disk{listed} show no such fault. The program ran with other versions of "
        "them, or the fault is in a class that only the run tells."
    )
