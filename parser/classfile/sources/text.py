"""What a Java, Kotlin, Scala or Groovy source says, as far as that shows without parsing it."""

import re
from typing import Final

SUFFIXES: Final = (".java", ".kt", ".scala", ".groovy", ".kts", ".sc", ".clj", ".cljc")

_NOT_CODE: Final = re.compile(
    r'//[^\n]*|/\*.*?(?:\*/|\Z)|""".*?(?:"""|\Z)|"(?:\\.|[^"\\\n])*"|\'(?:\\.|[^\'\\\n])*\'',
    re.DOTALL,
)
_PACKAGE: Final = re.compile(
    r"(?<![\w$.`])package\s+(object\s+)?([\w$`]+(?:\s*\.\s*[\w$`]+)*)[ \t]*([{:])?"
)
_JVM_PACKAGE: Final = re.compile(r'@file:\s*JvmPackageName\(\s*"([\w.]+)"')
_TYPE: Final = re.compile(r"(?<![\w$.])(?:class|interface|enum|record|object|trait)\s+(?=([\w$]+))")
_BRACKET: Final = r"[(){}\[\],;]"
_OPENERS: Final = {
    ".java": r"->|\bnew\s+[\w$.<>?,\s]+\([^()]*\)\s*\{",
    ".scala": r"=>",
}


def decode(data: bytes) -> str:
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:  # Older sources are mostly Latin-1, which at least keeps the lines.
        return data.decode("latin-1")


class SourceText:
    def __init__(self, name: str, data: bytes) -> None:
        self.name = name
        self._text = re.sub(r"\r\n?", "\n", decode(data))
        self.lines = self._text.split("\n")
        self._code = _NOT_CODE.sub(lambda match: re.sub(r"[^\n]", " ", match[0]), self._text)
        self.code_lines = self._code.split("\n")
        """The lines with blanks for their comments and strings."""

    def packages(self) -> list[str]:
        """The packages that its classes go to, as internal names. Only Scala has more than one."""
        if moved := _JVM_PACKAGE.search(self._text):
            return [moved[1].replace(".", "/")]
        chain = ""
        nested: list[str] = []
        for clause in _PACKAGE.finditer(self._code):
            name = re.sub(r"[\s`]", "", clause[2]).replace(".", "/")
            if clause[1] or clause[3]:
                # Without matching braces, it may lie in any of those before it.
                nested += [f"{outer}/{name}".lstrip("/") for outer in (chain, *nested[-8:])]
            else:
                chain = f"{chain}/{name}".lstrip("/")
        return [chain, *nested]

    def types_declared(self, line: int | None = None) -> list[str]:
        return _TYPE.findall(self._code if line is None else self.code_lines[line])

    def types_around(self, line: int) -> list[str]:
        """The types whose braces hold a line, the innermost first."""
        above = "\n".join(self.code_lines[:line])
        opened: list[str | None] = []
        announced = None
        for token in re.finditer(rf"{_TYPE.pattern}|[{{}};]", above):
            if token[0] == "{":
                opened.append(announced)
            elif token[0] == "}" and opened:
                opened.pop()
            announced = token[1]
        return [name for name in reversed(opened) if name]

    def find_type(self, simple_name: str) -> tuple[int, int] | None:
        """The line and column of the name in a type's declaration."""
        for match in _TYPE.finditer(self._code):
            if match[1] == simple_name:
                return self._place(match.end())
        return None

    def find_member(self, name: str, method: bool, lines: range) -> tuple[int, int] | None:
        """The first place in some lines where a name looks declared rather than used."""
        after = r"\s*[(\[]" if method else r"\s*[=;,:()}\n]"
        pattern = re.compile(rf"(?<![\w$.]){re.escape(name)}(?={after})")
        for line in filter(range(len(self.lines)).__contains__, lines):
            code = self.code_lines[line] + "\n"
            for match in pattern.finditer(code):
                before = code[: match.start()].rstrip()
                if not before.endswith(("=", "(", "return", "new", "+", "!", "&", "|")):
                    return line, match.start()
        return None

    def nested_function_at(self, line: int, column: int) -> int:
        """Which of a line's lambdas and anonymous classes holds a column: from 1, or 0 for none."""
        suffix = self.name[self.name.rfind(".") :].lower()
        pattern = f"({_OPENERS.get(suffix, '[{]')})|{_BRACKET}"
        count = depth = 0
        inside: list[tuple[int, int, bool]] = []  # Its number, its depth, whether braces end it.
        for token in re.finditer(pattern, self.code_lines[line][:column]):
            text = token[0]
            depth += (text[-1] in "({[") - (text in ")}]")
            if token[1]:
                count += 1
                inside.append((count, depth, text[-1] == "{"))
            while inside and (
                depth < inside[-1][1]
                or (depth == inside[-1][1] and text in ",;" and not inside[-1][2])
            ):
                inside.pop()
        return inside[-1][0] if inside else 0

    def _place(self, offset: int) -> tuple[int, int]:
        return self._code.count("\n", 0, offset), offset - self._code.rfind("\n", 0, offset) - 1
