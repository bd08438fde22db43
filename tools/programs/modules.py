"""A program as three modules, whose descriptors may not say what its code needs."""

from dataclasses import dataclass, field

from tests.support import builder
from tests.support.builder import MANDATED, MODULE, STATIC_PHASE, TRANSITIVE
from tools.programs import contents
from tools.programs.declarations import Type, touch, with_touch
from tools.programs.draft import Draft, Jar


@dataclass
class _Descriptor:
    name: str
    requires: dict[str, int] = field(default_factory=dict)
    exports: dict[str, list[str]] = field(default_factory=dict)
    uses: list[str] = field(default_factory=list)
    provides: dict[str, str] = field(default_factory=dict)

    def __bytes__(self) -> bytes:
        built = builder.Class("module-info", None, flags=MODULE, version=53)
        requires = {"java.base": MANDATED, **self.requires}
        built.attribute(
            "Module",
            (built.module(self.name), 0, 0),
            [(built.module(name), flags, 0) for name, flags in requires.items()],
            [(built.package(p), 0, [*map(built.module, to)]) for p, to in self.exports.items()],
            [],
            [built.cls(name) for name in self.uses],
            [(built.cls(name), [built.cls(provider)]) for name, provider in self.provides.items()],
        )
        return bytes(built)


def modular(draft: Draft) -> None:
    """The last step, in place of a classpath."""
    rng = draft.rng
    app = _Descriptor("app", {"mid": 0, "base": 0})
    mid = _Descriptor("mid", {"base": 0}, {"mid": []})
    base = _Descriptor("base")
    if rng.random() < 0.25:
        _service(draft, app, mid)
    base.exports = {kind.package: [] for kind in draft.base.types}
    descriptors = {draft.app.path: app, draft.mid.path: mid, draft.base.path: base}
    draft.launch, draft.classpath = "module", []
    topic = rng.choice(["sound", "requires", "requires", "exports", "exports", "path", "path"])
    if topic == "requires":
        _change_requires(draft, app, mid, base)
    elif topic == "exports":
        _change_exports(draft, base)
    elif topic == "path":
        _change_path(draft, descriptors)
    for jar in draft.jars:
        if jar.path in descriptors:
            jar.files.append(("module-info.class", bytes(descriptors[jar.path])))
    paths = [jar.path for jar in draft.jars if jar.path not in (draft.classpath or ())]
    as_folder = not draft.classpath and rng.random() < 0.5
    draft.module_path = [draft.app.path, "lib"] if as_folder else paths


def _service(draft: Draft, app: _Descriptor, mid: _Descriptor) -> None:
    contents.add_service(draft)
    how = draft.pick("module's service", "sound", "sound", "no uses", "no such provider")
    app.uses = [] if how == "no uses" else [contents.SERVICE]
    mid.provides[contents.SERVICE] = "mid/Gone" if how == "no such provider" else contents.PROVIDER


def _change_requires(draft: Draft, app: _Descriptor, mid: _Descriptor, base: _Descriptor) -> None:
    how = draft.pick(
        "requires",
        *["left out", "transitive", "absent module", "absent and static", "circle"],
        *["java.sql", "java.sql left out", "java.se", "static only"],
    )
    if how in ("left out", "transitive"):
        del app.requires["base"]
        mid.requires["base"] = TRANSITIVE if how == "transitive" else 0
    elif how.startswith("absent"):
        draft.rng.choice([app, base]).requires["gone"] = STATIC_PHASE if "static" in how else 0
    elif how == "circle":
        base.requires["mid"] = 0
    elif how == "static only":
        app.requires["base"] = STATIC_PHASE
    else:
        draft.run_too("ldc_w class java/sql/Date", "pop")
        draft.options += ["--add-modules", "java.sql"]
        if not how.endswith("left out"):
            app.requires[how] = 0


def _change_exports(draft: Draft, base: _Descriptor) -> None:
    package = draft.rng.choice(sorted(base.exports) or ["base"])
    how = draft.pick("exports", "left out", "to mid", "to both", "by option", "an absent package")
    if how == "an absent package":
        base.exports["base/gone"] = []
    elif how.startswith("to "):
        base.exports[package] = ["mid"] if how == "to mid" else ["mid", "app"]
    else:
        base.exports.pop(package, None)
    if how == "by option":
        targets = draft.rng.choice(["app,mid", "mid", "ALL-UNNAMED"])
        draft.add_exports.append(f"base/{package.replace('/', '.')}={targets}")


def _change_path(draft: Draft, descriptors: dict[str, _Descriptor]) -> None:
    how = draft.pick(
        "module path",
        *["automatic", "automatic, named", "automatic, misnamed", "automatic on the classpath"],
        *["module left out", "module twice", "package split", "package split, concealed"],
        *["class in no package", "application on the classpath"],
    )
    if how.startswith("automatic"):
        del descriptors[draft.base.path]
        if how.endswith("named"):
            draft.base.path = "lib/library-2.jar"
        if how.endswith(" named"):
            draft.base.attributes["Automatic-Module-Name"] = "base"
        if how.endswith("classpath"):
            draft.classpath = [draft.base.path]
    elif how == "module left out":
        draft.jars.remove(draft.library())
    elif how == "module twice":
        draft.jars.append(Jar("lib/base-2.0.jar", draft.base.types))
        descriptors["lib/base-2.0.jar"] = descriptors[draft.base.path]
    elif how == "class in no package":
        draft.base.types.append(Type("Stray"))
    elif how == "application on the classpath":
        draft.launch, draft.classpath = "class", [draft.app.path]
        draft.options += ["--add-modules", "mid,base"]
        del descriptors[draft.app.path]
    else:
        package = "hidden" if how.endswith("concealed") else "mid"
        one, other = with_touch(Type(f"{package}/One")), with_touch(Type(f"{package}/Other"))
        draft.mid.types.append(one)
        draft.app.types.append(other)
        draft.run_too(touch(other))
