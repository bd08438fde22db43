"""A class's supertypes, in a form that shares all of its work with theirs.

A list of ancestors for each class would cost the square of the depth of inheritance.
"""

from collections.abc import Callable
from typing import Final

from classfile.classpath.summary import ClassInfo
from classfile.format.flags import ACC_ABSTRACT, ACC_FINAL

Key = tuple[str, str]
"""A member's name and descriptor."""

# What a chain can be searched for.
TYPE: Final = 0
FIELD: Final = 1
METHOD: Final = 2
FINAL_METHOD: Final = 3
ABSTRACT_METHOD: Final = 4
INTERFACE_METHOD: Final = 5

_SHORTEST_JUMP: Final = 15


class Chain:
    """Some classes, before those of `rest`. A search takes logarithmic time.

    Each link can jump over 2**k - 1 links, as in a skew-binary random-access list, and does so if
    the set of all that those declare lacks what is sought.
    """

    __slots__ = ("_jump", "_reach", "_spans", "absent", "infos", "rest", "size")

    def __init__(self, infos: list[ClassInfo], absent: list[str], rest: "Chain | None") -> None:
        self.infos = infos
        self.absent = absent
        """The names of supertypes that are not found."""
        self.rest = rest
        self.size: int = len(infos) + (0 if rest is None else rest.size)
        self._jump = rest
        self._reach = 1
        self._spans: dict[int, set[Key]] | None = None
        further = None if rest is None else rest._jump
        if rest is not None and further is not None and rest._reach == further._reach:
            self._jump = further._jump
            self._reach = 2 * rest._reach + 1

    def find(self, kind: int, key: Key) -> "Chain | None":
        """The first link with a class that has `key`, which for a TYPE is its name and ""."""
        link: Chain | None = self
        while link is not None:
            if link._reach >= _SHORTEST_JUMP and key not in link._span(kind):
                link = link._jump
                continue
            for info in link.infos:
                if has(info, kind, key):
                    return link
            if kind == TYPE and key[0] in link.absent:
                return link
            link = link.rest
        return None

    def find_next(self, kind: int, key: Key) -> "Chain | None":
        return None if self.rest is None else self.rest.find(kind, key)

    def _span(self, kind: int) -> set[Key]:
        spans = self._spans
        if spans is None:
            spans = self._spans = {}
        keys = spans.get(kind)
        if keys is None:
            keys = set()
            link: Chain | None = self
            while link is not None and link is not self._jump:
                if kind == TYPE:
                    keys.update([(info.name, "") for info in link.infos])
                    keys.update([(name, "") for name in link.absent])
                else:
                    for info in link.infos:
                        members = info.fields if kind == FIELD else info.methods
                        keys.update([key for key in members if has(info, kind, key)])
                link = link.rest
            spans[kind] = keys
        return keys


def has(info: ClassInfo, kind: int, key: Key) -> bool:
    if kind == TYPE:
        return info.name == key[0]
    if kind == FIELD:
        return key in info.fields
    if kind == METHOD:
        return key in info.methods
    if kind == INTERFACE_METHOD:
        return info.is_interface and key in info.methods
    return info.methods.get(key, 0) & (ACC_FINAL if kind == FINAL_METHOD else ACC_ABSTRACT) != 0


class Lineage:
    __slots__ = (
        "circular", "classes", "info", "judged", "missing", "newest", "open_methods", "primary",
        "refusal", "supers", "types",
    )  # fmt: skip

    def __init__(
        self, info: ClassInfo, supers: list["Lineage"], absent: list[str], circular: bool
    ) -> None:
        self.info = info
        self.supers = supers
        """Those of the direct supertypes that are found, the superclass first."""
        self.circular = circular
        """Whether the supertypes hold a circle. If so, it is cut at some place."""
        self.missing: str | None = absent[0] if absent else None
        """A supertype, direct or not, that is not found."""
        self.newest = info
        """Of the class and its supertypes outside the JDK, the one of the highest version."""
        primary: Lineage | None = None
        for parent in supers:
            self.circular = self.circular or parent.circular
            self.missing = self.missing or parent.missing
            newest = parent.newest
            if not newest.in_jdk and newest.major_version > self.newest.major_version:
                self.newest = newest
            if primary is None or parent.types.size > primary.types.size:
                primary = parent
        self.primary = primary
        """The direct supertype that has the most supertypes itself."""
        above = supers[0].classes if supers and supers[0].info.name == info.super_name else None
        self.classes: Chain = Chain([info], [], above)
        """The class and then its superclasses, one in each link."""
        self.types: Chain = _types(info, supers, absent, primary)
        """The class and all of its supertypes. The first link has those that `primary` lacks."""
        # The checks keep here what they conclude, which each subtype then starts from.
        self.judged = False
        self.refusal: object = None
        self.open_methods: list[Key] | None = None

    def is_a(self, name: str) -> bool:
        """Whether this is the class `name` or a subtype of it, be that found or not."""
        return self.types.find(TYPE, (name, "")) is not None

    def extends(self, name: str) -> bool:
        """Whether this is the class `name`, or has it among the superclasses that are found."""
        return self.classes.find(TYPE, (name, "")) is not None

    def holder(self, key: Key, passed_over: int = 0) -> ClassInfo | None:
        """The nearest of `classes` that declares a method with none of the flags `passed_over`."""
        link = self.classes.find(METHOD, key)
        while link is not None and link.infos[0].methods[key] & passed_over:
            link = link.find_next(METHOD, key)
        return None if link is None else link.infos[0]


def trace_lineage(
    start: ClassInfo,
    lookup: Callable[[str], ClassInfo | None],
    known: Callable[[ClassInfo], Lineage | None],
    made: dict[ClassInfo, Lineage],
) -> Lineage:
    """Put into `made` that of `start`, and of each supertype whose own is not `known` yet."""
    # Depth first, on a stack of our own: no depth of inheritance may overflow Python's.
    path, on_path = [_Unfinished(start)], {start.name}
    while path:
        top = path[-1]
        if not top.pending:
            made[top.info] = Lineage(top.info, top.supers, top.absent, top.circular)
            on_path.remove(path.pop().info.name)
            if path:
                path[-1].supers.append(made[top.info])
            continue
        name = top.pending.pop()
        parent = lookup(name)
        if parent is None:
            top.absent.append(name)
        elif name in on_path:
            top.circular = True
        else:
            above = known(parent)
            if above is None:
                path.append(_Unfinished(parent))
                on_path.add(name)
            else:
                top.supers.append(above)
    return made[start]


def add_ancestors(names: dict[str, None], lineages: list[Lineage], limit: int) -> None:
    """Found or not. Stops once `names` holds more than `limit`, unless that is negative."""
    seen: set[Chain] = set()
    for lineage in lineages:
        link: Chain | None = lineage.types
        while link is not None and link not in seen and not 0 <= limit < len(names):
            seen.add(link)
            for info in link.infos:
                names[info.name] = None
            for name in link.absent:
                names[name] = None
            link = link.rest


class _Unfinished:
    __slots__ = ("absent", "circular", "info", "pending", "supers")

    def __init__(self, info: ClassInfo) -> None:
        self.info = info
        self.pending = list(info.supertypes()[::-1])
        self.supers: list[Lineage] = []
        self.absent: list[str] = []
        self.circular = False


def _types(
    info: ClassInfo, supers: list[Lineage], absent: list[str], primary: Lineage | None
) -> Chain:
    infos = [info]
    if primary is None or len(supers) == 1:
        return Chain(infos, absent, None if primary is None else primary.types)
    absent = list(absent)
    pending = [parent for parent in supers if parent is not primary]
    seen: set[str] = set()
    for lineage in pending:
        name = lineage.info.name
        if name not in seen and not primary.is_a(name):
            seen.add(name)
            infos.append(lineage.info)
            absent += lineage.types.absent
            pending += lineage.supers
    return Chain(infos, list(dict.fromkeys(absent)), primary.types)
