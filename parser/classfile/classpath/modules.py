"""Which modules there are, which read which, and what each lets another use (JVMS 5.3.6)."""

from typing import Final

from classfile.classpath import storage
from classfile.classpath.archive import Archive
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.homes import homes_of
from classfile.classpath.location import Location, is_archive_name
from classfile.classpath.module_reading import DESCRIPTOR, Module, read_descriptor, read_module
from classfile.classpath.releases import FIRST_WITH_MODULES, earlier_api
from classfile.classpath.search_order import identity

ALL_UNNAMED: Final = "ALL-UNNAMED"
JAVA_BASE: Final = "java.base"


class Modules:
    """The JDK's modules are read when first asked for, and those of the module path at once."""

    def __init__(self, classpath: ClassPath) -> None:
        self._classpath = classpath
        self._of_jdk: dict[str, Module | None] = {}
        self._earlier: dict[str, Location] | None = None
        self._jdk_names: list[str] | None = None
        self._reads: dict[str, set[str]] = {}
        self._grants: dict[str, dict[str, set[str]]] = {}
        self._launch_grants: dict[Location, set[tuple[str, str]] | None] = {}
        self._holders: dict[Location, Module | None] = {}
        self.found = _read_path(classpath)
        """The modules of the module path in order, after the targets that are modules."""
        self.named: dict[str, Module] = {}
        """Those of `found` that count: the first of each name, if the JDK has none of it."""
        self.owners: dict[str, list[Module]] = {}
        """By package, those of `named` that have it."""
        self._by_place = {identity(module.location): module for module in self.found}
        for module in self.found:
            if module.name and module.name not in self.named and not self.of_jdk(module.name):
                self.named[module.name] = module
                for package in module.packages:
                    self.owners.setdefault(package, []).append(module)

    def is_current(self, now: ClassPath) -> bool:
        """Whether what was read is still so."""
        asked = list(self._launch_grants.items())
        same = all(_launch_grants(jar) == grants for jar, grants in asked)
        return same and _read_path(now) == self.found

    def get(self, name: str) -> Module | None:
        return self.named.get(name) or self.of_jdk(name)

    def of_jdk(self, name: str) -> Module | None:
        if name not in self._of_jdk:
            location = self._jdk_descriptor(name)
            try:
                self._of_jdk[name] = None if location is None else read_descriptor(location)
            except SourceError:
                self._of_jdk[name] = None
        return self._of_jdk[name]

    def all_of_jdk(self) -> list[Module]:
        jdk = self._classpath.jdk
        if jdk is not None and self._jdk_names is None:
            try:
                entries = storage.open_container(Location(jdk.image)).names()
            except SourceError:
                entries = []
            self._jdk_names = [at.partition("/")[0] for at in entries if at.endswith(DESCRIPTOR)]
        return list(filter(None, map(self.of_jdk, self._jdk_names or ())))

    def holding(self, location: Location | None, name: str) -> Module | None:
        """The one of `found` that the class `name` at `location` lies in."""
        if location is None or not self.found:
            return None
        root = location.container if location.entries else homes_of(location, name, None).root
        if root is None:
            return None
        if root not in self._holders:
            self._holders[root] = self._by_place.get(identity(root))
        return self._holders[root]

    def reads(self, module: Module) -> set[str]:
        """The modules that an explicit one reads. An automatic one reads all."""
        read = self._reads.get(module.name)
        if read is None:
            read = {module.name}
            pending = [JAVA_BASE, *[row.module for row in module.requires]]
            for name in pending:
                other = None if name in read else self.get(name)
                read.add(name)
                if other is not None and other.descriptor is None:
                    pending += self.automatic()
                elif other is not None:
                    pending += [row.module for row in other.requires if row.transitive]
            self._reads[module.name] = read
        return read

    def automatic(self) -> list[str]:
        return [module.name for module in self.named.values() if module.descriptor is None]

    def exports(self, module: Module, package: str, user: str) -> bool:
        """`user` is a module or ALL_UNNAMED. What is open counts, as it does at run time."""
        grants = self._grants.get(module.name)
        if grants is None:
            grants = {}
            for name, targets in (*module.exports, *module.opens):
                grants.setdefault(name, set()).update(targets or [""])
            for value in self._classpath.setting.add_exports:
                source, _, added = value.partition("=")
                owner, _, name = source.partition("/")
                if owner == module.name:
                    users = filter(None, map(str.strip, added.split(",")))
                    grants.setdefault(name.replace(".", "/"), set()).update(users)
            self._grants[module.name] = grants
        granted = grants.get(package, ())
        return module.is_open or "" in granted or user in granted

    def exported_at_launch(self, module: str, package: str, user: Location | None) -> bool:
        """Whether the manifest of the jar that `java -jar` starts exports this to the classpath."""
        setting = self._classpath.setting
        own = [] if user is None or setting.stated else [Location(user.path)]
        for jar in own + _applications(self._classpath):
            if jar not in self._launch_grants:
                self._launch_grants[jar] = _launch_grants(jar)
            grants = self._launch_grants[jar]
            if grants is not None:
                return (module, package) in grants
        return False

    def _jdk_descriptor(self, name: str) -> Location | None:
        symbols = earlier_api(self._classpath)
        if symbols is None:
            return self._classpath.module_info(name)
        if self._earlier is None:
            locations = symbols.module_infos(self._classpath.setting.target_release)
            self._earlier = {at.entries[-1].split("/")[1]: at for at in locations}
        # The symbol file leaves out the modules that have no supported API.
        if name not in self._earlier and name.startswith(("jdk.internal.", "jdk.unsupported")):
            return self._classpath.module_info(name)
        return self._earlier.get(name)


def fingerprint(classpath: ClassPath) -> object:
    """All that `Modules` takes from outside the JDK. Verdicts stand only while it is the same."""
    grants = [_launch_grants(jar) for jar in _applications(classpath)]
    return _read_path(classpath), [None if each is None else sorted(each) for each in grants]


def _read_path(classpath: ClassPath) -> list[Module]:
    setting = classpath.setting
    if not setting.module_path or 0 < setting.target_release < FIRST_WITH_MODULES:
        return []
    release = classpath.release()
    placed = set(map(identity, (*setting.module_path, *(setting.entries or ()))))
    beside = [
        root for root in dict.fromkeys((*setting.homes, *setting.roots))
        if identity(root) not in placed
    ]  # fmt: skip
    targets = [read_module(root, release) for root in beside]
    on_path = [read_module(entry, release) for entry in setting.module_path]
    return [
        *[module for module in targets if module is not None and module.descriptor is not None],
        *filter(None, on_path),
    ]


def _applications(classpath: ClassPath) -> list[Location]:
    """The jars that may be the one that is started: the first target, and the first entry."""
    setting = classpath.setting
    return [*setting.roots[:1], *(setting.entries or ())[:1]]


def _launch_grants(jar: Location) -> set[tuple[str, str]] | None:
    """By module and package. None if `java -jar` cannot start it."""
    try:
        archive = storage.open_container(jar) if is_archive_name(jar.name) else None
        if not isinstance(archive, Archive) or archive.attribute("Main-Class") is None:
            return None
        values = [archive.attribute(name) or "" for name in ("Add-Exports", "Add-Opens")]
    except SourceError:
        return None
    pairs = [word.strip().split("/") for value in values for word in value.split(" ")]
    return {(pair[0], pair[1].replace(".", "/")) for pair in pairs if len(pair) == 2}
