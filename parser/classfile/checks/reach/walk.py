"""Follows the code from the targets, method by method."""

from collections.abc import Callable
from typing import Final

from classfile.checks.reach.events import Events, Reached
from classfile.checks.reach.graph import Node
from classfile.checks.reach.services import Services
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.classpath.resolution import resolve_field, resolve_method
from classfile.classpath.search_order import identity
from classfile.format.constants import (
    CLASS,
    DYNAMIC,
    INVOKE_DYNAMIC,
    METHOD_HANDLE,
    REF_NEW_INVOKE_SPECIAL,
    REFERENCE_KINDS,
)
from classfile.format.descriptors import element_class
from classfile.format.flags import ACC_ABSTRACT, ACC_INTERFACE, ACC_PRIVATE, ACC_STATIC
from classfile.format.instructions import decode
from classfile.format.model import ClassFile, Member
from classfile.format.pool import MemberRef
from classfile.format.structures import CODE_START

_CONSTRUCTOR: Final = ("<init>", "()V")
_LAMBDA_FACTORY: Final = "java/lang/invoke/LambdaMetafactory"
_HANDLE_USES: Final = {
    number: kind.name.removeprefix("REF_").lower() for number, kind in REFERENCE_KINDS.items()
}
"""By a method handle's kind, the instruction that does the same."""


class Walk:
    """All of a target is taken to run, and each target to be made."""

    def __init__(self, hierarchy: Hierarchy, targets: list[Location]) -> None:
        self._hierarchy = hierarchy
        self._targets = dict.fromkeys(targets)
        self._identities: set[object] = set()
        self._events = Events(hierarchy, self._is_target)
        self._services = Services(hierarchy.classpath)
        self._uses: dict[tuple[str, str, str, str], Node | None] = {}
        self.starts: list[Node] = []
        self.classes: dict[Location, Reached] = self._events.classes

    def run(self, inward: set[Location], cancelled: Callable[[], bool] | None = None) -> None:
        """`inward` are the targets that use only targets and the JDK.

        They are followed only if a service or an override can lead out of them, so that a program
        of which nearly all is a target costs nearly nothing.
        """
        events = self._events
        self._start([target for target in self._targets if target not in inward])
        waiting = [target for target in self._targets if target in inward]
        providers = map(self._hierarchy.classpath.find, self._services.all_providers())
        has_providers = any(found is not None and not self._is_target(found) for found in providers)
        while cancelled is None or not cancelled():
            events.settle()
            if events.pending:
                self._follow(*events.pending.popleft())
            elif waiting and (has_providers or events.is_entangled):
                self._start(waiting)
                waiting = []
            elif not self._provide_services() and not events.assume_receiver():
                return

    def failing_calls(self, receiver: Reached) -> list[Node]:
        return self._events.failing_calls(receiver)

    def _is_target(self, location: Location) -> bool:
        """The classpath may know a target by another path, such as a link's."""
        if location in self._targets:
            return True
        if not self._identities:
            files = {path: identity(Location(path)) for path in {at.path for at in self._targets}}
            self._identities = {(files[at.path], at.entries) for at in self._targets}
        return (identity(Location(location.path)), location.entries) in self._identities

    def _start(self, targets: list[Location]) -> None:
        events, classpath = self._events, self._hierarchy.classpath
        started: list[Reached] = []
        for location in targets:
            info = None if classpath.in_jdk(location) else self._hierarchy.read(location)
            if info is not None and classpath.never_loaded(location, info.name) is None:
                started.append(self.classes.get(location) or events.add(info, location))
        for reached in started:
            cf = reached.open()
            if cf is not None:
                whole = Node(reached.location, cf.access_flags_offset + 2)
                is_concrete = not cf.access_flags & (ACC_ABSTRACT | ACC_INTERFACE)
                whole.lead_to(events.made(reached) if is_concrete else events.initialized(reached))
                methods = [events.enter(reached, key) for key in reached.members]
                self.starts += [*[node for node in methods if node is not None], whole]

    def _provide_services(self) -> bool:
        loaded = self._services.newly_loaded()
        for node, provider in loaded:
            self._provide(node, provider)
        return bool(loaded)

    def _follow(self, cf: ClassFile, method: Member, node: Node) -> None:
        code = method.code
        if code is None:
            return
        start = code.offset + CODE_START
        for instruction in decode(code.code):
            if instruction.op.uses_pool and instruction.fault is None:
                use, index = instruction.op.name, instruction.operand
                ref = cf.pool.member(index)
                if ref is not None:
                    node.lead_to(self._use(use, ref), start + instruction.pc)
                else:
                    self._constant(cf, index, use, node, start + instruction.pc)
        for handler in code.exception_table:
            self._constant(cf, handler.catch_type, "catch", node, handler.offset)

    def _constant(self, cf: ClassFile, first: int, use: str, node: Node, offset: int) -> None:
        pool = cf.pool
        indexes = [first]
        for index in indexes:
            tag = pool.tag(index)
            if tag == CLASS:
                name = element_class(pool.class_name(index) or "") or ""
                reached = self._events.load(name)
                if reached is not None:
                    node.lead_to(
                        self._events.made(reached) if use == "new" else reached.loaded, offset
                    )
                if use.startswith("ldc"):
                    node.lead_to(self._services.named(name), offset)
            elif tag == METHOD_HANDLE:
                handle = pool.method_handle(index)
                if handle is not None:
                    kind, ref = handle
                    made = self._events.load(ref.owner) if kind == REF_NEW_INVOKE_SPECIAL else None
                    node.lead_to(None if made is None else self._events.made(made), offset)
                    node.lead_to(self._use(_HANDLE_USES.get(kind, ""), ref), offset)
            elif tag == DYNAMIC or tag == INVOKE_DYNAMIC:
                computed = pool.dynamic(index)
                if computed is not None and computed[0] < len(cf.bootstrap_methods):
                    row = cf.bootstrap_methods[computed[0]]
                    cells = [cell.value for cell in row.bootstrap_arguments]
                    indexes += [n for n in [row.bootstrap_method_ref, *cells] if n not in indexes]
                    factory = pool.method_handle(row.bootstrap_method_ref)
                    if factory is not None and factory[1].owner == _LAMBDA_FACTORY:
                        interface = self._events.load(computed[2].rpartition(")")[2][1:-1])
                        node.lead_to(
                            None if interface is None else self._events.made(interface), offset
                        )

    def _use(self, use: str, ref: MemberRef) -> Node | None:
        """What an instruction of this name does with a member."""
        key = (use, ref.owner, ref.name, ref.descriptor)
        if key not in self._uses:
            self._uses[key] = self._first_use(use, ref)
        return self._uses[key]

    def _first_use(self, use: str, ref: MemberRef) -> Node | None:
        named = self._events.load(ref.owner)
        is_virtual = use == "invokevirtual" or use == "invokeinterface"
        key = (ref.name, ref.descriptor)
        node = Node()
        if named is None:
            node.lead_to(self._services.used(ref.owner))
            if is_virtual and ref.owner != "java/lang/Object":
                node.lead_to(self._events.call(ref.owner, key, None))
            return node if node.successors else None
        node.lead_to(named.loaded)
        resolve = resolve_field if use.startswith(("get", "put")) else resolve_method
        found = resolve(self._hierarchy, ref.owner, ref.name, ref.descriptor).declaration
        if found is None or bool(found.access_flags & ACC_STATIC) != use.endswith("static"):
            return node
        owner = self._events.load(found.owner.name)
        if owner is not None and use.endswith("static"):
            node.lead_to(self._events.initialized(owner))
        if is_virtual and not found.access_flags & ACC_PRIVATE:
            node.lead_to(self._events.call(ref.owner, key, found))
        elif "invoke" in use and (ref.name != "<init>" or owner is named):
            node.lead_to(self._events.declared(found))
        return node

    def _provide(self, node: Node, provider: str) -> None:
        reached = self._events.load(provider)
        if reached is not None:
            node.lead_to(self._events.made(reached))
            node.lead_to(self._events.method(reached, _CONSTRUCTOR))
            for key in reached.info.methods:
                if key[0] == "provider" and key[1].startswith("()"):  # As a module may have.
                    node.lead_to(self._events.method(reached, key))
