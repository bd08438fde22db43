"""What happens to the classes of a running program, and which methods that makes run.

A virtual call reaches only the overrides of classes that are made (rapid type analysis). The JDK's
code is not followed: it is taken to call whatever overrides one of its methods.
"""

from collections import deque
from collections.abc import Callable
from typing import Final

from classfile.checks.linkage.loading import can_load
from classfile.checks.reach.graph import Node
from classfile.checks.reach.selection import Key, callbacks, select
from classfile.classpath import storage
from classfile.classpath.errors import SourceError
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.classpath.resolution import Declaration
from classfile.classpath.summary import ClassInfo
from classfile.format.flags import ACC_ABSTRACT, ACC_INTERFACE, ACC_STATIC
from classfile.format.model import ClassFile, Member
from classfile.format.reader import read_class

_INITIALIZER: Final = ("<clinit>", "()V")


class Reached:
    """A class outside the JDK that is loaded. An event that never happens to it is None."""

    __slots__ = (
        "cf", "info", "initialized", "is_target", "linked", "loaded", "location",
        "made", "members", "methods",
    )  # fmt: skip

    def __init__(self, info: ClassInfo, location: Location, is_target: bool) -> None:
        self.info = info
        self.location = location
        self.is_target = is_target
        self.loaded = Node()
        self.linked: Node | None = None
        self.initialized: Node | None = None
        self.made: Node | None = None
        self.methods: dict[int, Node] = {}
        """Those that can run, by their offsets."""
        self.cf: ClassFile | None = None
        self.members: dict[Key, Member] = {}

    def open(self) -> ClassFile | None:
        if self.cf is None:
            try:
                self.cf = read_class(storage.read(self.location))
            except SourceError:
                return None
            for method in self.cf.methods:
                self.members[method.name or "", method.descriptor or ""] = method
        return self.cf


class Call:
    """A virtual call, from wherever."""

    __slots__ = ("declaration", "has_receiver", "key", "node", "owner")

    def __init__(self, owner: str, key: Key, declaration: Declaration | None) -> None:
        self.owner = owner
        self.key = key
        self.declaration = declaration
        self.node = Node()
        self.has_receiver = False


class Events:
    """Each method gives the node of its event, and sets off what follows from it."""

    def __init__(self, hierarchy: Hierarchy, is_target: Callable[[Location], bool]) -> None:
        self.is_entangled = False
        """Whether a call on one of the targets' types can run code beyond them."""
        self._is_target = is_target
        self.classes: dict[Location, Reached] = {}
        self.pending: deque[tuple[ClassFile, Member, Node]] = deque()
        """The methods whose code is yet to be followed."""
        self._hierarchy = hierarchy
        self._by_name: dict[str, Reached | None] = {}
        self._upwards: list[tuple[Node, ClassInfo, str]] = []
        self._calls: dict[str, list[Call]] = {}
        self._unanswered: deque[Call] = deque()
        self._instances: dict[str, list[Reached]] = {}

    def add(self, info: ClassInfo, location: Location) -> Reached:
        reached = self.classes[location] = Reached(info, location, self._is_target(location))
        self._by_name.setdefault(info.name, reached)
        self._upwards.append((reached.loaded, info, "loaded"))
        return reached

    def settle(self) -> None:
        """Pass each event up to the supertypes (JVMS 5.3.5, 5.4, 5.5), however deep they go."""
        while self._upwards:
            self._pass_up(*self._upwards.pop())

    def assume_receiver(self) -> bool:
        """Give one call that no instance answers its own: a caller's, or one from reflection."""
        while self._unanswered:
            call = self._unanswered.popleft()
            owner = None if call.has_receiver else self.load(call.owner)
            if owner is not None:
                is_concrete = not owner.info.access_flags & (ACC_ABSTRACT | ACC_INTERFACE)
                call.node.lead_to(
                    self.made(owner) if is_concrete else self.declared(call.declaration)
                )
                return True
        return False

    def load(self, name: str) -> Reached | None:
        """None for the JDK's, and for one that cannot be loaded: its user gets that finding."""
        if name not in self._by_name:
            hierarchy = self._hierarchy
            location = hierarchy.classpath.find(name)
            # Most names are the JDK's, which need not be read to tell that.
            is_of_jdk = location is not None and hierarchy.classpath.in_jdk(location)
            info = None if is_of_jdk else hierarchy.lookup(name)
            if info and info.location and not info.in_jdk and can_load(hierarchy, info):
                return self.add(info, info.location)
            self._by_name[name] = None
        return self._by_name[name]

    def initialized(self, reached: Reached) -> Node:
        if reached.initialized is None:
            node = reached.initialized = Node()
            node.lead_to(self._linked(reached))
            node.lead_to(self.method(reached, _INITIALIZER))
            self._upwards.append((node, reached.info, "initialized"))
        return reached.initialized

    def made(self, reached: Reached) -> Node:
        """For an interface, the instance is a lambda."""
        if reached.made is None:
            node = reached.made = Node()
            node.lead_to(self.initialized(reached))
            ancestry = self._hierarchy.ancestry(reached.info)
            family = [self.load(info.name) for info in ancestry.classes + ancestry.interfaces]
            own = [each for each in family if each is not None]
            if any(each.is_target for each in own):
                self.is_entangled |= any(
                    not each.is_target and _has_code(each.info) for each in own
                )
            for each in own:
                info = each.info
                self._instances.setdefault(info.name, []).append(reached)
                for call in self._calls.get(info.name, []):
                    self._dispatch(call, reached)
            for key in callbacks(ancestry):
                node.lead_to(self.declared(select(self._hierarchy, reached.info, key, None)))
        return reached.made

    def method(self, reached: Reached, key: Key) -> Node | None:
        """None for a target's, to which no way need lead."""
        return None if reached.is_target else self.enter(reached, key)

    def enter(self, reached: Reached, key: Key) -> Node | None:
        cf = reached.open() if key in reached.info.methods else None
        method = reached.members.get(key)
        if cf is None or method is None:
            return None
        node = reached.methods.get(method.offset)
        if node is None:
            node = reached.methods[method.offset] = Node(reached.location, method.offset)
            self.pending.append((cf, method, node))
        return node

    def declared(self, declaration: Declaration | None) -> Node | None:
        if declaration is None or declaration.access_flags & ACC_ABSTRACT:
            return None
        owner = self.load(declaration.owner.name)
        key = (declaration.name, declaration.descriptor)
        return None if owner is None else self.method(owner, key)

    def call(self, owner: str, key: Key, declaration: Declaration | None) -> Node:
        """A virtual call, and what it resolves to.

        One on a type of the JDK has no `declaration`, and leads nowhere: the way to such an
        override goes through whoever makes the instance, not through any call of `toString`.
        """
        call = Call(owner, key, declaration)
        self._calls.setdefault(owner, []).append(call)
        if declaration is not None:
            self._unanswered.append(call)
        for receiver in self._instances.get(owner, []):
            self._dispatch(call, receiver)
        return call.node

    def _dispatch(self, call: Call, receiver: Reached) -> None:
        call.has_receiver = True
        selected = select(self._hierarchy, receiver.info, call.key, call.declaration)
        call.node.lead_to(self.declared(selected))

    def failing_calls(self, receiver: Reached) -> list[Node]:
        """The calls on an instance of the class that find no method to run."""
        if receiver.made is None:
            return []
        hierarchy = self._hierarchy
        ancestry = hierarchy.ancestry(receiver.info)
        return [
            call.node
            for info in ancestry.classes + ancestry.interfaces
            for call in self._calls.get(info.name, [])
            if select(hierarchy, receiver.info, call.key, call.declaration) is None
        ]

    def _pass_up(self, node: Node, info: ClassInfo, event: str) -> None:
        for name in info.supertypes():
            parent = self.load(name)
            if parent is None:
                continue
            if event == "loaded":
                node.lead_to(parent.loaded)
            elif event == "linked":
                node.lead_to(self._linked(parent))
            elif not info.is_interface:
                if not parent.info.is_interface:
                    node.lead_to(self.initialized(parent))
                    continue
                for each in [parent.info, *self._hierarchy.ancestry(parent.info).interfaces]:
                    interface = self.load(each.name) if _has_code(each) else None
                    node.lead_to(None if interface is None else self.initialized(interface))

    def _linked(self, reached: Reached) -> Node:
        if reached.linked is None:
            reached.linked = Node()
            reached.linked.lead_to(reached.loaded)
            self._upwards.append((reached.linked, reached.info, "linked"))
        return reached.linked


def _has_code(info: ClassInfo) -> bool:
    """For instances: in an interface, a default method."""
    return any(not flags & (ACC_ABSTRACT | ACC_STATIC) for flags in info.methods.values())
