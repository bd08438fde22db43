"""Where in its class each frame of a trace stands."""

import re
from collections.abc import Sequence
from typing import Final, NamedTuple

from classfile.explain.debug import Lines
from classfile.explain.referents import Target
from classfile.explain.spots import bootstrap_operands
from classfile.format.descriptors import element_class
from classfile.format.flags import ACC_BRIDGE
from classfile.format.model import ClassFile, Member
from classfile.traces.parsing import Frame
from classfile.traces.program import Loaded, Program, Step, narrowed

_JDK_PACKAGES: Final = ("java/", "jdk/", "sun/")
_LOADING: Final = re.compile(r"(?:load|find|define)\w*Class\w*|forName0?")
_INITIALIZING: Final = ("new", "getstatic", "putstatic", "invokestatic")


class Site(NamedTuple):
    frame: Frame
    loaded: Loaded | None = None
    methods: Sequence[Member] = ()
    """Those that it may be: overloads can share a line, and a class may have no lines."""
    steps: Sequence[Step] = ()
    """The instructions of its line; with no line, all."""
    calls: Sequence[Step] = ()
    """Those of them that can have led to the frame above."""
    mismatch: str = ""
    """How the class on disk differs from the one that ran."""
    in_jdk: bool = False

    @property
    def is_own(self) -> bool:
        """Whether it is code of the program or its libraries."""
        return not self.in_jdk and not self.frame.is_hidden

    @property
    def offset(self) -> int | None:
        """The byte that stands for it best; None for the class."""
        steps = self.calls or self.steps
        if steps and (self.calls or self.frame.line):
            return steps[0].offset
        return self.methods[0].offset + 2 if self.methods else None


def sites_of(program: Program, frames: Sequence[Frame]) -> list[Site]:
    """From the outermost inwards, since a caller tells which overload it has called."""
    sites: list[Site] = []
    known: dict[tuple[Frame, Frame | None, frozenset[str]], Site] = {}
    descriptors: frozenset[str] = frozenset()
    for position in reversed(range(len(frames))):
        key = frames[position], frames[position - 1] if position else None, descriptors
        if key not in known:
            site = _site(program, *key)
            in_jdk = site.loaded and program.classpath.in_jdk(site.loaded.location)
            known[key] = site._replace(in_jdk=in_jdk or site.frame.owner.startswith(_JDK_PACKAGES))
        site = known[key]
        sites.append(site)
        called = [named_at(site.loaded.cf, step) for step in site.calls if site.loaded]
        descriptors = frozenset(target.descriptor for targets in called for target in targets)
    return sites[::-1]


def user_of(sites: Sequence[Site]) -> Site | None:
    """The frame whose instruction needed a class, below those of the loaders and the JDK."""
    if sites and (sites[0].in_jdk or _LOADING.fullmatch(sites[0].frame.method)):
        loading = [at for at, site in enumerate(sites) if site.frame.method == "loadClass"]
        sites = sites[loading[-1] + 1 :] if loading else sites
    return next((site for site in sites if site.is_own), None)


def named_at(cf: ClassFile, step: Step) -> list[Target]:
    """The members and classes that an instruction links to, also through a bootstrap method."""
    instruction, pool = step.instruction, cf.pool
    if not instruction.op.uses_pool or instruction.fault is not None:
        return []
    targets = []
    for index in bootstrap_operands(cf, instruction.operand) or [instruction.operand]:
        handle = pool.method_handle(index)
        if ref := handle[1] if handle else pool.member(index):
            targets.append(Target(ref.owner, ref.name, ref.descriptor))
        elif name := element_class(pool.class_name(index) or ""):
            targets.append(Target(name))
    return targets


def _site(
    program: Program, frame: Frame, callee: Frame | None, descriptors: frozenset[str]
) -> Site:
    loaded = program.load(frame.owner.partition("$$Lambda")[0], frame.jar)
    if loaded is None:
        return Site(frame)
    cf = loaded.cf
    if frame.is_hidden:  # A lambda's class stands for the instruction that had it made.
        steps = [Step(method, each) for method in cf.methods for each in method.instructions]
        makers = [
            step
            for step in steps
            if step.instruction.op.name == "invokedynamic"
            and any(callee and target.name == callee.method for target in named_at(cf, step))
        ]
        return Site(frame, loaded, calls=makers)
    methods = [method for method in cf.methods if method.name == frame.method]
    if not methods:
        return Site(frame, loaded, mismatch=f"has no method {frame.method}")
    lines = {method: Lines(method) for method in methods}
    has_lines = bool(frame.line) and any(each.starts for each in lines.values())
    on_line = [
        each for each in methods if not has_lines or frame.line in lines[each].starts.values()
    ]
    methods = narrowed(on_line or methods, lambda method: method.descriptor in descriptors)
    if not has_lines:
        frame = frame._replace(line=0)
        methods = narrowed(methods, lambda method: not method.access_flags & ACC_BRIDGE)
    if not on_line:
        return Site(frame, loaded, methods, mismatch=f"has no line {frame.line} in {frame.method}")
    steps = [
        Step(method, instruction)
        for method in methods
        for instruction in method.instructions
        if not has_lines or lines[method].at(instruction.pc) == frame.line
    ]
    return Site(frame, loaded, methods, steps, _calls(cf, steps, callee) if callee else ())


def _calls(cf: ClassFile, steps: list[Step], callee: Frame) -> list[Step]:
    def called(step: Step) -> Target:
        is_plain = step.instruction.op.name != "invokedynamic"
        return next(iter(named_at(cf, step) if is_plain else ()), Target(""))

    def is_of_callee(step: Step) -> bool:
        return called(step).owner == callee.owner

    if callee.method == "<clinit>":
        needing = [step for step in steps if step.instruction.op.name in _INITIALIZING]
        return list(filter(is_of_callee, needing))[:1]
    calls = [step for step in steps if step.instruction.op.name.startswith("invoke")]
    if named := [step for step in calls if called(step).name == callee.method]:
        return narrowed(named, is_of_callee)
    if callee.owner.startswith(_JDK_PACKAGES) and _LOADING.fullmatch(callee.method):
        return []
    if callee.owner.startswith("java/lang/invoke/"):
        return [step for step in calls if step.instruction.op.name == "invokedynamic"]
    # A trace leaves out the frame that lies between a lambda's interface and its body.
    return [step for step in calls if step.instruction.op.name == "invokeinterface"]
