import inspect
import re

import pytest

from classfile.checks import catalog
from classfile.checks.rules import Rule
from tools import rule_docs


def test_the_rule_reference_is_current():
    assert rule_docs.PAGE.read_text(encoding="utf-8") == rule_docs.render(), (
        "run python -m tools.rule_docs"
    )


def test_no_two_rules_share_an_id():
    modules = [each for each in vars(catalog).values() if inspect.ismodule(each)]
    declared = {rule for m in modules for rule in vars(m).values() if isinstance(rule, Rule)}
    assert declared == set(catalog.RULES.values())


def test_each_rule_is_well_formed():
    for rule in catalog.RULES.values():
        assert re.fullmatch(r"(format|verify|link|jar)/[a-z0-9]+(-[a-z0-9]+)*", rule.id)
        assert rule.jvm_error or rule.severity != "error", rule.id
        assert rule.summary.endswith("."), rule.id


def test_spellings_of_what_to_ignore():
    given = ["link", "verify/*", "format/, link/missing-class", ""]
    assert catalog.ignored_names(given) == ["link", "verify", "format", "link/missing-class"]
    assert catalog.unknown_rules(given) == []


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("link/no-such-methods", "did you mean 'link/no-such-method'?"),
        ("missing-class", "did you mean 'link/missing-class'?"),
        ("lnk", "did you mean 'link'?"),
        (
            "style",
            "the groups are format, verify, link, jar, "
            "and 'classfile check --list-rules' gives the rules",
        ),
    ],
)
def test_an_unknown_rule_is_named_with_advice(name, advice):
    assert catalog.unknown_rules(["link", name]) == [f"unknown rule '{name}'; {advice}"]
