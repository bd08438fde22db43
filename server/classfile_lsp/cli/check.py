"""`classfile check`: what the JVM would refuse in some classes, or fail on when it runs them."""

import argparse
import contextlib
import sys
from collections.abc import Iterable

from classfile.bulk.check_all import check_all
from classfile.bulk.verdict import Job
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.targets import TargetClass, Unreadable, classpath_for, expand
from classfile_lsp.cli import console, status
from classfile_lsp.cli.options import TARGET_HELP
from classfile_lsp.cli.progress import ProgressBar
from classfile_lsp.cli.reports.report import Report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("targets", nargs="+", metavar="TARGET", help=TARGET_HELP)
    parser.add_argument(
        "--format", choices=("text", "json", "sarif"), default="text", help="default: text"
    )
    parser.add_argument(
        "--fail-on",
        choices=("error", "warning"),
        default="error",
        help="the least severity that gives exit status 1 (default: error)",
    )
    parser.add_argument(
        "--ignore",
        action="append",
        default=[],
        metavar="RULE",
        help="leave out a rule (link/missing-class) or a group (link); may be repeated",
    )
    parser.add_argument(
        "--color",
        choices=("auto", "always", "never"),
        default="auto",
        help="default: on a terminal, unless NO_COLOR is set",
    )
    parser.add_argument("--list-rules", action=_ListRules, nargs=0, help="print the rules and exit")


def run(args: argparse.Namespace) -> int:
    try:
        classpath = classpath_for(args.targets, args.classpath, args.jdk)
        faults = _unknown_rules(args.ignore)
    except SourceError as error:
        faults = [str(error)]
    for fault in faults:
        console.complain(fault)
    if faults:
        return status.TROUBLE
    for problem in ClassPath(None, (), classpath.setting.entries).problems():
        console.complain(f"on the classpath, {problem}")

    report = _report(args)
    _check(expand(args.targets, classpath), Job(classpath, tuple(args.ignore)), args, report)
    report.finish()
    if report.troubles:
        return status.TROUBLE
    failing = ("error", args.fail_on)
    return status.FOUND if any(report.severities[severity] for severity in failing) else status.FINE


def _check(
    targets: Iterable[TargetClass | Unreadable], job: Job, args: argparse.Namespace, report: Report
) -> None:
    total = 0
    # With output in a pipe, a pager may have the terminal.
    if console.is_terminal(sys.stderr) and not console.is_pipe(sys.stdout):
        targets = list(targets)
        total = len(targets)
    progress = ProgressBar(total)
    results = check_all(targets, job, jobs=args.jobs, use_cache=not args.no_cache)
    with contextlib.ExitStack() as cleanup:
        cleanup.callback(progress.erase)
        cleanup.callback(results.close)
        for result in results:
            if isinstance(result, Unreadable):
                progress.erase()
                console.complain(result.message)
                report.troubles.append(result.message)
            else:
                target, findings = result
                if findings:
                    progress.erase()
                report.add(target.display, findings)
            progress.advance()


def _report(args: argparse.Namespace) -> Report:
    if args.format == "json":
        from classfile_lsp.cli.reports.plain_json import JsonReport

        return JsonReport()
    if args.format == "sarif":
        from classfile_lsp.cli.reports.sarif import SarifReport

        return SarifReport()
    from classfile_lsp.cli.reports.text import TextReport

    return TextReport(console.wants_colour(sys.stdout, args.color))


def _unknown_rules(ignore: list[str]) -> list[str]:
    if not ignore:
        return []
    from classfile.checks.catalog import unknown_rules

    return unknown_rules(ignore)


class _ListRules(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from classfile.checks.catalog import RULES

        width = max(map(len, RULES))
        for rule in RULES.values():
            print(f"{rule.id:{width}}  {rule.severity:7}  {rule.summary}")
        parser.exit()
