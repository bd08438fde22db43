import contextlib
import json
import os
import re
import signal
import subprocess

import pytest

from classfile import __version__
from classfile.checks.catalog import RULES
from tests.support.archives import entries_of, write_classes, write_jar
from tests.support.builder import Class
from tests.support.cli import COMMAND, as_from_a_shell, classfile, environment
from tests.support.hotspot import judge
from tests.support.java import GUAVA, JDK, compile_java


def calling(name, target):
    built = Class(name)
    built.method("m", "()V", f"invokestatic {target}:()V", "return")
    return built


@pytest.fixture
def project(tmp_path):
    """app.jar has a class for each severity, and a sound one."""
    bad = Class("p/Bad")
    bad.method("m", "()I", "fconst_0", "ireturn")
    classes = [bad, "p/Good", calling("p/Stale", "p/Good.gone"), calling("p/User", "q/Gone.m")]
    write_jar(tmp_path / "app.jar", entries_of(*classes))
    return tmp_path


def checked(*arguments, cwd=None):
    """The exit status and the JSON."""
    done = classfile("check", "--format", "json", *arguments, cwd=cwd)
    return done.returncode, json.loads(done.stdout)


def on_a_terminal(*arguments, cwd=None, interrupt_at=None, **env):
    ours, theirs = os.openpty()
    command = [*COMMAND, "check", *arguments]
    output = b""
    streams = {"stdout": theirs, "stderr": theirs, "preexec_fn": as_from_a_shell}
    with subprocess.Popen(command, cwd=cwd, env=environment(**env), **streams) as process:
        os.close(theirs)
        with contextlib.suppress(OSError), open(ours, "rb", buffering=0) as terminal:
            while chunk := terminal.read(4096):
                output += chunk
                if interrupt_at and interrupt_at in output:
                    interrupt_at = None
                    process.send_signal(signal.SIGINT)
    return output.decode()


def test_text(project):
    done = classfile("check", "app.jar", cwd=project)
    assert (done.returncode, done.stderr) == (1, "")
    # The verifier's own words are tested with the verifier.
    assert re.sub(r"(?<=error: ).*(?= \[)|(?<=note: ).*", "...", done.stdout).split("\n") == [
        "app.jar!/p/Bad.class:26: error: ... [verify/bad-operand]",
        "       = in int p.Bad.m()",
        "    26 | 1: ireturn",
        "       = note: ...",
        "    25 | 0: fconst_0",
        "       = VerifyError; JVMS 4.10.1.9; byte 95",
        "",
        "app.jar!/p/Stale.class:30: warning: p.Good (in app.jar) has no method void gone() "
        "[link/no-such-method]",
        "       = in void p.Stale.m()",
        "    30 | 0: invokestatic  #11                 // Method p/Good.gone:()V",
        "       = NoSuchMethodError; JVMS 5.4.3.3; byte 125",
        "",
        "app.jar!/p/User.class:29: info: class q.Gone was not found, and no classpath was given "
        "[link/missing-class]",
        "       = in void p.User.m()",
        "    29 | 0: invokestatic  #10                 // Method q/Gone.m:()V",
        "       = NoClassDefFoundError; JVMS 5.3; byte 117",
        "",
        "app.jar",
        "     1 error   verify/bad-operand",
        "     1 warning link/no-such-method",
        "     1 info    link/missing-class",
        "Checked 4 classes: 1 error, 1 warning, 1 info.",
        "",
    ]


def test_json(project):
    status, report = checked("app.jar!/p/Stale.class", "app.jar!/p/Good.class", cwd=project)
    shown = classfile("show", "app.jar!/p/Stale.class", cwd=project).stdout.split("\n")
    assert (status, list(report)) == (0, ["classes", "findings"])
    assert report["classes"] == 2
    assert report["findings"] == [
        {
            "file": "app.jar!/p/Stale.class",
            "rule": "link/no-such-method",
            "severity": "warning",
            "message": "p.Good (in app.jar) has no method void gone()",
            "jvms": "5.4.3.3",
            "jvm_error": "NoSuchMethodError",
            "offset": bytes(calling("p/Stale", "p/Good.gone")).index(b"\xb8"),
            "line": next(n for n, line in enumerate(shown, 1) if "invokestatic" in line),
        }
    ]


def test_sarif_says_what_json_says(project):
    (project / "app.jar").rename(project / "my app.jar")
    _, report = checked("my app.jar", cwd=project)
    done = classfile("check", "my app.jar", "gone.jar", "--format", "sarif", cwd=project)
    log = json.loads(done.stdout)
    [run] = log["runs"]
    driver = run["tool"]["driver"]
    assert (log["version"], driver["name"], driver["version"]) == (
        "2.1.0",
        "classfile",
        __version__,
    )
    assert [result["level"] for result in run["results"]] == ["error", "warning", "note"]
    for result, finding in zip(run["results"], report["findings"], strict=True):
        place = result["locations"][0]["physicalLocation"]
        assert result["ruleId"] == driver["rules"][result["ruleIndex"]]["id"] == finding["rule"]
        assert result["message"] == {"text": finding["message"]}
        assert place["artifactLocation"] == {"uri": finding["file"].replace(" ", "%20")}
        assert place["region"]["startLine"] == finding["line"]
        assert place["region"]["byteOffset"] == finding["offset"]
    [note] = run["results"][0]["relatedLocations"]
    assert note["physicalLocation"]["region"]["snippet"]["text"].strip() == "0: fconst_0"
    trouble = {"level": "error", "message": {"text": "gone.jar: no such file or folder"}}
    assert run["invocations"] == [
        {"executionSuccessful": False, "toolExecutionNotifications": [trouble]}
    ]


def test_sarif_with_no_findings():
    [run] = json.loads(classfile("check", "java.lang.Object", "--format", "sarif").stdout)["runs"]
    assert (run["results"], run["invocations"][0]["executionSuccessful"]) == ([], True)


@pytest.mark.parametrize(
    ("options", "status", "severities"),
    [
        ("", 1, ["error", "warning", "info"]),
        ("--ignore verify", 0, ["warning", "info"]),
        ("--ignore verify --fail-on warning", 1, ["warning", "info"]),
        ("--ignore verify --ignore link/no-such-method --fail-on warning", 0, ["info"]),
        ("--ignore verify,link/no-such-method --fail-on warning -cp .", 1, ["warning"]),
    ],
)
def test_exit_status(project, options, status, severities):
    found_status, report = checked("app.jar", *options.split(), cwd=project)
    assert (found_status, [row["severity"] for row in report["findings"]]) == (status, severities)


def test_an_unknown_rule_is_a_wrong_call(project):
    done = classfile("check", "app.jar", "--ignore", "link/missing", cwd=project)
    assert (done.returncode, done.stdout) == (2, "")
    assert (
        done.stderr
        == "classfile: unknown rule 'link/missing'; did you mean 'link/missing-class'?\n"
    )


def test_list_rules():
    lines = classfile("check", "--list-rules").stdout.splitlines()
    assert [line.split()[0] for line in lines] == list(RULES)


def test_an_unreadable_target_costs_only_itself(project):
    (project / "cut.jar").write_bytes((project / "app.jar").read_bytes()[:200])
    done = classfile("check", "cut.jar", "app.jar", "--format", "json", cwd=project)
    assert (done.returncode, json.loads(done.stdout)["classes"]) == (2, 4)
    assert re.fullmatch(r"classfile: cut\.jar: .*\n", done.stderr)


def test_a_bad_classpath_entry_is_named_and_the_rest_is_used(project):
    options = ("p.Good", "-cp", f"gone.jar{os.pathsep}app.jar")
    status, report = checked(*options, cwd=project)
    [note] = report["findings"]
    assert (status, report["classes"], note.pop("message") != "") == (0, 1, True)
    assert note == {
        "file": "gone.jar",
        "rule": "jar/absent-entry",
        "severity": "info",
        "jvms": "5.3.2",
        "jvm_error": None,
        "offset": 0,
        "line": 1,
    }


def test_text_shows_a_missing_class_once_and_json_for_each_class_that_needs_it(tmp_path):
    write_classes(tmp_path, *[calling(name, "Gone.m") for name in "ABC"])
    text = classfile("check", tmp_path).stdout
    assert text.count("[link/missing-class]") == 1
    assert text.endswith("3 info (2 not shown: each repeats a missing class named above).\n")
    assert len(checked(tmp_path)[1]["findings"]) == 3


def test_output_does_not_depend_on_the_number_of_jobs_or_on_the_cache(tmp_path):
    names = [f"C{number * 7 % 300}" for number in range(300)]
    jar = write_jar(tmp_path / "app.jar", entries_of(*[calling(n, f"{n}.gone") for n in names]))
    reports = [checked(jar, *options.split()) for options in ("-j1 --no-cache", "-j3", "-j3")]
    assert reports[0] == reports[1] == reports[2]
    assert [row["file"] for row in reports[0][1]["findings"]] == [
        f"{jar}!/{n}.class" for n in names
    ]


@pytest.mark.posix
def test_a_file_name_stays_text_in_every_format(tmp_path):
    (tmp_path / os.fsdecode(b"\x1bc\xff.class")).write_bytes(b"")
    assert classfile("check", ".", cwd=tmp_path).stdout.startswith(r"./\u001bc\udcff.class:")
    assert checked(".", cwd=tmp_path)[1]["findings"][0]["file"] == "./\x1bc\\udcff.class"
    assert '"./%1Bc%FF.class"' in classfile("check", ".", "--format", "sarif", cwd=tmp_path).stdout


@pytest.mark.posix
def test_colour_on_a_terminal_unless_no_color_is_set(project):
    assert "\x1b[1;31merror:\x1b[0m" in on_a_terminal("app.jar", cwd=project)
    assert not re.search("\x1b.[0-9;]*m", on_a_terminal("app.jar", cwd=project, NO_COLOR="1"))
    assert "\x1b[1;31m" in classfile("check", "app.jar", "--color", "always", cwd=project).stdout


@pytest.mark.posix
def test_a_long_run_shows_a_progress_bar_and_ctrl_c_erases_it():
    output = on_a_terminal(JDK, "--no-cache", "--ignore", "format", interrupt_at=b" classes")
    *_, bar, rest = output.split("\r\x1b[K")
    assert re.fullmatch(r"\[=* *\] +\d+/\d{5} classes", bar)
    assert rest == ""


def test_guava_is_sound():
    status, report = checked(GUAVA, "--fail-on", "warning")
    # A note may come of a difference between the JDK that built it and the one at hand.
    assert (status, [row for row in report["findings"] if row["severity"] != "info"]) == (0, [])
    assert report["classes"] > 1500


LIBRARY = """package lib;
public class Lib {
    public static int limit = 1;
    public static int size(int x) { return x; }
    public static void open() {}
    public static class Base {}
    public static class Widget {}
    public static class Extra { public static void use() {} }
    public interface Listener { void changed(); }
}"""
UPGRADED_LIBRARY = """package lib;
public class Lib {
    public static long limit = 1;
    public static long size(int x) { return x; }
    static void open() {}
    public static final class Base {}
    public abstract static class Widget {}
    public interface Listener { void changed(int how); }
}"""
USES = {
    "Field": "{ static void run() { int x = Lib.limit; } }",
    "Method": "{ static void run() { Lib.size(1); } }",
    "Access": "{ static void run() { Lib.open(); } }",
    "Sub": "extends Lib.Base { static void run() {} }",
    "New": "{ static void run() { new Lib.Widget(); } }",
    "Missing": "{ static void run() { Lib.Extra.use(); Lib.Extra.use(); } }",
}


def test_a_dependency_upgrade_that_breaks_an_application(tmp_path):
    source = "import lib.Lib;" + "".join(f"class {name} {body}" for name, body in USES.items())
    old = compile_java({"lib/Lib.java": LIBRARY, "App.java": source})
    new = compile_java({"lib/Lib.java": UPGRADED_LIBRARY})
    app = {f"{name}.class": (old / f"{name}.class").read_bytes() for name in USES}
    write_jar(tmp_path / "app.jar", app)

    def check_with(version):
        entries = {f"lib/{path.name}": path.read_bytes() for path in (version / "lib").iterdir()}
        write_jar(tmp_path / "lib" / "lib.jar", entries)
        return checked("app.jar", "-cp", "lib/*", "--fail-on", "warning", cwd=tmp_path)

    assert check_with(old) == (0, {"classes": 6, "findings": []})
    status, report = check_with(new)
    found = [(row["file"], row["jvm_error"]) for row in report["findings"] if row["jvm_error"]]
    assert status == 1
    assert found == [
        (f"app.jar!/{entry}", judge(data, classpath=[new], run="run").error)
        for entry, data in app.items()
    ]
