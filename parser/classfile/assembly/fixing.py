"""Recomputes frames and limits, in just those methods of a class that need it."""

from collections.abc import Collection
from typing import Final, NamedTuple

from classfile.assembly.frames.framer import Framer, Framing
from classfile.assembly.pool_writer import PoolWriter
from classfile.assembly.problems import FRAMES, LimitError
from classfile.checks.format.rules import LOCAL_VARIABLE_SLOT, MAX_LOCALS
from classfile.checks.rules import Finding, finding
from classfile.checks.verifier import rules
from classfile.checks.verifier.checking import TypeChecker
from classfile.checks.verifier.constraints import first_broken_constraint, undecodable
from classfile.checks.verifier.context import ClassContext, Fault, FaultError, method_context
from classfile.checks.verifier.stackmaps import DeclaredFrame, declared_frames, stack_map
from classfile.checks.verifier.tables import bad_handler
from classfile.checks.verifier.verify import FIRST_WITH_FRAMES
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.format.escape import escape
from classfile.format.model import POOL_COUNT_OFFSET, ClassFile, Member

FIXABLE_RULES: Final = frozenset(
    rule.id
    for rule in (
        MAX_LOCALS, LOCAL_VARIABLE_SLOT, rules.STACK_OVERFLOW, rules.LOCAL_OUT_OF_RANGE,
        rules.MISSING_FRAME, rules.FRAME_MISMATCH, rules.FRAME_SIZE, rules.FRAME_BOUNDARY,
        rules.MALFORMED_STACK_MAP, rules.EMPTY_STACK_MAP, rules.BAD_UNINITIALIZED_OFFSET,
        rules.WRONG_FRAMES_TOLERATED, rules.NEEDS_INFERENCE,
    )
)  # fmt: skip
"""Those that always blame frames or limits. A frame that is too vague shows as other faults."""


class Fixed(NamedTuple):
    data: bytes
    """The very bytes of the class, if nothing was mended."""
    methods: list[str]
    """The name and descriptor of each that was mended."""
    problems: list[Finding]
    """Why a method was left as it was, at an offset in the class that was given."""


def fix(
    cf: ClassFile,
    hierarchy: Hierarchy,
    location: Location | None = None,
    only: Collection[int] | None = None,
) -> Fixed:
    """`only` has the offsets of the methods to look at. The pool only grows."""
    if cf.file_problems:
        problem = cf.file_problems[0]
        return Fixed(cf.data, [], [_problem(problem.offset, problem.message)])
    fixer = Fixer(cf, hierarchy.for_class(cf, location))
    chunks: list[bytes] = []
    mended: list[str] = []
    done = cf.pool.end
    for member in cf.methods:
        written = fixer.mended(member) if only is None or member.offset in only else None
        if written is not None:
            chunks += [cf.data[done : member.offset], written]
            mended.append(escape(f"{member.name}{member.descriptor}"))
            done = member.end
    if fixer.pool is None or not mended:
        return Fixed(cf.data, [], fixer.problems)
    start = [cf.data[:POOL_COUNT_OFFSET], fixer.pool.written()]
    return Fixed(b"".join([*start, *chunks, cf.data[done:]]), mended, fixer.problems)


class Fixer:
    __slots__ = ("_cf", "_checked", "_framer", "pool", "problems")

    def __init__(self, cf: ClassFile, view: Hierarchy, pool: PoolWriter | None = None) -> None:
        self._cf = cf
        self._framer = Framer(cf, view)
        self._checked = ClassContext(cf, view, False, set())
        self.pool: PoolWriter | None = pool
        self.problems: list[Finding] = []

    def mended(self, member: Member) -> bytes | None:
        method = self._framer.context(member)
        if method is None or any(
            attribute.problem for attribute in member.attributes if attribute.name == "Code"
        ):
            return None
        code = method.code
        has_table = stack_map(method) is not None
        if has_table and self._fault(member, None) is None:
            framing = Framing(method)
            if framing.max_locals <= code.max_locals:
                return None
        framing = self._framer.compute_as_declared(method)
        problem = framing.fault or framing.unanswered
        if problem is None and has_table:
            fault = self._fault(member, framing)
            if fault is not None and framing.used:
                problem = self._framer.compute(method, {}).unanswered
            elif fault is not None and self._cf.major_version > FIRST_WITH_FRAMES:
                problem = finding(
                    fault.rule or rules.BAD_CONSTANT, fault.offset, escape(fault.message)
                )
        if problem is not None:
            self.problems.append(problem)
            if problem.severity == "error":
                return None
        fits = framing.max_stack <= code.max_stack and framing.max_locals <= code.max_locals
        if fits and not has_table and not framing.frames:
            return None
        if self.pool is None:
            self.pool = PoolWriter(self._cf)
        try:
            return framing.written(self.pool)
        except LimitError as limit:
            self.problems.append(_problem(member.offset, str(limit)))
            return None

    def _fault(self, member: Member, framing: Framing | None) -> Fault | None:
        """The verifier's, with the method's own limits and frames or with those of `framing`."""
        method = method_context(self._checked, member)
        assert method is not None
        try:
            if framing is None:
                frames = declared_frames(method)
            else:
                method.max_stack, method.max_locals = framing.max_stack, framing.max_locals
                at, computed = method.code_offset, framing.frames.items()
                frames = {pc: DeclaredFrame(at + pc, pc, f.locals, f.stack) for pc, f in computed}
            fault = undecodable(method) or bad_handler(method) or first_broken_constraint(method)
            if fault is None:
                TypeChecker(method, frames).run()
            return fault
        except FaultError as error:
            return error.fault


def _problem(offset: int, message: str) -> Finding:
    return Finding(FRAMES, "error", message, "4.1", None, offset)
