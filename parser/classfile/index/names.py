"""Finding classes and members by a part of their name, which needs no index for classes."""

import heapq
import itertools
import re
from typing import Final, NamedTuple

from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.classpath.roots import FolderRoot, Root

Score = tuple[int, bool, int]
"""The kind of match, whether its case differs, and the length left over. Less is better."""

EXACT: Final = 0
_PREFIX: Final = 1
_HUMPS: Final = 2
_INSIDE: Final = 3
_PACKAGE: Final = 4
_SCATTERED: Final = 5

_LONGEST_QUERY: Final = 400
_ROOTS_KEPT: Final = 5_000
_TIES: Final = (
    30  # Room for matches whose score is equal, and which only their package tells apart.
)
_EVERYDAY_PACKAGES: Final = ("java.lang", "java.util", "java.io")


class Query:
    """`HashMap`, `hashm`, `HM`, `util.Map`, `Map.Entry` and `java/util/` all find something."""

    def __init__(self, text: str) -> None:
        self.text = text.strip()[:_LONGEST_QUERY].removesuffix(".class").replace("/", ".")
        self._exact = self.text.replace("$", ".")
        self._folded = self._exact.lower()
        qualifier, _, last = self._exact.rpartition(".")
        self._qualifier = qualifier.lower()
        humps = re.findall(r".[^A-Z]*", last)
        self._humps = re.compile("[^A-Z]*+".join(map(re.escape, humps))) if humps[1:] else None
        letters = [re.escape(letter) for letter in last.lower()]
        self._scattered = re.compile("".join(f"[^{c}]*+{c}" for c in letters))
        self._fuzzy = len(last) > 1

    def best(self, names: list[str], limit: int) -> list[tuple[Score, int]]:
        """The scores and positions of the best of some dotted names."""
        folded = [name.lower().replace("$", ".") for name in names]
        wanted, scattered = self._folded, self._scattered.match
        found = [at for at, name in enumerate(folded) if wanted in name]
        scores = [(score, at) for at in found if (score := self._plain(names[at], folded[at]))]
        if self._fuzzy and sum(score[0] <= _PREFIX for score, _ in scores) < limit:
            matched = {at for _, at in scores}
            for at in itertools.compress(range(len(folded)), map(scattered, folded)):
                name = folded[at]
                start = name.rfind(".") + 1
                if scattered(name, start) and at not in matched and self._qualifier in name[:start]:
                    humped = self._humps and self._humps.match(names[at], start)
                    scores.append(
                        ((_HUMPS if humped else _SCATTERED, False, len(name) - start), at)
                    )
        return heapq.nsmallest(limit, scores)

    def _plain(self, name: str, folded: str) -> Score | None:
        at = folded.rfind(self._folded)
        rest = folded[at + len(self._folded) :]
        other_case = self._exact not in name.replace("$", ".")
        if "." in rest:
            return (_PACKAGE, other_case, len(rest)) if self._qualifier else None
        if at == 0 or folded[at - 1] == ".":
            return _PREFIX if rest else EXACT, other_case, len(rest)
        start = folded.rfind(".") + 1
        if folded.startswith(self._folded, start):
            return _PREFIX, other_case, len(folded) - start - len(self._folded)
        return _INSIDE, other_case, len(folded) - start


class Match(NamedTuple):
    score: Score
    name: str
    """As Java writes it: `java.util.Map$Entry`."""
    root: Root
    location: Location


def find_classes(classpath: ClassPath, query: Query, limit: int) -> list[Match]:
    """The best matches. Of equal ones, a user's own come first and the JDK's last."""
    roots = sorted(classpath.roots(), key=lambda root: classpath.in_jdk(root.location))
    found_jars = found_archives(classpath)
    loose: set[str] = set()
    ranked: list[tuple[Score, bool, int, bool, int, str]] = []
    for rank, root in enumerate(roots):
        names = _class_names(root)
        for score, at in query.best(names, limit + _TIES):
            name = names[at]
            if isinstance(root, FolderRoot):
                loose.add(name)
            elif name in loose and root.location.path in found_jars:
                continue
            rare = name.rpartition(".")[0] not in _EVERYDAY_PACKAGES
            ranked.append((score, "$" in name, rank, rare, len(name), name))
    matches = []
    for score, _, rank, _, _, name in heapq.nsmallest(limit, ranked):
        location = roots[rank].find(name.replace(".", "/"))
        if location is not None:
            matches.append(Match(score, name, roots[rank], location))
    return matches


def found_archives(classpath: ClassPath) -> set[str]:
    """Those that merely lie in the workspace, where its build may have packed its own classes."""
    setting = classpath.setting
    return {extra.path for extra in setting.extras} - {each.path for each in setting.entries or ()}


def _class_names(root: Root) -> list[str]:
    """Kept as one string for each archive, which takes a third of the memory."""
    stamp = None if isinstance(root, FolderRoot) else storage.stamp(root.location)
    known = _names.get(root.location)
    if known is None or known[0] != stamp:
        try:
            text = "\n".join([name for name, _ in root.classes()]).replace("/", ".")
        except SourceError:
            return []
        known = stamp, text
        if stamp is not None:
            if len(_names) > _ROOTS_KEPT:
                _names.clear()
            _names[root.location] = known
    return known[1].split("\n") if known[1] else []


_names: Final[dict[Location, tuple[object, str]]] = {}
