"""Kotlin's declarations, with every name looked up.

A class is named as in `kotlin/collections/Map.Entry`; a local one has a dot before its JVM name.
Modifiers are Kotlin's words, in the order in which its style guide writes them.
"""

from typing import Final, NamedTuple

# The kinds of class file.
CLASS: Final = 1
FILE: Final = 2
SYNTHETIC: Final = 3
FACADE: Final = 4
PART: Final = 5

NEWEST_VERSION: Final = [2, 4]


class Value(NamedTuple):
    """An annotation, or one of its arguments."""

    kind: str
    """`annotation`, `array`, `class`, `enum`, `String`, or a primitive's name such as `UInt`."""
    text: str
    """The annotation's or the class's name, `a/Colour.RED`, the string, or the number."""
    parts: list[tuple[str, "Value"]]
    """An annotation's arguments by name, or an array's elements with none."""


class Type(NamedTuple):
    kind: str
    """`class`, `alias` or `parameter`. A parameter of an enclosing class is named `T#0`."""
    name: str
    arguments: list[tuple[str, "Type | None"]]
    """Each with `in`, `out` or ""; or `*` and None."""
    modifiers: list[str]
    """Of `nullable`, `suspend`, `non-null` (as in `T & Any`) and `raw`."""
    annotations: list[Value]
    outer: "Type | None"
    alias: "Type | None"
    """How it was written, where that was through a type alias."""
    upper: "Type | None"
    """The upper bound of a type from Java, whose lower bound this one is."""


class TypeParameter(NamedTuple):
    number: int
    name: str
    modifiers: list[str]
    bounds: list[Type]
    annotations: list[Value]


class Parameter(NamedTuple):
    name: str
    modifiers: list[str]
    type: Type
    """For a `vararg`, that of one element."""
    has_default: bool


class Condition(NamedTuple):
    """An expression in a contract. Its own test is joined to the others by && or by ||."""

    parameter: int
    """From 1; 0 for the receiver, and -1 for none."""
    constant: str
    is_a: Type | None
    is_null: bool
    negated: bool
    all_of: list["Condition"]
    any_of: list["Condition"]


class Effect(NamedTuple):
    name: str
    arguments: list[Condition]
    invocation: str
    condition: Condition | None
    relation: str
    """`implies` the condition, is `implied` by it, or the condition `holdsIn` the argument."""


class Accessor(NamedTuple):
    name: str
    """`get` or `set`."""
    modifiers: list[str]
    parameter: Parameter | None
    contract: list[Effect]


class JvmMember(NamedTuple):
    role: str
    """`method`; of a property, `getter`, `setter`, `field`, `annotations` or `delegate`."""
    name: str
    descriptor: str


class Declaration(NamedTuple):
    kind: str
    """Its keyword: `class`, `companion object`, `fun`, `val`, `constructor`, `typealias`…"""
    name: str
    modifiers: list[str]
    traits: list[str]
    """What the compiler notes of it but no keyword says, such as `synthesized` or `delegated`."""
    type_parameters: list[TypeParameter]
    context: list[Parameter]
    receiver: Type | None
    parameters: list[Parameter]
    types: list[Type]
    """The result, a class's supertypes, or what an alias stands for and its expansion."""
    accessors: list[Accessor]
    contract: list[Effect]
    annotations: list[Value]
    """Only a type alias's. The others' stand in the class file's own attributes."""
    jvm: list[JvmMember]


class Metadata(NamedTuple):
    kind: int
    version: list[int]
    flags: int
    own: Declaration | None
    """The class itself, or the function that a lambda's class stands for."""
    members: list[Declaration]
    facts: list[tuple[str, str]]
    """Such as `companion`, `nested`, `entry`, `subclass`, `module`, `facade` and `part`."""
    has_more: bool = False
    """Whether it has fields that are not decoded here: a compiler plugin's, or newer ones."""
    problem: str | None = None
    """Why it has no declarations."""

    def fact(self, name: str) -> list[str]:
        return [value for key, value in self.facts if key == name]
