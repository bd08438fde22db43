"""Every rule, and the names by which a user can ignore some."""

from collections.abc import Iterable
from typing import Final

from classfile.checks.format import rules as format_rules
from classfile.checks.jars import rules as jar_rules
from classfile.checks.linkage import rules as linkage_rules
from classfile.checks.rules import Rule
from classfile.checks.verifier import rules as verifier_rules

GROUPS: Final = {
    "format": "The class file by itself, and its records of other classes (JVMS 4.1 to 4.8).",
    "verify": "The code of each method (JVMS 4.9, 4.10).",
    "link": "The class beside the classes that it extends and uses (JVMS 5.3, 5.4).",
    "jar": "Archives and the classpath, as the launcher and the class loaders read them.",
}

RULES: Final[dict[str, Rule]] = {
    value.id: value
    for module in (format_rules, verifier_rules, linkage_rules, jar_rules)
    for value in vars(module).values()
    if isinstance(value, Rule)
}
"""By id, in the order of their declarations."""


def group_of(rule_id: str) -> str:
    return rule_id.partition("/")[0]


def ignored_names(ignore: Iterable[str]) -> list[str]:
    """Rule ids and groups. Commas may join several, and `link/*` or `link/` is `link`."""
    names = [name.strip() for text in ignore for name in text.split(",")]
    return [name.removesuffix("/*").removesuffix("/") for name in names if name]


def unknown_rules(ignore: Iterable[str]) -> list[str]:
    """A message for each name that is neither a rule nor a group."""
    return [
        f"unknown rule '{name}'; {_advice(name)}"
        for name in ignored_names(ignore)
        if name not in RULES and name not in GROUPS
    ]


def _advice(name: str) -> str:
    from difflib import get_close_matches

    close = [rule_id for rule_id in RULES if rule_id.partition("/")[2] == name]
    close += get_close_matches(name, [*GROUPS, *RULES], 1, 0.75)
    if close:
        return f"did you mean '{close[0]}'?"
    return f"the groups are {', '.join(GROUPS)}, and 'classfile check --list-rules' gives the rules"
