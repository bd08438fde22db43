"""The providers that META-INF/services names, as ServiceLoader would find them."""

from classfile.checks.jars import rules
from classfile.checks.jars.report import JarFinding, about
from classfile.checks.linkage.services import provider_fault
from classfile.checks.rules import Severity
from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.roots import Root
from classfile.classpath.services import ServiceFile
from classfile.classpath.summary import ClassInfo
from classfile.format.descriptors import java_class


def check_providers(classpath: ClassPath, root: Root, files: list[ServiceFile]) -> list[JarFinding]:
    # A module's descriptor takes the place of these files.
    is_module = classpath.order.roles[root.location] == "module"
    if is_module and root.find("module-info") is not None:
        return []
    if not classpath.setting.stated:
        classpath = classpath.starting_at((root.location,))
    hierarchy = Hierarchy(classpath).as_run()
    return [found for file in files for found in _check_file(hierarchy, file)]


def _check_file(hierarchy: Hierarchy, file: ServiceFile) -> list[JarFinding]:
    """Many libraries keep files of their own there, named after no class."""
    classpath = hierarchy.classpath
    service = hierarchy.lookup(file.service)
    if service is None and classpath.given:
        return []
    found: list[JarFinding] = []
    faults = [("", f"ServiceLoader refuses this file: {file.fault}")] if file.fault else []
    for name in file.providers:
        info = hierarchy.lookup(name)
        provider = f"the provider {java_class(name)} of {java_class(file.service)}"
        missing = None if info is None else hierarchy.ancestry(info).missing
        if info is None:
            if service is not None or "/" in name:
                found.append(_missing(classpath, file, name, provider))
        elif missing is None:
            # ServiceLoader passes over a class of a named module here.
            fault = "" if info.module else provider_fault(hierarchy, info, file.service)
            faults += [(name, f"{provider} {fault}")] if fault else []
        elif classpath.given:
            what = f"{java_class(missing)}, a supertype of {provider},"
            fault_of_it = _missing(classpath, file, name, what).finding
            found.append(JarFinding(file.location, fault_of_it._replace(jvm_error=rules.NO_CLASS)))
    if faults and service is not None:
        severity: Severity = "warning" if _is_loaded_as_a_service(classpath, service) else "info"
        for name, message in faults:
            found.append(about(file.location, rules.UNUSABLE_PROVIDER, message, name, severity))
    return found


def _is_loaded_as_a_service(classpath: ClassPath, service: ClassInfo) -> bool:
    """Others read these files by their own rules. We look in the service's jar and the targets."""
    if service.location is None or service.in_jdk:
        return True
    name = service.name.encode(errors="replace")
    setting = classpath.setting
    places = {place.path for place in (setting.roots if setting.stated else setting.homes)}
    for root in classpath.roots():
        if root.location.path in places or root.find(service.name) == service.location:
            for _, location in root.classes():
                try:
                    data = storage.read(location)
                except SourceError:
                    continue
                if b"java/util/ServiceLoader" in data and name in data:
                    return True
    return False


def _missing(classpath: ClassPath, file: ServiceFile, name: str, what: str) -> JarFinding:
    if classpath.given:
        message = f"{what} is not on the classpath"
        return about(file.location, rules.MISSING_PROVIDER, message, name, "warning")
    message = f"{what} was not found, but the classpath may be incomplete"
    return about(file.location, rules.MISSING_PROVIDER, message, name)
