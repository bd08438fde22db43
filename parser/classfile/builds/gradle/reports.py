"""From what `report.gradle` wrote to source sets."""

import glob
import os
from collections import deque
from collections.abc import Iterable
from typing import Any, NamedTuple

from classfile.builds.inputs import Inputs
from classfile.builds.model import Dependency, Rival, SourceSet, release_of


class _Product(NamedTuple):
    """What one source set gives to those that depend on it."""

    module: str
    outputs: list[str]
    resources: list[str]
    sources: list[str]


def source_sets_of(reports: list[Any], inputs: Inputs) -> list[SourceSet]:
    products: dict[str, _Product] = {}
    for report in reports:
        for entry in report["sourceSets"]:
            product = _Product(
                report["name"], entry["outputs"], entry["resources"], entry["sources"]
            )
            products |= dict.fromkeys((*entry["outputs"], *entry["jars"]), product)
    return [
        _source_set(report, entry, products, inputs)
        for report in reports
        for entry in sorted(report["sourceSets"], key=lambda entry: entry["name"] != "main")
    ]


def _source_set(
    report: Any, entry: Any, products: dict[str, _Product], inputs: Inputs
) -> SourceSet:
    """What runs comes first, in its order; then what only the compiler sees."""
    module = report["name"]
    mains = [each for each in report["sourceSets"] if each["name"] == "main" and each is not entry]
    own = [path for each in (entry, *mains) for path in (*each["outputs"], *each["resources"])]
    dependencies: dict[str, Dependency] = {}
    unresolved: dict[str, None] = {}
    for side, scope in (("runtime", "runtime"), ("compile", "provided")):
        classpath = entry[side]
        unresolved |= {f"{name} ({why.rstrip('.')})": None for name, why in classpath["unresolved"]}
        ways, rivals = _ways(module, classpath["edges"])
        files = classpath["files"]
        for file in [*own, *classpath["owners"]] if files is None else files:
            inputs.allow(file)
            owner = classpath["owners"].get(file, "")
            if side == "compile" and _replaced(owner, entry["runtime"]["owners"].values()):
                continue
            product = products.get(file)
            name = product.module if product else module if file in own else owner
            name = name or os.path.basename(file)
            if file not in own and (why := _why_absent(file, owner, product, inputs)):
                unresolved[f"{name} ({why})"] = None
            via = ways.get(owner, () if name == module else (module,))
            lost = tuple(_with_jar(each, file, owner) for each in rivals.get(owner, ()))
            # A sibling's jar is not built by `classes`, and would be older than its folders.
            for path in (*product.outputs, *product.resources) if product else (file,):
                if path not in dependencies:
                    dependencies[path] = Dependency(path, name, via, scope, lost)
                elif dependencies[path].scope != scope:
                    dependencies[path] = dependencies[path]._replace(scope="compile")
    outputs = tuple(dict.fromkeys(entry["outputs"]))
    return SourceSet(
        module,
        entry["name"],
        report["folder"],
        outputs,
        tuple(each for each in dependencies.values() if each.path not in outputs),
        release_of(entry["release"]),
        tuple(unresolved),
    )


def _replaced(owner: str, running: Iterable[str]) -> bool:
    """Whether the program runs with another version of what it is compiled against."""
    if owner[:1] in ("", ":"):
        return False
    prefix = owner.rpartition(":")[0] + ":"
    return any(name.startswith(prefix) and name != owner for name in running)


def _with_jar(rival: Rival, file: str, owner: str) -> Rival:
    """Where the winner lies in a repository or in Gradle's cache, so may the version that lost."""
    version = owner.rpartition(":")[2]
    home, found, rest = file.rpartition(f"{os.sep}{version}{os.sep}")
    name = os.path.basename(rest).replace(version, rival.version)
    folder = os.path.join(home, rival.version)
    places = [os.path.join(folder, name), os.path.join(folder, "*", name)] if found else []
    patterns = [glob.escape(place).replace("[*]", "*") for place in places]
    return rival._replace(path=next((path for each in patterns for path in glob.glob(each)), ""))


def _why_absent(file: str, owner: str, product: _Product | None, inputs: Inputs) -> str:
    if product is not None:
        has_code = any(map(inputs.exists, product.sources))
        is_built = any(map(inputs.exists, product.outputs))
        return "a project that is not built yet" if has_code and not is_built else ""
    if inputs.exists(file) or not file.lower().endswith(".jar"):
        return ""
    return "no longer where Gradle found it" if owner[:1] not in ("", ":") else f"{file} is absent"


def _ways(
    module: str, edges: list[list[str]]
) -> tuple[dict[str, tuple[str, ...]], dict[str, tuple[Rival, ...]]]:
    """The shortest way to each component, and the versions that were asked for in vain."""
    onward: dict[str, list[list[str]]] = {}
    for source, *rest in edges:
        onward.setdefault(source, []).append(rest)
    ways: dict[str, tuple[str, ...]] = {}
    rivals: dict[str, tuple[Rival, ...]] = {}
    pending: deque[tuple[str, tuple[str, ...]]] = deque([("", (module,))])
    while pending:
        source, via = pending.popleft()
        for target, asked in onward.get(source, ()):
            if target and target not in ways:
                ways[target] = via
                pending.append((target, (*via, target)))
            is_fixed = (
                asked and not asked.startswith(("[", "(", "]", "latest.")) and "+" not in asked
            )
            if is_fixed and not target.startswith(":") and not target.endswith(f":{asked}"):
                rivals[target] = (*rivals.get(target, ()), Rival(asked, via))
    return ways, rivals
