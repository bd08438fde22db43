"""What Kotlin's own metadata reader says of some classes, put into the form of our model."""

import json
import os
import re
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from classfile.format.kotlin import model as m
from tools.install_editors import KOTLIN

Node = dict[str, Any]

_SOURCE = Path(__file__).with_name("KotlinReader.java")
_JARS = [KOTLIN / "lib" / name for name in ("kotlin-metadata-jvm.jar", "kotlin-stdlib.jar")]
_KINDS = ["Class", "FileFacade", "SyntheticClass", "MultiFileClassFacade", "MultiFileClassPart"]
_KEYWORDS = {
    "isConst": "const", "isExternal": "external", "isLateinit": "lateinit", "isTailrec": "tailrec",
    "isSuspend": "suspend", "isInner": "inner", "isFunInterface": "fun", "isInline": "inline",
    "isValue": "value", "isInfix": "infix", "isOperator": "operator", "isData": "data",
}  # fmt: skip
_TRAITS = {
    "HasEnumEntries": "has-entries", "isSecondary": "secondary", "HasConstant": "has-constant",
    "HasNonStableParameterNames": "unstable-names", "isDelegated": "delegated",
    "isStatic": "static", "isMovedFromInterfaceCompanion": "field-in-interface",
    "FAKE_OVERRIDE": "inherited", "DELEGATION": "by-delegation", "SYNTHESIZED": "synthesized",
    "MUST_USE": "must-use", "EXPLICITLY_IGNORABLE": "ignorable", "local": "in-a-function",
}  # fmt: skip
_ROLES = {
    "Signature": "method", "GetterSignature": "getter", "SetterSignature": "setter",
    "SyntheticMethodForAnnotations": "annotations", "SyntheticMethodForDelegate": "delegate",
    "FieldSignature": "field",
}  # fmt: skip
_EFFECTS = {
    "RETURNS_CONSTANT": "returns", "CALLS": "callsInPlace", "RETURNS_NOT_NULL": "returnsNotNull",
    "RETURNS_RESULT_OF": "returnsResultOf",
}  # fmt: skip


def read_all(names: Sequence[str], places: Sequence[Path]) -> list[m.Metadata]:
    """One JVM reads them all. Traits come sorted; it does not tell an effect's relation."""
    options = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xshare:auto"]
    command = [
        "java",
        *options,
        "-cp",
        os.pathsep.join(map(str, _JARS)),
        *map(str, [_SOURCE, *places]),
    ]
    done = subprocess.run(
        command, input="\n".join(names).encode(), stdout=subprocess.PIPE, check=True
    )
    return [_metadata(json.loads(line)) for line in done.stdout.splitlines()]


def _metadata(node: Node) -> m.Metadata:
    holder = node.get("KmClass") or node.get("KmPackage") or {}
    own = node.get("KmClass") or node.get("KmLambda", {}).get("Function")
    scope = _scope(holder, {})
    groups = ("Constructors", "Functions", "Properties", "TypeAliases")
    members = [member for group in groups for member in holder.get(group, [])]
    members += [each | {"local": True} for each in holder.get("LocalDelegatedProperties", [])]
    facts = [
        (fact, value)
        for fact, key in {
            "facade": "FacadeClassName", "part": "PartClassNames", "companion": "CompanionObject",
            "nested": "NestedClasses", "entry": "EnumEntries", "subclass": "SealedSubclasses",
            "underlying": "InlineClassUnderlyingPropertyName",
            "copy-of": "AnonymousObjectOriginName", "module": "ModuleName",
        }.items()
        for found in [(node | holder).get(key, [])]
        for value in (found if isinstance(found, list) else [found])
    ]  # fmt: skip
    modes = {
        "HasMethodBodiesInInterface": "default-methods",
        "isCompiledInCompatibilityMode": "default-impls",
    }
    return m.Metadata(
        _KINDS.index(node["node"]) + 1,
        [node["Version"][part] for part in ("Major", "Minor", "Patch")],
        node["Flags"],
        own and _declaration(own, {}),
        [_declaration(member, scope) for member in members],
        sorted(facts + [("compiled-with", word) for word in _words(holder, modes)]),
    )


def _declaration(node: Node, outer: dict[int, str]) -> m.Declaration:
    scope = _scope(node, outer)
    kind = {
        "KmClass": node.get("Kind", "").lower().replace("_", " "),
        "KmConstructor": "constructor",
        "KmFunction": "fun",
        "KmProperty": "var" if "isVar" in node else "val",
        "KmTypeAlias": "typealias",
    }[node["node"]]
    visibility, *modality = _access(node)
    states = {node.get("Kind", ""): True, node.get("ReturnValueStatus", ""): True}
    requirements = [
        "needs {} {Major}.{Minor}.{Patch} or {}".format(
            each["Kind"].partition("_")[0].lower(), each["Level"].lower(), **each["Version"]
        )
        for each in node.get("VersionRequirements", [])
    ]
    results = [node[key] for key in ("ReturnType", "UnderlyingType", "ExpandedType") if key in node]
    context = [_parameter(each, scope) for each in node.get("ContextParameters", [])]
    receivers = [_type(each, scope) for each in node.get("ContextReceiverTypes", [])]
    value = node.get("SetterParameter")
    accessors = {"Getter": None, "Setter": value and _parameter(value, scope)}
    return m.Declaration(
        kind,
        node.get("Name", ""),
        [visibility, *_words(node, {"isExpect": "expect"}), *modality, *_words(node, _KEYWORDS)],
        sorted(_words(node | states, _TRAITS) + requirements),
        [_type_parameter(each, scope) for each in node.get("TypeParameters", [])],
        context or [m.Parameter("_", [], each, False) for each in receivers],
        _optional(node.get("ReceiverParameterType"), scope),
        [_parameter(each, scope) for each in node.get("ValueParameters", [])],
        [_type(each, scope) for each in results + node.get("Supertypes", [])],
        [_accessor(key, node[key], taken) for key, taken in accessors.items() if key in node],
        [_effect(each, scope) for each in node.get("Contract", {}).get("Effects", [])],
        _annotations(node) if kind == "typealias" else [],
        [
            m.JvmMember(role, node[key]["Name"], node[key]["Descriptor"])
            for key, role in _ROLES.items()
            if key in node
        ],
    )


def _scope(node: Node, outer: dict[int, str]) -> dict[int, str]:
    return outer | {each["Id"]: each["Name"] for each in node.get("TypeParameters", [])}


def _words(node: Node, words: dict[str, str]) -> list[str]:
    return [word for key, word in words.items() if key in node]


def _access(node: Node) -> list[str]:
    return [
        node[key].lower().replace("_", "-") for key in ("Visibility", "Modality") if key in node
    ]


def _variance(node: Node) -> str:
    return {"IN": "in", "OUT": "out", "INVARIANT": "", None: "*"}[node.get("Variance")]


def _accessor(key: str, node: Node, value: m.Parameter | None) -> m.Accessor:
    words = {"isNotDefault": "custom", "isExternal": "external", "isInline": "inline"}
    return m.Accessor(key[:3].lower(), _access(node) + _words(node, words), value, [])


def _type_parameter(node: Node, scope: dict[int, str]) -> m.TypeParameter:
    modifiers = _words(node, {"isReified": "reified"}) + _variance(node).split()
    bounds = [_type(each, scope) for each in node.get("UpperBounds", [])]
    return m.TypeParameter(node["Id"], node["Name"], modifiers, bounds, _annotations(node))


def _parameter(node: Node, scope: dict[int, str]) -> m.Parameter:
    words = {"isCrossinline": "crossinline", "isNoinline": "noinline"}
    modifiers = _words(node, words | {"VarargElementType": "vararg"})
    declared = _type(node.get("VarargElementType") or node["Type"], scope)
    return m.Parameter(node["Name"], modifiers, declared, "DeclaresDefaultValue" in node)


def _optional(node: Node | None, scope: dict[int, str]) -> m.Type | None:
    return _type(node, scope) if node else None


def _type(node: Node, scope: dict[int, str]) -> m.Type:
    named = node["Classifier"]
    words = {
        "isNullable": "nullable", "isSuspend": "suspend", "isDefinitelyNonNull": "non-null",
        "isRaw": "raw",
    }  # fmt: skip
    return m.Type(
        named["node"].removeprefix("Type").lower(),
        named.get("Name") or scope.get(named["Id"], f"T#{named['Id']}"),
        [
            (_variance(each), _optional(each.get("Type"), scope))
            for each in node.get("Arguments", [])
        ],
        _words(node, words),
        _annotations(node),
        _optional(node.get("OuterType"), scope),
        _optional(node.get("AbbreviatedType"), scope),
        _optional(node.get("FlexibleTypeUpperBound", {}).get("Type"), scope),
    )


def _annotations(node: Node) -> list[m.Value]:
    return [_value(each) for each in node.get("Annotations", [])]


def _value(node: Node) -> m.Value:
    node = node.get("Annotation", node)
    kind = re.sub("Value$", "", node["node"])
    if kind == "KmAnnotation":
        arguments = [(name, _value(each)) for name, each in node["Arguments"].items()]
        return m.Value("annotation", node["ClassName"], arguments)
    if kind == "Array":
        return m.Value("array", "", [("", _value(each)) for each in node.get("Elements", [])])
    if kind == "Enum":
        return m.Value("enum", f"{node['EnumClassName']}.{node['EnumEntryName']}", [])
    if kind.endswith("KClass"):
        return m.Value("class", node["ClassName"] + "[]" * node.get("ArrayDimensionCount", 0), [])
    value = node.get("Value", False)
    return m.Value(kind, value if isinstance(value, str) else json.dumps(value), [])


def _effect(node: Node, scope: dict[int, str]) -> m.Effect:
    arguments = [_condition(each, scope) for each in node.get("ConstructorArguments", [])]
    condition = _condition(node["Conclusion"], scope) if "Conclusion" in node else None
    return m.Effect(
        _EFFECTS[node["Type"]], arguments, node.get("InvocationKind", ""), condition, ""
    )


def _condition(node: Node, scope: dict[int, str]) -> m.Condition:
    return m.Condition(
        node.get("ParameterIndex", -1),
        node.get("ConstantValue", ""),
        _optional(node.get("isInstanceType"), scope),
        "isNullCheckPredicate" in node,
        "isNegated" in node,
        [_condition(each, scope) for each in node.get("AndArguments", [])],
        [_condition(each, scope) for each in node.get("OrArguments", [])],
    )
