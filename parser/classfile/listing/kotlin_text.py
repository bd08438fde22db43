"""Kotlin's declarations as Kotlin writes them. The results are raw text."""

import re
from typing import Final

from classfile.format.kotlin import model as m
from classfile.listing.quoting import literal

_UNSAID: Final = ("public", "final")
_IMPORTED: Final = ("kotlin", "kotlin/collections")
_FUNCTION: Final = re.compile(r"kotlin/Function[0-9]+")
_IDENTIFIER: Final = re.compile(r"(?!\d)\w+|<[^<>]+>")
_EXTENSION: Final = "kotlin/ExtensionFunctionType"
_PARAMETER_NAME: Final = "kotlin/ParameterName"
_SUFFIXES: Final = {"Long": "L", "Float": "f", "UInt": "u", "ULong": "uL"}


class KotlinText:
    """`exact` names packages and expands aliases, so that different types never read the same."""

    def __init__(self, exact: bool) -> None:
        self._exact = exact

    def lines(self, found: m.Declaration) -> list[str]:
        """The declaration, then its accessors and its contract where they say something."""
        lines = [self.declaration(found), *self._contract(found, found.contract)]
        for accessor in found.accessors:
            words = [word for word in accessor.modifiers if word not in found.modifiers]
            words = [word for word in words if word != "custom"]
            if words or accessor.contract or (self._exact and "custom" in accessor.modifiers):
                taken = "" if accessor.parameter is None else self._parameter(accessor.parameter)
                body = f"({taken})" if "custom" in accessor.modifiers else ""
                lines.append("    " + " ".join([*words, accessor.name + body]))
                lines += self._contract(found, accessor.contract)
        return lines

    def declaration(self, found: m.Declaration) -> str:
        kind = found.kind
        words = [self._value(annotation) for annotation in found.annotations]
        if found.context:
            words.append(f"context({self._parameters(found.context)})")
        implied = "abstract" if kind == "interface" else ""
        words += [word for word in found.modifiers if word not in _UNSAID and word != implied]
        variables, bounds = self._type_parameters(found.type_parameters)
        types = [self.type(each) for each in found.types]
        if kind == "constructor":
            return " ".join([*words, f"constructor({self._parameters(found.parameters)})"])
        if kind == "typealias":
            written = f"{_name(found.name)}{variables} = {types[0]}"
            differs = self._exact and self.type(found.types[1]._replace(alias=None)) != types[0]
            return " ".join([*words, kind, written + (f" /* = {types[1]} */" if differs else "")])
        if kind in ("fun", "val", "var"):
            text = "" if found.receiver is None else self._operand(found.receiver) + "."
            text += _name(found.name)
            if kind == "fun":
                text += f"({self._parameters(found.parameters)})"
            if kind != "fun" or types[0] != "Unit":
                text += f": {types[0]}"
            return " ".join([*words, kind, *([variables] if variables else []), text + bounds])
        supertypes = "" if types in ([], ["Any"]) else " : " + ", ".join(types)
        name = found.name.removeprefix(".").replace("/", ".")
        return " ".join([*words, kind, name + variables + supertypes + bounds])

    def type(self, of: m.Type) -> str:
        if of.alias is not None:
            expanded = f" /* = {self.type(of._replace(alias=None))} */" if self._exact else ""
            return self.type(of.alias) + expanded
        if of.upper is not None:
            lower, upper = self.type(of._replace(upper=None)), self.type(of.upper)
            if upper == lower + "?":
                return lower + "!"
            return f"({lower}..{upper})"
        function = self._function_type(of)
        shown = [each for each in of.annotations if not (function and each.text == _EXTENSION)]
        words = [self._value(each) for each in shown]
        words += [word for word in of.modifiers if word not in ("nullable", "non-null")]
        text = " ".join([*words, function or self._named_type(of)])
        if "nullable" in of.modifiers:
            text = f"({text})?" if function else text + "?"
        return text + " & Any" if "non-null" in of.modifiers else text

    def _named_type(self, of: m.Type) -> str:
        if of.kind == "parameter":
            return of.name
        text = self._class(of.name)
        if of.outer is not None:
            text = f"{self.type(of.outer)}.{of.name.rpartition('.')[2]}"
        arguments = [
            variance if given is None else f"{variance} {self.type(given)}".lstrip()
            for variance, given in of.arguments
        ]
        return f"{text}<{', '.join(arguments)}>" if arguments else text

    def _function_type(self, of: m.Type) -> str:
        """`A.(B) -> C`; or "" for any other type, and for one with a projection."""
        parts = [given for variance, given in of.arguments if given is not None and not variance]
        if not parts or len(parts) < len(of.arguments) or not _FUNCTION.fullmatch(of.name):
            return ""
        result = parts.pop()
        if "suspend" in of.modifiers:  # It is stored as it is called: with a Continuation<Result>.
            arguments = parts.pop().arguments if parts else []
            declared = arguments[0][1] if arguments else None
            if declared is None:
                return ""
            result = declared
        receiver = ""
        if parts and _EXTENSION in [each.text for each in of.annotations]:
            receiver = self._operand(parts.pop(0)) + "."
        return (
            f"{receiver}({', '.join([self._taken(each) for each in parts])}) -> {self.type(result)}"
        )

    def _taken(self, of: m.Type) -> str:
        """A function type's parameter, whose name an annotation keeps."""
        for each in of.annotations:
            if each.text == _PARAMETER_NAME and each.parts:
                others = [other for other in of.annotations if other is not each]
                return f"{each.parts[0][1].text}: {self.type(of._replace(annotations=others))}"
        return self.type(of)

    def _operand(self, of: m.Type) -> str:
        """A type that stands before a dot."""
        text = self.type(of)
        is_function = _FUNCTION.fullmatch(of.name) is not None and "nullable" not in of.modifiers
        return f"({text})" if is_function or "non-null" in of.modifiers else text

    def _class(self, name: str) -> str:
        package, _, simple = name.removeprefix(".").rpartition("/")
        if package and self._exact and package not in _IMPORTED:
            return f"{package.replace('/', '.')}.{simple}"
        return simple

    def _type_parameters(self, variables: list[m.TypeParameter]) -> tuple[str, str]:
        """What stands in angle brackets, and the `where` clause for those with several bounds."""
        shown: list[str] = []
        clauses: list[str] = []
        for each in variables:
            bounds = [f"{each.name} : {self.type(bound)}" for bound in each.bounds]
            words = [*[self._value(value) for value in each.annotations], *each.modifiers]
            shown.append(" ".join([*words, bounds[0] if len(bounds) == 1 else each.name]))
            if len(bounds) > 1:
                clauses += bounds
        return (
            f"<{', '.join(shown)}>" if shown else "",
            f" where {', '.join(clauses)}" if clauses else "",
        )

    def _parameters(self, parameters: list[m.Parameter]) -> str:
        return ", ".join([self._parameter(each) for each in parameters])

    def _parameter(self, each: m.Parameter) -> str:
        text = " ".join([*each.modifiers, f"{_name(each.name)}: {self.type(each.type)}"])
        return text + " = ..." if each.has_default else text

    def _value(self, value: m.Value) -> str:
        kind, text = value.kind, value.text
        parts = [(f"{name} = " if name else "") + self._value(part) for name, part in value.parts]
        if kind == "annotation":
            return f"@{self._class(text)}" + (f"({', '.join(parts)})" if parts else "")
        if kind == "array":
            return f"[{', '.join(parts)}]"
        if kind == "class" or kind == "enum":
            element = text.rstrip("[]")
            depth = (len(text) - len(element)) // 2
            shown = "Array<" * depth + self._class(element) + ">" * depth
            return shown + "::class" if kind == "class" else shown
        if kind == "Char":
            return f"'{literal(chr(int(text) & 0xFFFF))}'"
        return f'"{literal(text)}"' if kind == "String" else text + _SUFFIXES.get(kind, "")

    def _contract(self, found: m.Declaration, effects: list[m.Effect]) -> list[str]:
        names = ["this", *[_name(each.name) for each in found.parameters + found.context]]
        lines: list[str] = []
        for effect in effects:
            arguments = [self._condition(each, names) for each in effect.arguments]
            given = ", ".join([*arguments, effect.invocation] if effect.invocation else arguments)
            text = f"{effect.name}({given})"
            if effect.condition is not None:
                condition = f"({self._condition(effect.condition, names)})"
                if effect.relation == "implies":
                    text = f"{text} implies {condition}"
                elif effect.relation == "implied":
                    text = f"{condition} implies {text}"
                else:
                    text = f"{condition} {effect.relation} {given}"
            lines.append(f"    contract {{ {text} }}")
        return lines

    def _condition(self, test: m.Condition, names: list[str]) -> str:
        text = test.constant
        if test.parameter >= 0:
            text = names[test.parameter] if test.parameter < len(names) else f"#{test.parameter}"
        if test.is_a is not None:
            text += f" {'!is' if test.negated else 'is'} {self.type(test.is_a)}"
        elif test.is_null:
            text += " != null" if test.negated else " == null"
        elif test.negated:
            text = "!" + text
        for joint, others in ((" && ", test.all_of), (" || ", test.any_of)):
            if others:
                parts = [f"({self._condition(other, names)})" for other in others]
                text = joint.join([text, *parts] if text else parts)
        return text


def _name(name: str) -> str:
    return name if _IDENTIFIER.fullmatch(name) else f"`{name}`"
