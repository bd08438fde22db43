"""A reference whose error the method catches is a note. HotSpot runs each method too."""

import pytest

from classfile.checks.linkage import rules
from tests.support.builder import Class
from tests.support.check import check, findings_of
from tests.support.hotspot import judge
from tests.support.java import JARS, compile_java

LIBRARY = """
class Old { static int x; static void gone() {} }
class Gone { static void m() {} }
class Quiet implements AutoCloseable { public void close() {} }
"""
NO_METHOD, NO_FIELD, NO_CLASS = "NoSuchMethodError", "NoSuchFieldError", "NoClassDefFoundError"
CASES = {
    "exact": ("try { Old.gone(); } catch (NoSuchMethodError e) {}", None),
    "wider": ("try { Old.x++; } catch (LinkageError e) { return; }", None),
    "widest": ("try { Gone.m(); } catch (Throwable e) { e.toString(); }", None),
    "several": ("try { Gone.m(); } catch (RuntimeException | NoClassDefFoundError e) {}", None),
    "reference": ("try { Runnable r = Old::gone; } catch (NoSuchMethodError e) {}", None),
    "around": ("try { try (Quiet q = new Quiet()) { Old.gone(); } } catch (Error e) {}", None),
    "sometimes": ("try { Old.gone(); } catch (Error e) { if (e == null) throw e; }", None),
    "other": ("try { Old.x++; } catch (NoSuchMethodError e) {}", NO_FIELD),
    "exception": ("try { Gone.m(); } catch (Exception e) {}", NO_CLASS),
    "cleanup": ("try { Old.gone(); } finally { new Quiet(); }", NO_METHOD),
    "resource": ("try (Quiet q = new Quiet()) { Old.gone(); }", NO_METHOD),
    "rethrown": ("try { Old.gone(); } catch (Error e) { e.toString(); throw e; }", NO_METHOD),
    "locked": ("synchronized (Quiet.class) { Old.gone(); }", NO_METHOD),
    "handler": ("try { throw new Error(); } catch (Error e) { Old.gone(); }", NO_METHOD),
    "later": ("try { Gone.m(); } catch (Error e) {} Gone.m();", NO_CLASS),
    "again": ("try { Old.gone(); } catch (Error e) {} Old.gone();", NO_METHOD),
    "outside": ("Runnable r; try { r = () -> Gone.m(); } catch (Error e) { return; } r.run();",
                NO_CLASS),
}  # fmt: skip


def compiled_case(name):
    users = [f"class {n} {{ static void run() {{ {code} }} }}" for n, (code, _) in CASES.items()]
    folder = compile_java({"Cases.java": LIBRARY + "\n".join(users)})
    return folder / f"{name}.class", [Class("Old"), folder / "Quiet.class"]


@pytest.mark.parametrize("name", CASES)
def test_only_an_error_that_escapes_is_a_warning(name):
    subject, others = compiled_case(name)
    findings = findings_of(subject, others, classpath=[subject.parent / "absent"])
    escaping = CASES[name][1]
    assert judge(subject, *others, run="run").error == escaping
    assert findings
    assert {one.jvm_error for one in findings if one.severity != "info"} == {escaping} - {None}
    for found in findings:
        assert found.message.endswith("the method catches that error") == (found.severity == "info")


def test_no_handler_helps_where_the_verifier_needs_the_class(tmp_path):
    source = "class A { static void run() { try { throw new Gone(); } catch (Throwable e) {} } }"
    subject = compile_java({"A.java": source + "class Gone extends Error {}"}) / "A.class"
    [found] = findings_of(subject, classpath=[tmp_path])
    assert (found.severity, found.cause) == ("warning", rules.MISSING_CLASS.id)
    assert "the whole class fails to link" in found.message
    verdict = judge(subject)
    assert (verdict.error, verdict.stage) == (found.jvm_error, "link")


def test_scalas_non_fatal_lets_these_errors_pass():
    extractor = "scala/util/control/NonFatal$"
    a = Class("A", version=49)
    a.method(
        "run",
        "()V",
        "from: invokestatic A.gone:()V",
        "to: return",
        "handler: astore_0",
        f"getstatic {extractor}.MODULE$:L{extractor};",
        "aload_0",
        f"invokevirtual {extractor}.apply:(Ljava/lang/Throwable;)Z",
        "ifne to",
        "aload_0",
        "athrow",
        ".catch java/lang/Throwable from to handler",
    )
    [found] = check(a, rules.NO_SUCH_METHOD, classpath=[JARS / "scala-library.jar"], run="run")
    assert found.severity == "warning"


def test_no_handler_helps_the_launcher(tmp_path):
    source = """class A {
        public static void main(String[] a) { try { new Gone(); } catch (Error e) {} }
        public static void take(Gone gone) {}
    }"""
    subject = compile_java({"A.java": source + "class Gone {}"}) / "A.class"
    [found] = findings_of(subject, classpath=[tmp_path])
    assert (found.severity, found.caught) == ("warning", False)
    assert "when it looks for main" in found.message
