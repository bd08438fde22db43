"""Small random hierarchies, each with one reference that HotSpot then runs.

Set CLASSFILE_HIERARCHIES to try more of them than the tests have time for.
"""

import os
import random

from classfile.checks.linkage import rules
from tests.support.builder import (
    ABSTRACT,
    FINAL,
    INTERFACE,
    OBJECT,
    PRIVATE,
    PROTECTED,
    PUBLIC,
    REFERENCE_KINDS,
    STATIC,
    Class,
)
from tests.support.check import findings_of
from tests.support.hotspot import judge
from tools.oracle.hotspot import CRASH

ACCESS = [PUBLIC, PUBLIC, PROTECTED, 0, PRIVATE]
KINDS = [kind for kind in REFERENCE_KINDS if kind != "newInvokeSpecial"]
# These are about every call on an instance of the class, not about the one that is made.
OF_THE_CLASS = {
    rule.id
    for rule in (
        rules.UNIMPLEMENTED_METHOD,
        rules.CONFLICTING_DEFAULTS,
        rules.NON_PUBLIC_IMPLEMENTATION,
    )
}


def random_type(dice, name, extends, interfaces, is_interface=False, concrete=False):
    flags = 0 if dice.random() < 0.05 else PUBLIC
    if is_interface:
        flags |= INTERFACE | ABSTRACT
    elif not concrete:
        flags |= dice.choice([0, ABSTRACT])
    implemented = [one.name for one in interfaces if dice.random() < 0.4]
    built = Class(f"{dice.choice('pq')}/{name}", extends, implemented, flags=flags)
    if is_interface:
        field = PUBLIC | STATIC | FINAL
        method = dice.choice([PUBLIC, PUBLIC, PUBLIC | ABSTRACT, PUBLIC | STATIC, PRIVATE])
    else:
        built.constructor()
        field = dice.choice(ACCESS) | dice.choice([0, STATIC]) | dice.choice([0, 0, FINAL])
        access = dice.choice(ACCESS)
        may_be_abstract = access != PRIVATE and flags & ABSTRACT
        method = access | dice.choice([0, 0, STATIC, FINAL, ABSTRACT if may_be_abstract else 0])
    if dice.random() < 0.4:
        built.field("x", "I", field)
    if dice.random() < 0.5:
        built.method("m", "()V", *([] if method & ABSTRACT else ["return"]), flags=method)
    return built


def random_case(dice):
    """A class whose `run` uses a member, on an instance of itself, and the classes above it."""
    interfaces, classes = [], []
    for name in "IJK":
        interfaces.append(random_type(dice, name, OBJECT, interfaces, is_interface=True))
    for name in "DCBA":
        extends = classes[-1].name if classes else OBJECT
        classes.append(random_type(dice, name, extends, interfaces, concrete=name == "A"))
    a = classes[-1]
    kind = dice.choice(KINDS)
    owner = dice.choice(classes)
    if a.interfaces and (kind == "invokeInterface" or dice.random() < 0.2):
        owner = dice.choice([one for one in interfaces if a.cls(one.name) in a.interfaces])
    of_interface = kind == "invokeInterface" or (owner in interfaces and kind != "invokeVirtual")
    if not kind.startswith("invoke"):
        index = a.fieldref(owner.name, "x", "I")
    else:
        index = (a.interface_methodref if of_interface else a.methodref)(owner.name, "m", "()V")
    if dice.random() < 0.3:
        # Only a call through the handle selects a method.
        receiver = "" if kind.endswith("Static") else f"L{a.name};"
        value = "I" if kind.startswith("put") else ""
        code = [f"ldc #{a.method_handle(kind, index)}"]
        use = [f"invokevirtual java/lang/invoke/MethodHandle.invoke:({receiver}{value})V"]
        use[:0] = ["iconst_0"] if value else []
    else:
        code = []
        use = [f"{kind.lower()} #{index}"]
        use[:0] = ["iconst_0"] if kind.startswith("put") else []
    if not kind.endswith("Static"):
        code += [f"new {a.name}", "dup", f"invokespecial {a.name}.<init>:()V"]
    a.method("run", "()V", *code, *use, "return")
    return a, interfaces + classes[:-1]


def disagreement(seed):
    a, others = random_case(random.Random(seed))
    findings = findings_of(a, others)
    verdict = judge(a, *others, run="run")
    errors = {found.jvm_error for found in findings if found.severity == "error"}
    of_the_use = [found.jvm_error for found in findings if found.rule not in OF_THE_CLASS]
    if verdict == CRASH:  # A few such hierarchies bring HotSpot down, which is no verdict.
        agrees = bool(findings)
    elif errors or verdict.stage not in ("", "run"):
        agrees = verdict.error in errors and verdict.stage != "run"
    elif of_the_use:
        agrees = of_the_use == [verdict.error]
    else:
        raised = {None, *(found.jvm_error for found in findings)}
        if "IncompatibleClassChangeError" in raised:
            # For conflicting defaults, some of HotSpot 25's paths raise this subclass instead.
            raised.add("AbstractMethodError")
        agrees = verdict.error in raised
    return None if agrees else (seed, verdict, findings)


def test_we_foresee_what_hotspot_raises():
    seeds = range(int(os.environ.get("CLASSFILE_HIERARCHIES", "400")))
    assert list(filter(None, map(disagreement, seeds))) == []
