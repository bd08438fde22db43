"""A classpath as users write it: Java's syntax, with `dir/*` and `@file`."""

import os
import re
from collections.abc import Iterable
from typing import Final, NamedTuple

from classfile.classpath import disk, storage
from classfile.classpath.argument_file import (
    CLASS_PATH_OPTIONS,
    Launch,
    read_launch,
    split_arguments,
)
from classfile.classpath.errors import SourceError, from_os_error
from classfile.classpath.location import Location, absolute, is_archive_name, parse_location
from classfile.classpath.text import as_utf8

_LAUNCHER_OPTION: Final = r"^(?:-cp|-classpath|--class-path|--classpath|classpath(?==))(?:[=\s]+|$)"
_CONTINUED_QUOTE: Final = r"""(?m)^[^"'#\n]*(?:"[^"\n]*|'[^'\n]*)\\$"""
_WINDOWS_ELEMENT: Final = r"""[ "'@]*(?:\\\\[?.]\\)?[A-Za-z]:[^;:]*|[^;:]+"""
_WINDOWS_CODE_PAGES: Final = ("cp1252", "cp850", "cp1250", "cp1251", "cp932", "gbk", "cp949")


class Stated(NamedTuple):
    """What a classpath says. An `@file` for `java` may say more than its entries."""

    entries: tuple[Location, ...]
    module_path: tuple[Location, ...]
    add_exports: tuple[str, ...]
    empty_files: tuple[Location, ...]


def read_classpath(values: Iterable[str], base: str = "") -> Stated:
    """Relative entries start at `base`. Raises SourceError for an `@file` that cannot be read."""
    parser = _Parser(base, set())
    for value in values:
        parser.add_list(value, "")
    return Stated(
        tuple(dict.fromkeys(parser.entries)),
        tuple(_modules_in(parser.module_path)),
        tuple(parser.add_exports),
        tuple(parser.empty_files),
    )


def parse_classpath(values: Iterable[str], base: str = "") -> list[Location]:
    """The entries that `values` name, in order. See `read_classpath`."""
    return list(read_classpath(values, base).entries)


def parse_module_path(values: Iterable[str], base: str = "") -> list[Location]:
    """The modules that `values` name. An entry is one module, or a folder of modules."""
    stated = read_classpath(values, base)
    return list(stated.module_path) or _modules_in(stated.entries)


def _modules_in(entries: Iterable[Location]) -> list[Location]:
    modules: list[Location] = []
    for entry in entries:
        if entry.entries or not disk.is_folder(entry.path) or _is_exploded_module(entry.path):
            modules.append(entry)
            continue
        try:
            paths = [os.path.join(entry.path, name) for name in disk.names_in(entry.path)]
        except OSError as error:
            raise from_os_error(entry.path, error) from None
        modules += [
            Location(path)
            for path in paths
            if _is_exploded_module(path) or (path.endswith(".jar") and disk.is_file(path))
        ]
    return list(dict.fromkeys(modules))


def _is_exploded_module(path: str) -> bool:
    return disk.is_file(os.path.join(path, "module-info.class"))


class _Parser:
    def __init__(self, base: str, files_read: set[str]) -> None:
        self.entries: list[Location] = []
        self.module_path: list[Location] = []
        self.add_exports: list[str] = []
        self.empty_files: list[Location] = []
        self._base = base
        self._files_read = files_read

    def add_list(self, text: str, file_folder: str) -> None:
        for element in self._split(text):
            element = _unquoted(element.strip())
            if element.startswith("@") and not disk.exists(os.path.join(self._base, element)):
                self._add_file(self._locate(_unquoted(element[1:]), file_folder).path)
            elif element == "*" or element.endswith(("/*", "\\*")):
                self._add_jars_in(self._locate(element[:-2] or element[:-1] or ".", file_folder))
            elif element:
                self.entries.append(self._locate(element, file_folder))

    def _split(self, text: str) -> list[str]:
        """Either system's separator serves on both, since the list may have come from there."""
        if os.name == "nt":
            return re.findall(_WINDOWS_ELEMENT, text)
        if disk.exists(os.path.join(self._base, text)):
            return [text]
        elements: list[str] = []
        for part in text.split(":"):
            whole = disk.exists(os.path.join(self._base, part))
            pieces = [part] if whole else part.split(";")
            drive = elements[-1].lstrip(' "') if elements else ""
            if part.startswith("\\") and len(drive) == 1:
                pieces[0] = f"{elements.pop()}:{pieces[0]}"
            elements += pieces
        return elements

    def _add_file(self, path: str) -> None:
        real = os.path.realpath(path) if disk.exists(path) else path
        if real in self._files_read:
            return
        self._files_read.add(real)
        data = as_utf8(storage.read(Location(path)))
        if b"\0" in data or data.startswith(b"PK"):
            raise SourceError(f"{path}: is not a text file that lists a classpath")
        text, folder = data.decode("utf-8", "surrogateescape"), os.path.dirname(path)
        launch = read_launch(split_arguments(text))
        lists = self._lists_in(text, launch, folder)
        for entries in lists:
            self.add_list(entries, folder)
        if launch.module_path is not None:
            self.module_path = self._tried([launch.module_path], folder)
        elif not any(entries.strip(" \t:;") for entries in lists):
            self.empty_files.append(Location(path))
        self.add_exports += launch.add_exports

    def _lists_in(self, text: str, launch: Launch, folder: str) -> list[str]:
        """As `java` reads it, unless it is a plain list of entries, which the disk can tell."""
        for_java = [] if launch.classpath is None else [launch.classpath]
        if not launch.options:
            for_java = list(launch.rest)  # As in `java -cp @file`.
        elif (
            len(launch.options) > 1
            or launch.options[0].lower() not in CLASS_PATH_OPTIONS
            or (launch.rest and _is_main_class(launch.rest[0], self._base))
        ):
            return for_java
        lines = [
            re.sub(_LAUNCHER_OPTION, "", line.strip(), flags=re.I) for line in text.split("\n")
        ]
        listed = [_unquoted(line) for line in lines if line and not line.startswith("#")]
        if listed == for_java or re.search(_CONTINUED_QUOTE, text):
            return for_java
        found = [
            sum(disk.exists(entry.path) for entry in self._tried(lists, folder))
            for lists in (for_java, listed)
        ]
        return for_java if found[0] > found[1] else listed

    def _tried(self, lists: list[str], folder: str) -> list[Location]:
        parser = _Parser(self._base, set(self._files_read))
        for entries in lists:
            parser.add_list(entries, folder)
        return parser.entries

    def _add_jars_in(self, folder: Location) -> None:
        try:
            names = disk.names_in(folder.path) if not folder.entries else None
        except (OSError, ValueError):
            names = None
        if names is None:
            self.entries.append(folder)  # Opening it will say what is wrong.
            return
        paths = [os.path.join(folder.path, name) for name in names]
        self.entries += [Location(path) for path in paths if path.endswith((".jar", ".JAR"))]

    def _locate(self, element: str, file_folder: str) -> Location:
        """The first reading of `element` that is on disk, or else the plainest one."""
        plain = parse_location(element, self._base)
        if not disk.exists(plain.path):
            for spelling in _spellings(element):
                for base in (self._base, file_folder) if file_folder else (self._base,):
                    location = parse_location(spelling, base)
                    if disk.exists(location.path):
                        return location
        if os.name != "nt" and element[1:3] == ":\\":
            return Location(element)
        return Location(absolute(plain.path), plain.entries)


def _is_main_class(word: str, base: str) -> bool:
    is_name = all(part.isidentifier() for part in word.replace("$", "_").split("."))
    return is_name and not is_archive_name(word) and not disk.exists(os.path.join(base, word))


def _unquoted(text: str) -> str:
    quoted = len(text) > 1 and text[0] in "\"'" and text.find(text[0], 1) == len(text) - 1
    return text[1:-1] if quoted else text


def _spellings(element: str) -> list[str]:
    """What `element` may mean if a shell did not expand it, or Windows saved it."""
    spellings = [element]
    try:
        element.encode()
    except UnicodeEncodeError:
        raw = element.encode("utf-8", "surrogateescape" if "\0" not in element else "replace")
        spellings += [raw.decode(page, "replace") for page in _WINDOWS_CODE_PAGES]
    if not element.isascii():
        from unicodedata import normalize

        spellings += [normalize("NFC", element), normalize("NFD", element)]
    if element.startswith("~") and "\0" not in element:
        spellings.append(os.path.expanduser(element))
    if "\\" in element:
        spellings += [spelling.replace("\\", "/") for spelling in spellings]
    return spellings
