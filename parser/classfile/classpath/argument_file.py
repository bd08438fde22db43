"""An `@file` as the `java` launcher reads it (its manual, "java Command-Line Argument Files")."""

import re
from typing import Final, NamedTuple

CLASS_PATH_OPTIONS: Final = ("-cp", "-classpath", "--class-path", "--classpath")
_MODULE_PATH_OPTIONS: Final = ("-p", "--module-path")
_OTHERS_WITH_A_VALUE: Final = (
    "--add-modules", "--add-opens", "--add-reads", "--limit-modules", "--patch-module",
    "--upgrade-module-path", "--enable-native-access", "--source", "-d", "--describe-module",
)  # fmt: skip
_WITH_A_VALUE: Final = (
    *CLASS_PATH_OPTIONS, *_MODULE_PATH_OPTIONS, *_OTHERS_WITH_A_VALUE, "--add-exports", "-jar",
)  # fmt: skip
_PROPERTY: Final = "-Djava.class.path"

_QUOTED: Final = r"{0}((?:[^{0}\\\n]|\\\n[ \t\n\f]*|\\.)*+)\\?{0}?"
_PIECE: Final = re.compile(
    "|".join([r"([ \t\n\f]+|#.*)", _QUOTED.format('"'), _QUOTED.format("'"), "[^ \t\n\f#\"']+"])
)
_ESCAPE: Final = re.compile(r"\\(?:\n[ \t\n\f]*|(.))")
_ESCAPES: Final = {"n": "\n", "r": "\r", "t": "\t", "f": "\f"}


class Launch(NamedTuple):
    """What a command line of `java` says of the program."""

    options: tuple[str, ...]
    classpath: str | None
    module_path: str | None
    add_exports: tuple[str, ...]
    rest: tuple[str, ...]
    """The main class, and the program's own arguments."""


def split_arguments(text: str) -> list[str]:
    """A backslash escapes only between quotes, and the end of a line closes a quote."""
    arguments: list[str] = []
    joins = False
    for piece in _PIECE.finditer(text):
        if piece[1] is not None:
            joins = False
            continue
        quoted = piece[2] if piece[2] is not None else piece[3]
        part = piece[0] if quoted is None else _ESCAPE.sub(_unescaped, quoted)
        arguments.append(arguments.pop() + part if joins else part)
        joins = True
    return arguments


def read_launch(arguments: list[str]) -> Launch:
    """Of two classpaths the last counts, and `-jar` sets both aside."""
    options: list[str] = []
    classpath = module_path = None
    exports: list[str] = []
    at = 0
    while at < len(arguments) and arguments[at].startswith("-"):
        option, equals, value = arguments[at].partition("=")
        options.append(option)
        at += 1
        if not equals and option in _WITH_A_VALUE and at < len(arguments):
            value = arguments[at]
            at += 1
        if option in (*CLASS_PATH_OPTIONS, _PROPERTY, "-jar"):
            classpath = value
        elif option in _MODULE_PATH_OPTIONS:
            module_path = value
        elif option == "--add-exports":
            exports.append(value)
        if option in ("-jar", "-m", "--module"):
            break
    return Launch(tuple(options), classpath, module_path, tuple(exports), tuple(arguments[at:]))


def _unescaped(escape: re.Match[str]) -> str:
    return _ESCAPES.get(escape[1], escape[1] or "")
