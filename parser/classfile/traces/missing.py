"""NoClassDefFoundError and ClassNotFoundException: who needed the class, and where it is."""

import glob
import os
import re
from typing import Final

from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.format.descriptors import element_class, java_class
from classfile.traces.case import Case
from classfile.traces.program import Program, Row, note
from classfile.traces.suppliers import (
    absent,
    copies_in,
    copy_rows,
    jars_in,
    other_versions,
    supplied,
    supplier,
)

_NAME: Final = re.compile(r"(?:Could not initialize class )?([\[\w$./;-]+)")
_WRONG_NAME: Final = re.compile(r"(\S+) \(wrong name: (\S+)\)")
_MOST_LISTED: Final = 3


def missing_name(message: str) -> str:
    found = _NAME.match(message)
    name = found[1].replace(".", "/") if found else ""
    # Reflection gives the descriptor of a field's type.
    return element_class("[" + name if name.endswith(";") else name) or ""


def explain_missing(case: Case) -> list[Row]:
    program, message = case.program, case.thrown.message
    name = missing_name(message)
    if wrong := _WRONG_NAME.match(message):
        return _misnamed(case, wrong[1].replace(".", "/"), wrong[2].replace(".", "/"))
    if message.startswith("Could not initialize"):
        return _uninitialized(case, name)
    if not name:
        return []
    rows = _needed_by(case, name)
    loaded = program.load(name)
    if loaded is not None:
        text = (
            f"{java_class(name)} is in {supplier(program, loaded.location, name)}, so the program "
            "ran without that, or with a class loader that does not see it."
        )
        return [*rows, program.row("note", text, loaded)]
    where = "on the classpath" if program.classpath.setting.stated else "among the classes at hand"
    return [*rows, note(f"{java_class(name)} is not {where}."), *_elsewhere(program, name)]


def _needed_by(case: Case, name: str) -> list[Row]:
    program, site = case.program, case.site
    steps = case.steps_needing([name])
    rows = case.step_rows(steps)
    users = [site.frame.owner] if site else []
    if not steps:  # It is a supertype, or the verifier wanted it, or reflection did.
        faults = case.faults(case.being_loaded(), lambda fault: fault[1].missing == name)
        faults = [fault for fault in faults if fault[0] != case.user][:1]
        rows = program.finding_rows(faults)
        if faults:
            users = [faults[0][0].cf.name or ""]
            rows += case.step_rows(case.steps_needing(users), ", which loads that class")
        elif site:
            rows = case.step_rows(site.calls, ", which asks for it")
    if not rows:
        rows = [note(f"'classfile search --uses {java_class(name)}' finds what needs it.")]
    return rows + supplied(program, *users)


def _elsewhere(program: Program, name: str) -> list[Row]:
    """Jars that have it, and failing those what has its package or its simple name."""
    classpath = program.classpath
    package, _, simple = name.rpartition("/")
    neighbours: dict[str, tuple[str, Location]] = {}
    namesakes: list[tuple[str, Location]] = []
    roots = [root for root in classpath.roots() if not classpath.in_jdk(root.location)]
    for root in roots:
        try:
            classes = root.classes()
        except SourceError:
            continue
        for other, location in classes:
            other_package, _, other_simple = other.rpartition("/")
            if other_package == package:
                neighbours.setdefault(str(root.location), (other, location))
            elif other_simple == simple:
                namesakes.append((other, location))
    own_jars = [root.location.path for root in roots if not os.path.isdir(root.location.path)]
    likely = [
        location.path for _, location in (*neighbours.values(), *namesakes) if location.entries
    ]
    jars = [jar for path in dict.fromkeys(likely + own_jars) for jar in other_versions(path)]
    for folder in dict.fromkeys(map(os.path.dirname, own_jars)):
        jars += jars_in(glob.escape(folder))
    copies = classpath.find_all(name) + copies_in(program, jars, name)
    rows = copy_rows(program, name, "would serve", copies)
    for other, location in list(neighbours.values())[: _MOST_LISTED if package else 0]:
        rows.append(note(f"Its package is in {supplier(program, location, other)}, without it."))
    for other, location in namesakes[: 0 if copies else _MOST_LISTED]:
        text = f"{java_class(other)}, in {supplier(program, location, other)}, may be it renamed."
        rows.append(program.row("note", text, program.read(location)))
    return rows


def _misnamed(case: Case, *names: str) -> list[Row]:
    """Releases differ in which of the two names they put first."""
    program = case.program
    for name in names:
        loaded = program.load(name)
        if loaded is not None and loaded.cf.name != name:
            text = (
                f"The file for {java_class(name)} holds {java_class(loaded.cf.name or '')}. "
                "A class must lie in the folders of its package, below a root of the classpath."
            )
            needing = case.step_rows(case.steps_needing([name]), ", which loads the class")
            return [program.row("cause", text, loaded), *supplied(program, name), *needing]
    one, other = map(java_class, names)
    return [note(
        f"A file was found for one of {one} and {other} that holds the other. The classpath starts "
        "inside a package's folder, or the file system ignores case."
    )]  # fmt: skip


def _uninitialized(case: Case, name: str) -> list[Row]:
    program = case.program
    loaded = program.load(name)
    methods = loaded.cf.methods if loaded else []
    offset = next((method.offset + 2 for method in methods if method.name == "<clinit>"), None)
    text = (
        f"{java_class(name)} is not missing: its static initializer failed earlier. The first "
        "error, an ExceptionInInitializerError as a rule, has the cause."
    )
    rows = [program.row("cause", text, loaded, offset), *case.step_rows(case.steps_needing([name]))]
    return rows + (supplied(program, name) or [absent(program, name)])
