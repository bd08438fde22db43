"""The attributes that declare a module (JVMS 4.7.25 to 4.7.27), and the JDK's own beside them."""

import re
from typing import Final

from classfile.checks.format import rules
from classfile.checks.format.access import check_reserved
from classfile.checks.format.names import identifier_shape
from classfile.checks.format.report import Report, a_constant, first_at, quote, shorten
from classfile.format.constants import CLASS, MODULE, PACKAGE, UTF8
from classfile.format.flags import (
    ACC_OPEN,
    ACC_STATIC_PHASE,
    ACC_SYNTHETIC,
    EXPORTS_FLAGS,
    MODULE_FLAGS,
    REQUIRES_FLAGS,
)
from classfile.format.layout import Cell
from classfile.format.structures import (
    Module,
    ModuleHashes,
    ModuleMainClass,
    ModulePackages,
    ModuleResolution,
    ModuleTarget,
)

_JAVA_BASE: Final = "java.base"
_JAVA_BASE_NOT_STATIC_SINCE: Final = 54
_RESOLUTION_WARNINGS: Final = 0xE

_MODULE_NAME: Final = r"(?:[^\x00-\x1f\\:@]|\\[\\:@])+"
_INTERNAL_NAME: Final = r"[^.;\[]+"
_IDENTIFIER: Final = r"[A-Za-z_$][A-Za-z0-9_$\x01-\x08\x0e-\x1b\x7f]*"
_KEYWORDS: Final = (
    "_ abstract assert boolean break byte case catch char class const continue default do double "
    "else enum extends false final finally float for goto if implements import instanceof int "
    "interface long native new null package private protected public return short static strictfp "
    "super switch synchronized this throw throws transient true try void volatile while"
)


class Declaration:
    """The module's own attributes, and the packages that they use and list."""

    __slots__ = ("listed", "report", "used")

    def __init__(self, report: Report) -> None:
        self.report = report
        self.used: dict[str, int] = {}
        self.listed: dict[str, int] | None = None

    def check(self, body: object) -> None:
        report = self.report
        if isinstance(body, Module):
            self._module(body)
        elif isinstance(body, ModulePackages):
            errors = report.errors
            listed = self._distinct(body.package_index, PACKAGE, "a package of ModulePackages")
            self.listed = listed if report.errors == errors else None
        elif isinstance(body, ModuleMainClass):
            name = self.name(body.offset, body.main_class_index, CLASS, "the main class")
            if name is not None:
                self._use_class(name, body.offset)
        elif isinstance(body, ModuleTarget):
            self._optional_text(body.offset, body.target_platform_index, "the target platform")
        elif isinstance(body, ModuleHashes):
            report.index(body.offset, body.algorithm_index, UTF8, "the hash algorithm")
            for row in body.hashes:
                self.name(row.offset, row.module_name_index, MODULE, "a hashed module")
                if not row.hash:
                    report.add(rules.MODULE_CONTENT, row.offset + 2, "a module's hash is empty")
        elif isinstance(body, ModuleResolution):
            warnings = (body.resolution_flags & _RESOLUTION_WARNINGS).bit_count()
            if warnings > 1:
                message = f"ModuleResolution asks for {warnings} warnings; expected one at most"
                report.add(rules.MODULE_CONTENT, body.offset, message)

    def check_packages(self) -> None:
        for package, offset in self.used.items():
            if self.listed is not None and package not in self.listed:
                message = f"the package {shorten(package)} is missing from ModulePackages"
                self.report.add(rules.MODULE_CONTENT, offset, message, (), "4.7.26")

    def name(self, offset: int, index: int, tag: int, item: str) -> str | None:
        report = self.report
        pool = report.pool
        if not report.index(offset, index, tag, item):
            return None
        at = pool.offsets[index] + 1
        if report.index(at, pool.first(index), UTF8, f"the name of {a_constant(tag)}"):
            name = pool.utf8(pool.first(index)) or ""
            if re.fullmatch(_MODULE_NAME if tag == MODULE else _INTERNAL_NAME, name):
                return name
            expected = "no . ; or ["
            if tag == MODULE:
                expected = "no control character, and a \\ before each \\, : and @"
            message = f"{a_constant(tag)} is called {quote(name)}; expected a name with {expected}"
            report.add(rules.MODULE_NAME, at, message)
        report.broken_constants.add(index)
        return None

    def _module(self, body: Module) -> None:
        report = self.report
        own = self.name(body.offset, body.module_name_index, MODULE, "the module's name")
        check_reserved(report, body.offset + 2, body.module_flags, MODULE_FLAGS, "the module")
        self._optional_text(body.offset + 4, body.module_version_index, "the module's version")
        self._requires(body, own)
        exports = [
            (r.offset, r.exports_index, r.exports_flags, r.exports_to_index) for r in body.exports
        ]
        self._packages(exports, "an exported package")
        opens = [(r.offset, r.opens_index, r.opens_flags, r.opens_to_index) for r in body.opens]
        self._packages(opens, "an opened package")
        if opens and body.module_flags & ACC_OPEN:
            message = "the module is open as a whole, so it cannot open a package"
            report.add(rules.MODULE_CONTENT, opens[0][0], message)
        for service, offset in self._distinct(body.uses_index, CLASS, "a used service").items():
            if self._has_package(service, offset) and not _is_java_name(service):
                message = f"the used service {quote(service)} is not a name in the Java language"
                report.add(rules.MODULE_NAME, offset, message)
        services = [Cell(row.offset, row.provides_index) for row in body.provides]
        for service, offset in self._distinct(services, CLASS, "a provided service").items():
            self._has_package(service, offset)
        for row in body.provides:
            if not row.provides_with_index:
                message = "a service is provided with no class; expected at least one"
                report.add(rules.MODULE_CONTENT, row.offset + 2, message)
            # The module system does not notice a provider that is named twice.
            providers = self._distinct(row.provides_with_index, CLASS, "a provider", False)
            for provider, offset in providers.items():
                self._use_class(provider, offset)

    def _requires(self, body: Module, own: str | None) -> None:
        report = self.report
        errors = report.errors
        cells = [Cell(row.offset, row.requires_index) for row in body.requires]
        required = self._distinct(cells, MODULE, "a required module")
        if own == _JAVA_BASE and cells:
            report.add(rules.MODULE_REQUIRES, cells[0].offset, "java.base cannot require a module")
        elif own is not None and own in required:
            report.add(rules.MODULE_REQUIRES, required[own], f"{shorten(own)} requires itself")
        elif (
            own not in (None, _JAVA_BASE) and _JAVA_BASE not in required and report.errors == errors
        ):
            report.add(
                rules.MODULE_REQUIRES, body.offset + 6, "the module does not require java.base"
            )
        for row in body.requires:
            flags = row.requires_flags
            check_reserved(report, row.offset + 2, flags, REQUIRES_FLAGS, "a requires entry")
            self._optional_text(row.offset + 4, row.requires_version_index, "a required version")
            if row.offset == required.get(_JAVA_BASE):
                is_static = flags & ACC_STATIC_PHASE and report.major >= _JAVA_BASE_NOT_STATIC_SINCE
                if is_static or flags & ACC_SYNTHETIC:
                    flag = "ACC_STATIC_PHASE" if is_static else "ACC_SYNTHETIC"
                    message = f"java.base cannot be required with {flag}"
                    report.add(rules.MODULE_REQUIRES, row.offset + 2, message)

    def _packages(self, rows: list[tuple[int, int, int, list[Cell]]], item: str) -> None:
        cells = [Cell(row[0], row[1]) for row in rows]
        for package, offset in self._distinct(cells, PACKAGE, item).items():
            self.used.setdefault(package, offset)
        for offset, _, flags, targets in rows:
            check_reserved(self.report, offset + 2, flags, EXPORTS_FLAGS, item)
            self._distinct(targets, MODULE, f"a target of {item}")

    def _distinct(
        self, cells: list[Cell], tag: int, item: str, enforced: bool = True
    ) -> dict[str, int]:
        """Each name, with the offset at which it stands first."""
        seen: dict[str, int] = {}
        for cell in cells:
            name = self.name(cell.offset, cell.value, tag, item)
            if name is not None and seen.setdefault(name, cell.offset) != cell.offset:
                rule = rules.MODULE_DUPLICATE if enforced else rules.UNCHECKED_MODULE_INFO
                message = f"{shorten(name)} is named twice as {item}"
                self.report.add(rule, cell.offset, message, first_at(seen[name]), "4.7.25")
        return seen

    def _use_class(self, name: str, offset: int) -> None:
        if self._has_package(name, offset):
            self.used.setdefault(name.rpartition("/")[0], offset)

    def _has_package(self, name: str, offset: int) -> bool:
        if name.rfind("/") > 0:
            return True
        message = f"{shorten(name)} is in the unnamed package, which no module can use"
        self.report.add(rules.MODULE_NAME, offset, message)
        return False

    def _optional_text(self, offset: int, index: int, item: str) -> None:
        if index:
            self.report.index(offset, index, UTF8, item)


def _is_java_name(name: str) -> bool:
    keywords = _KEYWORDS.split()
    return all(
        part not in keywords and re.fullmatch(_IDENTIFIER, identifier_shape(part))
        for part in name.split("/")
    )
