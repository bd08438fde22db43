"""Write docs/rules.md from the rule table: `python -m tools.rule_docs`."""

from pathlib import Path

from classfile.checks.catalog import GROUPS, RULES, group_of
from classfile.checks.rules import Rule
from classfile.explain.jvms import section_url

PAGE = Path(__file__).resolve().parents[1] / "docs" / "rules.md"

_INTRODUCTION = """\
# Rules

<!-- Generated from the rule table by `python -m tools.rule_docs`. Edit the rules, not this page. -->

Each finding names one of these rules. The last column says what holds in a sound class.

| Severity | Meaning |
|---|---|
| `error` | HotSpot 25 refuses to load or link the class. Nothing else is an error. |
| `warning` | The class breaks the specification but HotSpot lets it pass, or it fails only when an instruction runs. |
| `info` | Worth knowing, or undecidable because a class is missing. A missing class is a `warning` where a classpath was given. |

To leave out a rule or a whole group, use `--ignore link/missing-class` or `--ignore link`, or the
`ignore` setting in an editor.
"""  # noqa: E501


def render() -> str:
    sections = [_INTRODUCTION]
    for group, summary in GROUPS.items():
        rows = "".join(_row(rule) for rule in RULES.values() if group_of(rule.id) == group)
        heading = "| Rule | Severity | The JVM throws | JVMS | What must hold |\n" + "|---" * 5
        sections.append(f"## {group}\n\n{summary}\n\n{heading}|\n{rows}")
    return "\n".join(sections)


def _row(rule: Rule) -> str:
    # Names such as <init> would be taken for HTML.
    summary = rule.summary.replace("|", "\\|").replace("<", "&lt;")
    section = f"[{rule.jvms}]({section_url(rule.jvms)})"
    return f"| `{rule.id}` | {rule.severity} | {rule.jvm_error or ''} | {section} | {summary} |\n"


if __name__ == "__main__":
    PAGE.write_text(render(), encoding="utf-8")
