import html
import json
import re
import textwrap

import pytest
from hypothesis import given
from hypothesis import strategies as st

from classfile.traces.parsing import parse_frame, parse_traces
from classfile.traces.pasted import decoded
from tests.support.java import JDK


def each_line(prefix):
    return lambda text: "".join(prefix + line for line in text.splitlines(keepends=True))


def broken_at(width):
    def wrapped(frame):
        return "\n".join(textwrap.wrap(frame[0], width, drop_whitespace=False, expand_tabs=False))

    return lambda text: re.sub(r"\tat .*", wrapped, text)


PASTED = {
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "spaces": lambda text: text.expandtabs(4),
    "no indentation": lambda text: text.replace("\t", ""),
    "no-break spaces": lambda text: text.replace("\t", "\xa0 \xa0 ").replace("at ", "at\xa0"),
    "blank lines": lambda text: text.replace("\n", "\n\n"),
    "Logback": lambda text: (
        f"12:00:01.5 [main] ERROR a.b.Job - it failed\n{text}12:00:02 INFO on\n"
    ),
    "Logback's jars": lambda text: re.sub(r"(?m)(\tat .*)$", r"\1 ~[na:na]", text),
    "Logback's elision": lambda text: text.replace(" more", " common frames omitted"),
    "a prefix": each_line("2026-01-02T03:04:05.678Z [stderr] (default task-1) a.b.Job: "),
    "Docker Compose": each_line("web_1  | "),
    "Maven": each_line("[\x1b[1;31mERROR\x1b[m] "),
    "Maven's own frames": lambda text: re.sub(r"(\tat [^(]*)\(", r"\1 (", text),
    "a quotation": each_line("> "),
    "Markdown": lambda text: f"I get this:\n\n```\n{text}```\nWhy?",
    "HTML": html.escape,
    "syslog": lambda text: "host app: " + text.replace("\n", "#012").replace("\t", "#011"),
    "JSON": lambda text: json.dumps({"level": "ERROR", "stack_trace": text, "at": "12:00"}),
    "JSON in lines": lambda text: json.dumps({"error": {"stack": text}}, indent=2),
    "JSON in JSON": lambda text: json.dumps({"log": json.dumps({"exception": text}) + "\n"}),
    "JSON cut off": lambda text: '"stack_trace":' + json.dumps(text)[:-1],
    "JSON's list": lambda text: json.dumps({"stack": text.splitlines()}),
    "Docker's JSON": lambda text: "\n".join(
        json.dumps({"log": line, "stream": "stderr", "time": "2026-01-02T03:04:05Z"})
        for line in text.splitlines(keepends=True)
    ),
    "a narrow terminal": broken_at(33),
}


@pytest.mark.parametrize("form", PASTED)
def test_a_pasted_trace_is_explained_as_the_plain_one(explain, failing, form):
    for scene in ("wrapped", "woven", "noConstructor", "noClass", "initializer", "nullResult"):
        trace = failing.traces(JDK)[scene]
        pasted = explain(PASTED[form](trace))
        assert [row._replace(text=row.text.replace(" (", "(")) for row in pasted] == [
            row._replace(text=row.text.replace(" (", "(")) for row in explain(trace)
        ]


@pytest.mark.parametrize("scene", ["wrapped", "noClass", "broken", "nullResult"])
def test_a_trace_on_one_line(explain, failing, scene):
    trace = failing.traces(JDK)[scene]
    places = [(row.kind, row.location, row.line) for row in explain(" ".join(trace.split()))]
    assert places == [(row.kind, row.location, row.line) for row in explain(trace)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(encoding):
    text, is_guessed = decoded("a.BadError: é\n\tat a.Größe.m(G.java:3)".encode(encoding))
    [[thrown]] = parse_traces(text)
    assert is_guessed == (encoding == "cp1252")
    assert (thrown.message, thrown.frames[0].owner) == ("é", "a/Größe")


def test_nuls_and_a_stray_byte_cost_only_themselves():
    log = b"\0" * 1001 + "a.BadError: é\0".encode() + b" \xe9 in a longer message"
    assert decoded(log) == ("a.BadError: é é in a longer message", True)


@pytest.mark.parametrize(
    ("text", "frame"),
    [
        ("at a.B.m(B.java:3)", ("a/B", "m", 3)),
        ("a.B.m(B.java:3)", ("a/B", "m", 3)),
        ("at B.<init>(B.java)", ("B", "<init>", 0)),
        ("at app//a.B$1.m(Unknown Source)", ("a/B$1", "m", 0)),
        ("at java.base/a.B.m(Native Method)", ("a/B", "m", 0)),
        ("at my.loader/my.module@1.0-rc/a.B.lambda$m$0(B.java:3)", ("a/B", "lambda$m$0", 3)),
        ("at deployment.shop.war//a.B.m(B.java:3) [shop.jar:]", ("a/B", "m", 3)),
        ("at a.B.m(java.base@17.0.2/B.java:3)", ("a/B", "m", 3)),
        ("at a.B$$Lambda$14/0x0000000800c01000.run(Unknown Source)", ("a/B$$Lambda$14", "run", 0)),
        ("at a.B$$Lambda$1/531885035.run(Unknown Source)", ("a/B$$Lambda$1", "run", 0)),
        ("at a.BTest.adds two numbers(BTest.kt:3)", ("a/BTest", "adds two numbers", 3)),
        ("at a.B.m(SourceFile:3)", ("a/B", "m", 3)),
        ("at a.B$$Proxy.m(<generated>)", ("a/B$$Proxy", "m", 0)),
        ("look at list.size() here", None),
        ("at a.B.m(int, long)", None),
        ("INFO a.B.m(B.java:3) - started", None),
    ],
)
def test_frames(text, frame):
    found = parse_frame(text)
    assert (found and found[:3]) == frame


def test_an_exception_may_have_any_name_and_frames_may_stand_alone():
    text = """\
        a.Boom: why
            at a.B.m(B.java:1)
        "worker" #2 waiting
            at a.B.n(B.java:2)
            - locked <0x1> (a java.lang.Object)
            at a.B.o(B.java:3)"""
    assert [(each.kind, each.message, len(each.frames)) for [each] in parse_traces(text)] == [
        ("a.Boom", "why", 1),
        ("", "", 2),
    ]


def test_a_trace_written_as_objects():
    def thrown(name, line, **more):
        frames = [{"class": "a.B", "method": "m", "file": "B.java", "line": line}]
        return {"name": name, "message": "why", "extendedStackTrace": frames, **more}

    record = {"message": "it failed", "thrown": thrown("a.Outer", 1, cause=thrown("a.Inner", 2))}
    [trace] = parse_traces(json.dumps(record))
    assert [(each.kind, each.frames[0].line) for each in trace] == [("a.Outer", 1), ("a.Inner", 2)]


@given(st.data())
def test_no_mangling_of_a_trace_makes_it_fail(explain, failing, data):
    traces = failing.traces(JDK)
    words = re.split(r"([\s.:()'/])", traces[data.draw(st.sampled_from(sorted(traces)))][:900])
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, min(len(words), 60) - 1))
        words[at] = data.draw(
            st.sampled_from(["", "[", "9" * 12, "\0", "..", "\ud800", *words[:40]])
        )
    assert all(row.text.isprintable() for row in explain("".join(words)))
