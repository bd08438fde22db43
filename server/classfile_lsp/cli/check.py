"""`classfile check`: what the JVM would refuse in a program, or fail on when it runs it."""

import argparse
import contextlib
import os
import sys

from classfile.bulk.program import Gate, check_program
from classfile.bulk.verdict import Job
from classfile.classpath.errors import SourceError
from classfile.classpath.targets import Unreadable
from classfile_lsp.cli import console, status
from classfile_lsp.cli.options import TARGET_HELP
from classfile_lsp.cli.programs import Program, programs
from classfile_lsp.cli.progress import ProgressBar
from classfile_lsp.cli.reports.report import Report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=TARGET_HELP)
    parser.add_argument("--list-rules", action=_ListRules, nargs=0, help="print the rules and exit")
    _add_program_options(parser.add_argument_group("how the program is run"))
    _add_gate_options(parser.add_argument_group("which findings count"))
    _add_output_options(parser.add_argument_group("output"))


def _add_program_options(group: "argparse._ArgumentGroup") -> None:
    group.add_argument(
        "--release", type=_release, metavar="N", help="the Java release that it must run on"
    )
    group.add_argument(
        "--module-path",
        "-p",
        action="append",
        metavar="PATH",
        help="its modules, and folders of modules; may be repeated",
    )
    group.add_argument(
        "--add-exports",
        action="append",
        default=[],
        metavar="M/P=TARGET",
        help="as for java: module M exports package P to a module or ALL-UNNAMED; may be repeated",
    )


def _add_gate_options(group: "argparse._ArgumentGroup") -> None:
    group.add_argument(
        "--fail-on",
        choices=("error", "warning"),
        default="error",
        help="the least severity that gives exit status 1 (default: error)",
    )
    group.add_argument(
        "--ignore",
        action="append",
        default=[],
        metavar="RULE",
        help="leave out a rule (link/missing-class) or a group (link); may be repeated",
    )
    group.add_argument(
        "--reachable",
        action="store_true",
        help="also check the code on the classpath that the targets can come to run",
    )
    group.add_argument("--baseline", metavar="FILE", help="leave out the findings that FILE lists")
    group.add_argument(
        "--update-baseline", action="store_true", help="make FILE list the findings of this run"
    )


def _add_output_options(group: "argparse._ArgumentGroup") -> None:
    group.add_argument(
        "--format", choices=("text", "json", "sarif"), default="text", help="default: text"
    )
    group.add_argument(
        "--source-path",
        action="append",
        default=[],
        metavar="PATH",
        help="folders of sources, so that a finding names its source line; may be repeated",
    )
    group.add_argument(
        "--color",
        choices=("auto", "always", "never"),
        default="auto",
        help="default: on a terminal, unless NO_COLOR is set",
    )


def run(args: argparse.Namespace) -> int:
    faults = _unknown_rules(args.ignore)
    try:
        if faults:
            raise SourceError("; ".join(faults))
        gate = _gate(args)
        report = _report(args)
        for program in programs(args, args.targets):
            _vet(program, args, report)
            _check(program, gate, args, report)
        if gate.baseline is not None:
            report.settle(gate.baseline, update=args.update_baseline)
    except SourceError as error:
        console.complain(str(error))
        return status.TROUBLE
    report.finish(len(gate.classes))
    if report.troubles:
        return status.TROUBLE
    fails = any(report.severities[severity] for severity in ("error", args.fail_on))
    return status.FOUND if fails and not args.update_baseline else status.FINE


def _gate(args: argparse.Namespace) -> Gate:
    if not args.baseline:
        if args.update_baseline or args.baseline is not None:
            raise SourceError("the baseline needs a name: --baseline FILE")
        return Gate(args.reachable)
    from classfile.checks.baseline.file import read_baseline

    return Gate(args.reachable, read_baseline(args.baseline, may_be_absent=args.update_baseline))


def _vet(program: Program, args: argparse.Namespace, report: Report) -> None:
    """A question of the user's that has no answer must not pass for a clean result."""
    setting = program.classpath.setting
    if setting.target_release or setting.add_exports:
        from classfile.classpath.releases import setting_problems

        for problem in setting_problems(program.classpath):
            if args.release or args.add_exports:
                report.add_trouble(problem)
            elif program.source_set is None:
                console.complain(problem)


def _check(program: Program, gate: Gate, args: argparse.Namespace, report: Report) -> None:
    progress = ProgressBar()
    # With output in a pipe, a pager may have the terminal.
    shows_progress = console.is_terminal(sys.stderr) and not console.is_pipe(sys.stdout)
    results = check_program(
        program.targets,
        Job(program.classpath, tuple(args.ignore)),
        gate,
        jobs=args.jobs,
        use_cache=not args.no_cache,
        expect=progress.expect if shows_progress else None,
    )
    report.classpath = program.classpath
    with contextlib.ExitStack() as cleanup:
        cleanup.callback(progress.erase)
        cleanup.callback(results.close)
        for result in results:
            if isinstance(result, Unreadable):
                progress.erase()
                report.unreadable += 1
                report.add_trouble(result.message)
            elif result.findings:
                progress.erase()
                report.add(result)
            progress.advance()


def _report(args: argparse.Namespace) -> Report:
    sources = None
    if args.source_path:
        from classfile.sources.source_path import SourcePath

        sources = SourcePath([part for text in args.source_path for part in text.split(os.pathsep)])
    if args.format == "json":
        from classfile_lsp.cli.reports.plain_json import JsonReport

        return JsonReport(sources)
    if args.format == "sarif":
        from classfile_lsp.cli.reports.sarif import SarifReport

        return SarifReport(sources)
    from classfile_lsp.cli.reports.text import TextReport

    return TextReport(sources, console.wants_colour(sys.stdout, args.color))


def _release(text: str) -> int:
    """As javac takes it, or as `1.8`."""
    number = text.removeprefix("1.")
    if not (number.isascii() and number.isdecimal() and 0 < int(number) < 1_000):
        raise argparse.ArgumentTypeError(f"expected a Java release such as 17, found '{text}'")
    return int(number)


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
