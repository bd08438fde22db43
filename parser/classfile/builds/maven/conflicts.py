"""One version and one scope for each artifact of a graph, and their order on the classpath."""

import heapq
from collections.abc import Iterator
from typing import Final, NamedTuple

from classfile.builds.maven.graph import Branch, Node
from classfile.builds.maven.repository import Artifact
from classfile.builds.maven.versions import compare, in_range, is_range

_WIDEST_FIRST: Final = ("compile", "runtime", "provided", "test")


class Chosen(NamedTuple):
    node: Node
    scope: str
    via: tuple[Node, ...]
    rivals: list[tuple[Node, tuple[Node, ...]]]
    """Each node that stands for the same artifact, with the way to it; also this one itself."""


class _Contest:
    """The nodes that compete for one place on the classpath."""

    def __init__(self, number: int, depth: int) -> None:
        self.number = number
        self.depth = depth
        self.nodes: list[Node] = []
        self.leads_to: dict[_Contest, None] = {}
        self.waits_for = 0
        self.circle: set[_Contest] = set()
        self.is_open = False
        """Whether a way may lead through it: it is settled, or in a circle with one that is."""
        self.is_settled = False
        self.winner: Node | None = None
        self.scope = ""

    def raise_to(self, depth: int) -> None:
        if depth < self.depth:
            self.depth = depth
            for follower in self.leads_to:
                follower.raise_to(depth + 1)

    def admits(self, node: Node) -> bool:
        return self.is_open and self.winner in (None, node)


class Resolution:
    def __init__(self, root: Branch) -> None:
        self.gaps = list(root.gaps)
        self._root = root
        self._contest: dict[Node, _Contest] = {}
        self._place: dict[Node, tuple[Branch, int]] = {}
        self._holders: dict[Branch, list[Node]] = {root: []}
        self._survey(root)
        for contest in _in_turn(self._contests()):
            for other in contest.circle:
                other.is_open = True
            self._settle(contest)

    def classpath(self) -> list[Chosen]:
        """The winners, each before what it brings."""
        chosen: dict[Artifact, Chosen] = {}
        rivals: dict[_Contest, list[tuple[Node, tuple[Node, ...]]]] = {}

        def walk(branch: Branch, via: tuple[Node, ...]) -> None:
            for node in branch.nodes:
                contest = self._contest[node]
                rivals.setdefault(contest, []).append((node, via))
                # One that had its turn before the circle above it has no winner, and so no loser.
                if contest.winner in (node, None) and node.artifact not in chosen:
                    scope = contest.scope or node.request.scope
                    chosen[node.artifact] = Chosen(node, scope, via, rivals[contest])
                    walk(node.branch, (*via, node))

        walk(self._root, ())
        return list(chosen.values())

    def _survey(self, branch: Branch) -> None:
        for position, node in enumerate(branch.nodes):
            self._place[node] = branch, position
            is_new = node.branch not in self._holders
            self._holders.setdefault(node.branch, []).append(node)
            if is_new:
                self._survey(node.branch)

    def _contests(self) -> list[_Contest]:
        """An artifact competes with its other versions, and with what was relocated to it."""
        merged: dict[object, object] = {}

        def name_of(identity: object) -> object:
            while identity in merged:
                identity = merged[identity]
            return identity

        for node in self._place:
            for alias in node.aliases:
                if name_of(alias.identity) != name_of(node.artifact.identity):
                    merged[name_of(alias.identity)] = name_of(node.artifact.identity)
        contests: dict[object, _Contest] = {}
        for node in self._place:
            name = name_of(node.artifact.identity)
            if name not in contests:
                contests[name] = _Contest(len(contests), len(self._place))
            self._contest[node] = contests[name]
            contests[name].nodes.append(node)
        self._link(self._root, None, 0, set())
        return list(contests.values())

    def _link(self, branch: Branch, above: _Contest | None, depth: int, seen: set[Node]) -> None:
        for node in branch.nodes:
            contest = self._contest[node]
            contest.raise_to(depth)
            if above is not None and contest not in above.leads_to:
                above.leads_to[contest] = None
                contest.waits_for += 1
            if node not in seen:
                seen.add(node)
                self._link(node.branch, contest, depth + 1, seen)

    def _settle(self, contest: _Contest) -> None:
        scopes, depths = self._reach(contest)
        contest.is_open = contest.is_settled = True
        if not scopes:
            return
        ranges = {
            n.request.artifact.version for n in scopes if is_range(n.request.artifact.version)
        }
        fitting = [n for n in scopes if all(in_range(n.version, r) for r in ranges)]
        winner, *others = fitting or scopes
        if not fitting:
            group, name = winner.artifact[:2]
            self.gaps.append(f"{group}:{name} (no version fits {' and '.join(sorted(ranges))})")
        for node in others:
            home, winners_home = self._place[node][0], self._place[winner][0]
            if depths[home] < depths[winners_home] or (
                home is winners_home and compare(node.version, winner.version) > 0
            ):
                winner = node
        contest.winner = winner
        direct = [node for node in scopes if self._place[node][0] is self._root]
        if direct or winner.request.scope == "system":
            contest.scope = (
                winner if winner.request.scope == "system" else direct[0]
            ).request.scope
        else:
            found = set().union(*scopes.values())
            contest.scope = next((scope for scope in _WIDEST_FIRST if scope in found), min(found))

    def _reach(self, contest: _Contest) -> tuple[dict[Node, set[str]], dict[Branch, int]]:
        """Its nodes that lie below no loser, in order, with the scopes that they get on the way."""
        ways = self._ways_to(contest)
        scopes: dict[Node, set[str]] = {}
        depths: dict[Branch, int] = {}
        walked: set[tuple[Branch, str]] = set()
        path: set[Branch] = set()

        def walk(branch: Branch, above: str) -> None:
            if branch in path:
                return
            depths[branch] = min(depths.get(branch, len(path)), len(path))
            if (branch, above) in walked:
                return
            walked.add((branch, above))
            path.add(branch)
            for position in sorted(ways.get(branch, ())):
                node = branch.nodes[position]
                scope = _scope_below(above, node)
                if (other := self._contest[node]) is contest:
                    scopes.setdefault(node, set()).add(scope)
                else:
                    walk(
                        node.branch,
                        (other.scope or node.request.scope) if other.is_settled else scope,
                    )
            path.remove(branch)

        walk(self._root, "compile")
        return scopes, depths

    def _ways_to(self, contest: _Contest) -> dict[Branch, set[int]]:
        """Upwards from its nodes, so that the walk down need not try the whole graph."""
        ways: dict[Branch, set[int]] = {}
        pending = list(contest.nodes)
        while pending:
            branch, position = self._place[pending.pop()]
            if branch not in ways:
                pending += [n for n in self._holders[branch] if self._contest[n].admits(n)]
            ways.setdefault(branch, set()).add(position)
        return ways


def _scope_below(above: str, node: Node) -> str:
    own = node.request.scope
    if node.scope_is_managed or own in ("system", "test") or above == "compile":
        return own
    return (
        "provided" if above in ("system", "provided") else "test" if above == "test" else "runtime"
    )


def _in_turn(contests: list[_Contest]) -> Iterator[_Contest]:
    """Each after all that may bring it, the nearest first. A circle is entered at its nearest."""
    ready = [(each.depth, 0, each.number) for each in contests if not each.waits_for]
    heapq.heapify(ready)
    circles_known = False
    for turn in range(1, len(contests) + 1):
        if ready:
            contest = contests[heapq.heappop(ready)[2]]
        else:
            if not circles_known:
                circles_known = True
                _mark_circles(contests)
            waiting = (each for each in contests if each.waits_for > 0)
            contest = min(waiting, key=lambda each: (each.depth, each.waits_for))
            contest.waits_for = 0
        yield contest
        for follower in contest.leads_to:
            follower.waits_for -= 1
            if follower.waits_for == 0:
                heapq.heappush(ready, (follower.depth, turn, follower.number))


def _mark_circles(contests: list[_Contest]) -> None:
    seen: set[_Contest] = set()

    def walk(contest: _Contest, path: list[_Contest]) -> None:
        if contest in path:
            circle = path[path.index(contest) :]
            for member in circle:
                member.circle.update(circle)
        elif contest not in seen:
            seen.add(contest)
            for follower in sorted(contest.leads_to, key=lambda each: each.number):
                walk(follower, [*path, contest])

    for contest in contests:
        walk(contest, [])
