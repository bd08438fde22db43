"""The files in META-INF/services, as java.util.ServiceLoader reads them."""

import re
import unicodedata
from typing import Final, NamedTuple

from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.classpath.roots import Root

_FOLDER: Final = "META-INF/services/"
_BLANK: Final = "".join(map(chr, range(0x21)))
_STARTS_A_NAME: Final = ("Lu", "Ll", "Lt", "Lm", "Lo", "Nl", "Sc", "Pc")
_CONTINUES_A_NAME: Final = (*_STARTS_A_NAME, "Nd", "Mc", "Mn", "Cf")


class ServiceFile(NamedTuple):
    location: Location
    service: str
    """An internal name, as are `providers`."""
    providers: tuple[str, ...]
    fault: str
    """What makes ServiceLoader refuse the whole file, or ""."""


def providers(classpath: ClassPath, service: str) -> list[str]:
    """The providers that the program's files name for a service, in order, by internal name."""
    files = [
        _read(location, service)
        for root in classpath.roots()
        if not root.refused and not classpath.in_jdk(root.location)
        if (location := root.resource(_FOLDER + service.replace("/", "."))) is not None
    ]
    return list(dict.fromkeys(name for file in files for name in file.providers))


def service_files(root: Root) -> list[ServiceFile]:
    return [
        _read(location, location.name.replace(".", "/"))
        for location in root.resources_in(_FOLDER)
        if _is_class_name(location.name)
    ]


def _read(location: Location, service: str) -> ServiceFile:
    try:
        text = storage.read(location).decode(errors="replace")
    except SourceError as error:
        return ServiceFile(location, service, (), str(error).removeprefix(f"{location}: "))
    names: dict[str, None] = {}
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        name = line.partition("#")[0].strip(_BLANK)
        if name.startswith("\ufeff"):
            return ServiceFile(location, service, (), "it starts with a byte-order mark")
        if name and not _is_class_name(name):
            fault = f"line {number} is not the name of one class: {name[:80]}"
            return ServiceFile(location, service, (), fault)
        if name:
            names[name.replace(".", "/")] = None
    return ServiceFile(location, service, tuple(names), "")


def _is_class_name(name: str) -> bool:
    return unicodedata.category(name[0]) in _STARTS_A_NAME and all(
        letter == "." or unicodedata.category(letter) in _CONTINUES_A_NAME for letter in name
    )
