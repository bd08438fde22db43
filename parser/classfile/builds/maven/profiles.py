"""Which profiles are active."""

import os
import re
from collections.abc import Mapping, Sequence
from typing import Final, NamedTuple
from xml.etree.ElementTree import Element

from classfile.builds.inputs import Inputs
from classfile.builds.maven.expressions import Expander
from classfile.builds.maven.pom import Profile
from classfile.builds.maven.xmlfile import text_of

_JDK_RANGE: Final = re.compile(r"([\[(])([^,\])]*)[\])]?(?:,([^,\])]*)([\])]?))?")


class Circumstances(NamedTuple):
    properties: Mapping[str, str]
    """The user's, over the system's."""
    inputs: Inputs
    chosen: Mapping[str, bool] = {}
    """The profiles that are switched on or off by name."""
    folder: str | None = None
    """The module's folder. A POM from the repository has none."""


def active_profiles(
    profiles: Sequence[Profile], own: Mapping[str, str], now: Circumstances, in_pom: bool = True
) -> list[Profile]:
    """In a POM, those that are active by default give way to any other. `own` is its properties."""
    allowed = [profile for profile in profiles if now.chosen.get(profile.id, True)]
    asked = [
        profile
        for profile in allowed
        if profile.id in now.chosen or _conditions_hold(profile.activation, own, now)
    ]
    if asked and in_pom:
        return asked
    return [profile for profile in allowed if profile in asked or _by_default(profile.activation)]


def _by_default(activation: Element | None) -> bool:
    return activation is not None and (
        (text_of(activation, "activeByDefault") or "").lower() == "true"
    )


def _conditions_hold(
    activation: Element | None, own: Mapping[str, str], now: Circumstances
) -> bool:
    def value_of(name: str) -> str | None:
        if name in ("basedir", "project.basedir"):
            return now.folder
        return own.get(name, now.properties.get(name))

    expand = Expander(value_of)
    verdicts = []
    for condition in () if activation is None else activation:
        terms = {term.tag: expand((term.text or "").strip()) for term in condition}
        if condition.tag == "jdk":
            wanted = expand((condition.text or "").strip())
            verdicts.append(_jdk_fits(wanted, now.properties.get("java.version", "")))
        elif condition.tag == "os":
            verdicts.append(_system_fits(terms, now.properties))
        elif condition.tag == "property":
            verdicts.append(_property_fits(terms, now.properties))
        elif condition.tag == "file":
            verdicts.append(_file_fits(terms, now))
    return bool(verdicts) and all(verdicts)


def _negation(text: str) -> tuple[bool, str]:
    return text.startswith("!"), text.removeprefix("!")


def _jdk_fits(wanted: str, version: str) -> bool:
    bounds = _JDK_RANGE.match(wanted)
    if bounds is None:
        negated, prefix = _negation(wanted)
        return version.startswith(prefix) != negated
    opening, low, high, closing = (part.strip() for part in bounds.groups(""))
    actual = _three_numbers(version)
    if low and actual <= _three_numbers(low):
        return opening == "[" and actual == _three_numbers(low)
    if high and closing and actual >= _three_numbers(high):
        return closing == "]" and actual == _three_numbers(high)
    return True


def _three_numbers(version: str) -> list[int]:
    return [*map(int, re.findall(r"[0-9]{1,9}", version)), 0, 0, 0][:3]


def _system_fits(terms: Mapping[str, str], properties: Mapping[str, str]) -> bool:
    name = properties["os.name"].lower()
    for term, text in terms.items():
        negated, wanted = _negation(text.lower())
        if term == "family":
            is_windows = "windows" in name
            families = {"unix": not is_windows, "dos": is_windows, "winnt": is_windows}
            fits = families.get(wanted, wanted in name)
        else:
            fits = properties.get(f"os.{term}", "").lower() == wanted
        if fits == negated:
            return False
    return bool(terms)


def _property_fits(terms: Mapping[str, str], properties: Mapping[str, str]) -> bool:
    absent, name = _negation(terms.get("name", ""))
    if terms.get("value"):
        negated, value = _negation(terms["value"])
        return (properties.get(name) == value) != negated
    return bool(name) and bool(properties.get(name)) != absent


def _file_fits(terms: Mapping[str, str], now: Circumstances) -> bool:
    path = terms.get("exists") or terms.get("missing")
    if not path:
        return False
    path = os.path.join(now.folder or "", path.replace("\\", "/"))
    return os.path.isabs(path) and now.inputs.exists(path) == bool(terms.get("exists"))
