"""What keeps `java` from using a jar at all, and what it misses in a manifest."""

from typing import Final

from classfile.checks.jars import rules
from classfile.checks.jars.report import JarFinding, about, some
from classfile.checks.rules import Severity
from classfile.classpath import disk
from classfile.classpath.archive import Archive
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import MissingError
from classfile.classpath.manifest import class_path_location
from classfile.classpath.standing import barring_manifest_fault

_INDEX: Final = "META-INF/INDEX.LIST"
_FOR_THE_JVM: Final = (
    "main-class", "class-path", "multi-release", "sealed", "add-exports", "add-opens",
    "automatic-module-name", "premain-class", "agent-class", "launcher-agent-class",
    "enable-native-access",
)  # fmt: skip


def check_unopened(classpath: ClassPath) -> list[JarFinding]:
    """A target that we cannot read is not among these: it is told when its turn comes."""
    found = [
        about(file, rules.EMPTY_ARGUMENT_FILE, "this argument file names no entry")
        for file in classpath.setting.empty_files
    ]
    for location, role, error in classpath.order.unopened:
        if isinstance(error, MissingError):
            if role == "entry" or role == "module":
                path = "module path" if role == "module" else "classpath"
                message = f"no such file or folder, so java passes over this entry of the {path}"
                found.append(about(location, rules.ABSENT_ENTRY, message))
        elif role == "entry" or role == "module" or role == "named":
            cause = str(error).removeprefix(f"{location}: ")
            message = f"{cause}; no class is taken from it"
            found.append(about(location, rules.UNOPENABLE, message, "", "warning"))
    return found


def check_opening(classpath: ClassPath, archive: Archive, severity: Severity) -> list[JarFinding]:
    if archive.refusal():
        message = f"java cannot open this jar, and passes over it: {archive.refusal()}"
        return [about(archive.location, rules.UNOPENABLE, message, "", severity)]
    if barring_manifest_fault(classpath, archive):
        message = (
            "java cannot read the manifest, and so loads no class of a package from this jar: "
            f"{archive.manifest_fault()}"
        )
        return [about(archive.location, rules.MALFORMED_MANIFEST, message, "", severity)]
    return []


def check_manifest(archive: Archive) -> list[JarFinding]:
    """Of a manifest that `java` can read."""
    sections = archive.sections()
    lost = dict.fromkeys(sections.repeated, "more than once, and only the last counts")
    for name, section in sections.named.items():
        for key in section.attributes:
            if key in _FOR_THE_JVM and key != "sealed" and key not in sections.main.attributes:
                lost[key.title()] = (
                    f"only in the section for {name}, not before the first blank line"
                )
    if sections.dropped:
        lost[sections.dropped] = "on a last line with no line end, which java does not read"
    found = [
        about(
            archive.location,
            rules.IGNORED_ATTRIBUTE,
            f"the manifest has {name} {how}",
            name,
            "warning" if name.lower() in _FOR_THE_JVM else "info",
        )
        for name, how in lost.items()
    ]
    absent = absent_from_class_path(archive)
    if absent:
        message = f"the manifest's Class-Path names {some(absent)}, which java will not find"
        found.append(about(archive.location, rules.ABSENT_ENTRY, message + _hint(archive, absent)))
    if archive.manifest().class_path and archive.has(_INDEX):
        message = f"Java 17 follows {_INDEX} and not the Class-Path; Java 25 does the opposite"
        found.append(about(archive.location, rules.IGNORED_INDEX, message))
    return found


def absent_from_class_path(archive: Archive) -> list[str]:
    absent: list[str] = []
    for url in archive.manifest().class_path:
        location = class_path_location(archive.location, url)
        if location is None or not (disk.is_file(location.path) or disk.is_folder(location.path)):
            absent.append(url)
    return absent


def _hint(archive: Archive, absent: list[str]) -> str:
    for url in absent:
        if url.endswith("*"):
            return ": a wildcard means nothing there"
        if archive.has(url):
            return ": it looks beside the jar, not inside it"
        folder = class_path_location(archive.location, url + "/")
        if folder is not None and disk.is_folder(folder.path):
            return ": a folder needs a closing slash there"
    return ""
