"""The Java that a program is to run on, and what its release and modules make of a name."""

from typing import Final

from classfile.classpath.classpath import ClassPath
from classfile.classpath.location import Location
from classfile.classpath.modules import Modules
from classfile.classpath.releases import FIRST_WITH_MODULES, earlier_api, jdk_release
from classfile.format.descriptors import package_of

_COPIES_KEPT: Final = 10_000


class Runtime:
    def __init__(self, classpath: ClassPath) -> None:
        setting = classpath.setting
        self.classpath = classpath
        self.jdk_release = jdk_release(classpath.jdk)
        self.release = setting.target_release or self.jdk_release
        self.symbols = earlier_api(classpath)
        """What stands for the JDK, if the release is an earlier one."""
        self.knows_api = self.release == self.jdk_release or self.symbols is not None
        self.modules = Modules(classpath)
        self.rerouted: set[str] = set()
        """The names for which `find` looked beyond the answer of `ClassPath.find`."""
        self._copies: dict[str, list[Location]] = {}

    def find(self, name: str) -> Location | None:
        """As `ClassPath.find`, but the JDK is that of the release, and modules own packages."""
        classpath, symbols, package = self.classpath, self.symbols, package_of(name)
        found = None if symbols is None else symbols.find(name, self.release)
        if found is not None:
            return found
        found = classpath.find(name)
        of_jdk = classpath.in_jdk(found) if found else classpath.jdk_module_for(name) is not None
        if symbols is None and of_jdk:
            return found
        if self.has_package(package):
            return None
        if not of_jdk and (found is None or self._may_come_from(found, name)):
            return found
        self.rerouted.add(name)
        return next((copy for copy in self.copies(name) if self._may_come_from(copy, name)), None)

    def has_package(self, package: str) -> bool:
        """Whether a module of an earlier release owns the package, so that no jar can add to it."""
        if self.symbols is None or self.release < FIRST_WITH_MODULES:
            return False
        return self.symbols.has_package(package, self.release)

    def copies(self, name: str) -> list[Location]:
        """Every copy of a class outside the JDK."""
        copies = self._copies.get(name)
        if copies is None:
            if len(self._copies) >= _COPIES_KEPT:
                self._copies = {}
            every = self.classpath.find_all(name)
            copies = self._copies[name] = [one for one in every if not self.classpath.in_jdk(one)]
        return copies

    def _may_come_from(self, location: Location, name: str) -> bool:
        holder = self.modules.holding(location, name)
        owners = self.modules.owners.get(package_of(name))
        if holder is None:
            return owners is None
        # Of a module that java refuses, the fault is told once, and not by each use of a class.
        return bool(holder.defect) or any(holder is owner for owner in owners or ())
