"""What java.util.ServiceLoader requires of a provider, and of a module that looks for one."""

from typing import Final

from classfile.checks.linkage import rules
from classfile.checks.linkage.classes import ClassResolver
from classfile.checks.linkage.fault import Fault
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.summary import ClassInfo
from classfile.format.descriptors import java_class
from classfile.format.flags import ACC_ABSTRACT, ACC_PUBLIC, ACC_STATIC
from classfile.format.model import Member
from classfile.format.structures import CODE_START

_LOADER: Final = "java/util/ServiceLoader"
_TAKES_ONLY_THE_SERVICE: Final = f"(Ljava/lang/Class;)L{_LOADER};"
_FACTORY_FLAGS: Final = ACC_PUBLIC | ACC_STATIC


def provider_fault(
    hierarchy: Hierarchy, provider: ClassInfo, service: str, in_module: bool = False
) -> str:
    """What follows the provider's name in a sentence, or "". A module's may have a factory."""
    if not provider.access_flags & ACC_PUBLIC:
        return "is not public"
    for (name, descriptor), flags in provider.methods.items() if in_module else ():
        if (
            name == "provider"
            and descriptor[:2] == "()"
            and flags & _FACTORY_FLAGS == _FACTORY_FLAGS
        ):
            made = hierarchy.lookup(descriptor[3:-1])
            if descriptor[2] == "L" and (made is None or _may_be(hierarchy, made, service)):
                return ""
            return "has a method provider() that returns no subtype of it"
    if not _may_be(hierarchy, provider, service):
        return "is not a subtype of it"
    if provider.access_flags & ACC_ABSTRACT:
        return "is an interface" if provider.is_interface else "is abstract"
    if not provider.methods.get(("<init>", "()V"), 0) & ACC_PUBLIC:
        return "has no public constructor without parameters"
    return ""


def check_service_uses(classes: ClassResolver, methods: list[Member]) -> None:
    """Only `ServiceLoader.load(S.class)` is seen: any other way needs the flow of values."""
    own, pool = classes.own, classes.pool
    if not classes.hierarchy.classpath.setting.module_path:
        return
    module = classes.hierarchy.runtime().modules.holding(own.location, own.name)
    if module is None or module.descriptor is None or module.defect:
        return
    for method in methods:
        code, instructions = method.code, method.instructions
        for at, call in enumerate(instructions):
            ref = pool.member(call.operand) if at and call.op.name == "invokestatic" else None
            if ref is None or (ref.owner, ref.descriptor) != (_LOADER, _TAKES_ONLY_THE_SERVICE):
                continue
            before = instructions[at - 1]
            service = pool.class_name(before.operand) if before.op.name.startswith("ldc") else None
            if code is not None and service is not None and service not in module.uses:
                classes.offset = code.offset + CODE_START + call.pc
                message = f"the module {module.name} does not declare 'uses {java_class(service)}'"
                classes.report(Fault(rules.UNDECLARED_SERVICE, message, subject=service))


def _may_be(hierarchy: Hierarchy, info: ClassInfo, service: str) -> bool:
    lineage = hierarchy.lineage(info)
    return lineage.is_a(service) or lineage.missing is not None
