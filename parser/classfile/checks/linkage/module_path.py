"""What keeps `java` from building the boot layer from the module path (JVMS 5.3.6).

We are not told which module is started. A fault is an error if starting some one of the targets
must meet it, and otherwise a warning.
"""

import os
from typing import NamedTuple

from classfile.checks.linkage import rules
from classfile.checks.linkage.fault import Fault
from classfile.checks.linkage.services import provider_fault
from classfile.checks.rules import Finding, Rule
from classfile.classpath.classpath import ClassPath
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.classpath.module_reading import Module
from classfile.classpath.modules import JAVA_BASE
from classfile.classpath.releases import RELEASE_TO_MAJOR
from classfile.classpath.search_order import identity
from classfile.format.attribute import find_body
from classfile.format.descriptors import java_class, package_of
from classfile.format.model import ClassFile
from classfile.format.structures import Module as ModuleAttribute


class _Charge(NamedTuple):
    fault: Fault
    required: str = ""
    """The module whose `requires` is the place of the fault."""


def module_findings(cf: ClassFile, hierarchy: Hierarchy, location: Location) -> list[Finding]:
    """Those of the module whose descriptor `cf` is."""
    module = hierarchy.runtime().modules.holding(location, "module-info")
    body = find_body(cf.attributes, "Module")
    if module is None or not isinstance(body, ModuleAttribute):
        return []
    if module.descriptor is None or module.descriptor.entries != location.entries:
        return []
    offsets = {cf.pool.module_name(row.requires_index): row.offset for row in body.requires}
    return [
        charge.fault.at(offsets.get(charge.required, body.offset))
        for charge in _Layer(hierarchy).charges(module)
    ]


def module_path_findings(classpath: ClassPath) -> list[tuple[Location, Finding]]:
    """Those of the modules that are not checked through a descriptor among the targets."""
    if not classpath.setting.module_path:
        return []
    hierarchy = Hierarchy(classpath)
    layer = _Layer(hierarchy)
    return [
        (module.location, charge.fault.at(0))
        for module in hierarchy.runtime().modules.found
        if not layer.speaks_for_itself(module)
        for charge in layer.charges(module)
    ]


class _Layer:
    def __init__(self, hierarchy: Hierarchy) -> None:
        self._hierarchy = hierarchy.as_run()
        self._runtime = runtime = hierarchy.runtime()
        self._modules = runtime.modules
        places = set(map(identity, runtime.classpath.setting.roots))
        self._targets = [one for one in self._modules.found if identity(one.location) in places]
        self._resolved: dict[str, set[str]] = {}

    def speaks_for_itself(self, module: Module) -> bool:
        return module in self._targets and module.descriptor is not None and bool(module.name)

    def charges(self, module: Module) -> list[_Charge]:
        fault = self._unreadable(module)
        if fault is not None:
            return [_Charge(fault)]
        if self._modules.named.get(module.name) is not module:
            return []
        return [
            *self._requirements(module),
            *self._splits(module),
            *self._services(module),
            *self._providers(module),
        ]

    def _unreadable(self, module: Module) -> Fault | None:
        runtime, location = self._runtime, module.location
        if module.defect:
            return Fault(rules.BAD_MODULE, f"java cannot take this for a module: {module.defect}")
        setting = runtime.classpath.setting
        needs = module.major_version - RELEASE_TO_MAJOR
        if needs > runtime.release and (setting.target_release or setting.jdk_named):
            rule = rules.BAD_MODULE._replace(
                severity="error" if setting.target_release else "warning"
            )
            message = f"the module {module.name} needs Java {needs}, not {runtime.release}"
            return Fault(rule, message, cause=rules.TOO_NEW_CLASS.id)
        first = self._modules.named.get(module.name, module).location
        if first != location and os.path.dirname(first.path) == os.path.dirname(location.path):
            return Fault(
                rules.BAD_MODULE._replace(severity="warning"),
                f"{first.name} is the module {module.name} too; java refuses a folder with both",
            )
        return None

    def _requirements(self, module: Module) -> list[_Charge]:
        charges: list[_Charge] = []
        for row in module.requires:
            requires = f"the module {module.name} requires {row.module}"
            if row.static:
                continue
            if self._modules.get(row.module) is None and self._is_known_absent(row.module):
                message = f"{requires}, which is neither in the JDK nor on the module path"
                fault = self._fault(rules.MISSING_MODULE, message, row.module, [module.name])
            elif row.module != module.name and module.name in self._required_by(row.module):
                message = f"{requires}, which in turn requires it"
                fault = self._fault(rules.UNRESOLVABLE_MODULE, message, row.module, [module.name])
            else:
                continue
            charges.append(_Charge(fault, row.module))
        return charges

    def _is_known_absent(self, name: str) -> bool:
        is_known = self._runtime.knows_api and self._runtime.classpath.jdk is not None
        return is_known or not name.startswith(("java.", "jdk."))

    def _splits(self, module: Module) -> list[_Charge]:
        shared: dict[str, list[str]] = {}
        for package in module.packages:
            owners = self._modules.owners[package]
            # Of two modules, one is charged: a target with a descriptor, or else the later.
            ranked = sorted(owners, key=self.speaks_for_itself)
            others = [other.name for other in ranked[: ranked.index(module)]]
            of_jdk = self._jdk_module_with(package)
            for other in [*others, of_jdk] if of_jdk else others:
                shared.setdefault(other, []).append(package)
        return [self._split(module, other, packages) for other, packages in shared.items()]

    def _jdk_module_with(self, package: str) -> str | None:
        runtime = self._runtime
        if runtime.symbols is not None and not runtime.has_package(package):
            return None
        return runtime.classpath.jdk_module_for(f"{package}/")

    def _split(self, module: Module, other: str, packages: list[str]) -> _Charge:
        more = f" and {len(packages) - 1} more" if len(packages) > 1 else ""
        message = (
            f"the modules {module.name} and {other} both have the package "
            f"{java_class(packages[0])}{more}"
        )
        pair = [module.name, other]
        rule = rules.SPLIT_PACKAGE
        together = [names for names in self._starts() if names.issuperset(pair)]
        for name in together[0] if together else self._resolve(pair):
            reader = self._modules.get(name)
            if reader is not None and any(
                all(self._sees(reader, owner, package) for owner in pair) for package in packages
            ):
                rule = rule._replace(jvm_error="ResolutionException")
        return _Charge(self._fault(rule, message, other, pair))

    def _services(self, module: Module) -> list[_Charge]:
        """The package of a service must be the module's own, or be exported to it."""
        modules = self._modules
        required = [JAVA_BASE, *[row.module for row in module.requires if not row.static]]
        if module.descriptor is None or not all(map(modules.get, required)):
            return []
        charges: list[_Charge] = []
        for service in dict.fromkeys([*module.uses, *[row[0] for row in module.provides]]):
            package = package_of(service)
            if not any(self._sees(module, owner, package) for owner in modules.reads(module)):
                message = (
                    f"the module {module.name} reads no module that exports the service "
                    f"{java_class(service)}"
                )
                fault = self._fault(rules.UNRESOLVABLE_MODULE, message, service, [module.name])
                charges.append(_Charge(fault))
        return charges

    def _providers(self, module: Module) -> list[_Charge]:
        """Those of an automatic module are told with its META-INF/services."""
        charges: list[_Charge] = []
        for service, providers in module.provides if module.descriptor else ():
            for name in providers:
                info = self._hierarchy.lookup(name)
                why = (
                    "is missing"
                    if info is None
                    else provider_fault(self._hierarchy, info, service, True)
                )
                if why:
                    message = f"the provider {java_class(name)} of {java_class(service)} {why}"
                    charges.append(_Charge(Fault(rules.BAD_PROVIDER, message, subject=name)))
        return charges

    def _sees(self, reader: Module, name: str, package: str) -> bool:
        """By the descriptors alone: --add-exports comes too late for resolution."""
        if reader.name == name:
            return package in reader.packages
        owner = self._modules.get(name)
        if owner is None or (reader.descriptor and name not in self._modules.reads(reader)):
            return False
        return any(
            exported == package and (not targets or reader.name in targets)
            for exported, targets in owner.exports
        )

    def _fault(self, rule: Rule, message: str, subject: str, needed: list[str]) -> Fault:
        if any(names.issuperset(needed) for names in self._starts()):
            return Fault(rule, message, subject=subject)
        when = "it is" if len(needed) == 1 else "both are"
        message += f"; java will not start if {when} resolved"
        return Fault(rule._replace(severity="warning"), message, subject=subject)

    def _starts(self) -> list[set[str]]:
        """For each target, the modules that are resolved when it is started."""
        for target in self._targets:
            if target.name not in self._resolved:
                self._resolved[target.name] = self._resolve([target.name])
        return list(self._resolved.values())

    def _required_by(self, name: str) -> set[str]:
        seen: set[str] = set()
        pending = [name]
        for current in pending:
            module = None if current in seen else self._modules.named.get(current)
            seen.add(current)
            if module is not None:
                pending += [row.module for row in module.requires if not row.static]
        return seen

    def _resolve(self, roots: list[str]) -> set[str]:
        """With the providers of the services that are used (java.lang.module.Configuration)."""
        modules = self._modules
        providers: dict[str, list[str]] = {}
        for one in [*modules.named.values(), *modules.all_of_jdk()]:
            for service, _ in one.provides:
                providers.setdefault(service, []).append(one.name)
        resolved: set[str] = set()
        pending = [*roots, JAVA_BASE]
        for name in pending:
            module = None if name in resolved else modules.get(name)
            if module is not None:
                resolved.add(name)
                pending += [row.module for row in module.requires if not row.static]
                pending += [other for used in module.uses for other in providers.get(used, [])]
                if module.descriptor is None:
                    pending += modules.automatic()
        return resolved
