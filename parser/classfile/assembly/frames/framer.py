"""Computes the limits and frames of a class's methods, one at a time."""

from classfile.assembly.frames.dead_code import reach_dead_code
from classfile.assembly.frames.flow import Flow, Types, frame_places
from classfile.assembly.frames.limits import needed_locals, needed_stack
from classfile.assembly.frames.merging import Gap, Merger, MergesOnly, Supertypes
from classfile.assembly.frames.stack_map import with_frames
from classfile.assembly.frames.stated import StatedFrames, at_places, stack_key, stated_in_class
from classfile.assembly.pool_writer import MAX_U2, PoolWriter
from classfile.assembly.problems import FRAMES
from classfile.checks.rules import Finding, finding
from classfile.checks.verifier import rules
from classfile.checks.verifier.constraints import first_broken_constraint, undecodable
from classfile.checks.verifier.context import ClassContext, Fault, MethodContext, method_context
from classfile.checks.verifier.tables import bad_handler
from classfile.checks.verifier.verify import FIRST_WITH_FRAMES
from classfile.classpath.hierarchy import Hierarchy
from classfile.format.descriptors import java_class
from classfile.format.escape import escape
from classfile.format.model import ClassFile, Member


class Framing:
    """What one method needs. Of its frames, it has as many as could be computed."""

    __slots__ = (
        "dead", "fault", "frames", "learned", "live_locals", "live_stack", "max_locals",
        "max_stack", "method", "unanswered", "used",
    )  # fmt: skip

    def __init__(self, method: MethodContext) -> None:
        self.method = method
        self.live_stack: int = needed_stack(method)
        self.live_locals: int = needed_locals(method)
        """What the instructions need. The frames of dead code may add to both."""
        self.max_stack: int = self.live_stack
        self.max_locals: int = self.live_locals
        self.frames: dict[int, Types] = {}
        self.fault: Finding | None = None
        """What is wrong with the code itself, so that no frames would do."""
        self.unanswered: Finding | None = None
        """Why frames could not be found for code that may well be right."""
        self.dead: list[int] = []
        """Where each stretch of dead code starts."""
        self.used: StatedFrames = {}
        self.learned: Supertypes = {}

    def written(self, pool: PoolWriter) -> bytes:
        """The method_info. Limits that it had are not lowered."""
        code = self.method.code
        stack, locals_ = max(self.max_stack, code.max_stack), max(self.max_locals, code.max_locals)
        return with_frames(self.method, pool, stack, locals_, self.frames)


class Framer:
    __slots__ = ("_facts", "_hierarchy", "_original", "_owner")

    def __init__(self, cf: ClassFile, view: Hierarchy, original: ClassFile | None = None) -> None:
        """`view` is the hierarchy's view for `cf`; `original` is an earlier form of the class."""
        owner = self._owner = ClassContext(cf, view, False, set())
        owner.subtyping = MergesOnly(owner.types, view, owner.name, False)
        self._hierarchy = view
        self._original = original
        self._facts: list[tuple[Member, Supertypes]] | None = None

    def context(self, member: Member) -> MethodContext | None:
        """With no limits in the way. None for a method that no JVM would verify."""
        method = method_context(self._owner, member)
        if method is not None:
            method.max_stack = method.max_locals = MAX_U2
        return method

    def compute(self, method: MethodContext, stated: StatedFrames) -> Framing:
        framing = Framing(method)
        major = self._owner.major
        places = frame_places(method) if major >= FIRST_WITH_FRAMES else set()
        if not places:
            return framing
        fault = undecodable(method) or bad_handler(method) or first_broken_constraint(method)
        if fault is None:
            stated = at_places(stated, places)
            self._solve(framing, places, stated, {})
            if framing.unanswered is not None and self._original is not None:
                self._solve(framing, places, stated, self._said_by_original(method.member))
        else:
            framing.fault = _finding(fault)
        if major == FIRST_WITH_FRAMES and (framing.fault or framing.unanswered):
            # A JVM infers the types of such a class instead, as it must for one with jsr.
            framing.frames, framing.fault = {}, None
            if framing.unanswered is not None:
                framing.unanswered = framing.unanswered._replace(severity="warning")
        return framing

    def compute_as_declared(self, method: MethodContext) -> Framing:
        """With the method's own StackMapTable to turn to, if the code does not suffice."""
        framing = self.compute(method, {})
        if framing.frames and framing.unanswered is None:
            return framing
        stated = stated_in_class(method)
        return self.compute(method, stated) if stated else framing

    def _solve(
        self, framing: Framing, places: set[int], stated: StatedFrames, original: Supertypes
    ) -> None:
        method = framing.method
        for as_stated in (False, True):
            flow = Flow(method, places, Merger(method, stated, original))
            flow.run(0, Types(method.initial_locals, []))
            is_whole = True
            if flow.fault is None and len(flow.frames) < len(places) + (0 not in places):
                framing.dead, is_whole = reach_dead_code(flow, as_stated)
            if is_whole or not stated:
                break
        framing.frames = {pc: frame for pc, frame in flow.frames.items() if pc in places}
        framing.used, framing.learned = flow.merger.used, flow.merger.learned
        framing.fault = None if flow.fault is None else _finding(flow.fault)
        gaps = [gap for gap in flow.merger.gaps if _remains(gap, flow.frames[gap.pc])]
        framing.unanswered = None
        if gaps and flow.fault is None:
            framing.unanswered = _missing_class(method, gaps[0])
        elif not is_whole:
            framing.unanswered = _unfit_dead_code(method, framing.dead[-1])
        if gaps:
            framing.frames = {}
        framing.max_stack = max(framing.max_stack, flow.deepest)
        for frame in framing.frames.values():
            framing.max_locals = min(max(framing.max_locals, len(frame.locals)), MAX_U2)

    def _said_by_original(self, member: Member) -> Supertypes:
        """How the original's frames answered the merges that its own code needs."""
        original = self._original
        assert original is not None
        if self._facts is None:
            framer = Framer(original, self._hierarchy.for_class(original))
            methods = [framer.context(other) for other in original.methods]
            self._facts = [(m.member, framer.compute_as_declared(m).learned) for m in methods if m]
        facts: Supertypes = {}
        for other, learned in self._facts:
            # That Object sufficed in one method says nothing of another.
            is_same = other.name == member.name and other.descriptor == member.descriptor
            for name, above in learned.items():
                facts.setdefault(name, set()).update(
                    above if is_same else above - {"java/lang/Object"}
                )
        return facts


def _remains(gap: Gap, frame: Types) -> bool:
    """A later path may have made the answer needless."""
    if gap.key < 0:
        return frame.stack[stack_key(gap.key)] == gap.kind
    return frame.locals[gap.key : gap.key + 1] == chr(gap.kind)


def _finding(fault: Fault) -> Finding:
    rule = fault.rule or rules.BAD_CONSTANT
    return finding(rule, fault.offset, escape(fault.message), tuple(fault.related))


def _missing_class(method: MethodContext, gap: Gap) -> Finding:
    place = f"stack {stack_key(gap.key)}" if gap.key < 0 else f"local {gap.key}"
    is_there = method.owner.subtyping.hierarchy.lookup(gap.missing) is not None
    message = (
        f"the frame at {gap.pc} in {method.title()} needs {gap.question} for {place}, but "
        f"{java_class(gap.missing)} {'cannot be loaded' if is_there else 'is not on the classpath'}"
    )
    return _unanswered(method, gap.pc, message)._replace(missing=gap.missing)


def _unfit_dead_code(method: MethodContext, pc: int) -> Finding:
    message = (
        f"no path reaches the code at {pc} in {method.title()}, and no frame was found with which "
        "it verifies; it has to be removed or mended"
    )
    return _unanswered(method, pc, message)


def _unanswered(method: MethodContext, pc: int, message: str) -> Finding:
    return Finding(FRAMES, "error", escape(message), "4.7.4", None, method.code_offset + pc)
