"""Seeded edits of real classes, with HotSpot as the judge."""

import functools
import random
import re
import zipfile

import pytest

from classfile.assembly.draft import Draft
from classfile.format.reader import read_class
from tests.support.assembly import accepted, assembled, hierarchy, result_of, text_of
from tests.support.hotspot import judge
from tests.support.java import GUAVA, JARS, compiled

LIBRARIES = (GUAVA, JARS / "scala-library.jar", JARS / "groovy-all.jar")
HARMLESS = (
    "nop",
    'ldc "text {n}"\npop',
    "ldc {n}L\nlstore 400\nlload 400\npop2",
    "goto over{n}\nover{n}:",
    "iconst_0\nifeq over{n}\nldc 1.5f\nfstore 402\nover{n}:",
    "goto over{n}\ndload 403\nlconst_1\ndup2_x2\naconst_null\nathrow\nover{n}:",
    "iconst_1\ntableswitch {{ 0: zero{n}, default: over{n} }}\nzero{n}:\nnop\nover{n}:",
    "iconst_2\nistore 405\nagain{n}:\niinc 405, -1\niload 405\nifgt again{n}",
    "new java/util/ArrayList\ndup\niconst_0\nifeq made{n}\nmade{n}:\n"
    "invokespecial java/util/ArrayList.<init>:()V\niconst_0\nifeq over{n}\npop\n"
    "getstatic java/lang/System.out:Ljava/io/PrintStream;\nover{n}:\npop",
)
"""Each leaves the stack and the method's own locals as they were."""
ENDING = "aconst_null\nathrow"
FAR = "nop\n" * 33_000


@functools.cache
def branching_classes(jar):
    with zipfile.ZipFile(jar) as archive:
        entries = [e for e in archive.infolist() if 1500 < e.file_size < 6000]
        sample = [archive.read(entry) for entry in random.Random(0).sample(entries, 200)]
    return [data for data in sample if b"StackMapTable" in data]


def subject(seed):
    rng = random.Random(seed)
    jar = LIBRARIES[seed % len(LIBRARIES)]
    while True:
        data = rng.choice(branching_classes(jar))
        if judge(data, classpath=[jar]).error is None:
            return rng, jar, data


def instruction_lines(lines):
    return [n for n, line in enumerate(lines) if re.match(r"    [a-z]", line)]


def with_insertions(rng, text, snippets, count):
    lines = text.split("\n")
    for n in rng.choices(instruction_lines(lines), k=count):
        lines[n] = f"{rng.choice(snippets).format(n=rng.getrandbits(60))}\n{lines[n]}"
    return "\n".join(lines)


def untouched(before, after, old_text, new_text):
    """Whether just the members whose text is the same have the same bytes."""
    old, new = (
        [cf.data[m.offset : m.end] for m in cf.methods] for cf in map(read_class, (before, after))
    )
    texts = zip(*(text.split("\n.method ")[1:] for text in (old_text, new_text)), strict=True)
    return [a == b for a, b in zip(old, new, strict=True)] == [a == b for a, b in texts]


@pytest.mark.parametrize("seed", range(45))
def test_harmless_insertions_verify_and_leave_the_other_methods_alone(seed):
    rng, jar, data = subject(seed)
    text = text_of(data)
    edited = with_insertions(rng, text, HARMLESS, rng.randint(1, 12))
    patched = assembled(edited, into=data)
    accepted(patched, jar)
    assert untouched(data, patched, text, edited)
    assert patched[10:].startswith(data[10 : read_class(data).pool.end])
    accepted(assembled(edited, jar), jar)


@pytest.mark.parametrize("seed", range(45))
def test_an_early_end_leaves_dead_code_that_verifies(seed):
    rng, jar, data = subject(seed)
    edited = with_insertions(rng, text_of(data), [ENDING], 3)
    accepted(assembled(edited, jar, into=data), jar)


@pytest.mark.parametrize("seed", range(30))
def test_after_a_wild_edit_we_say_what_hotspot_says(seed):
    rng, jar, data = subject(seed)
    draft, lines = Draft(read_class(data)), text_of(data).split("\n")
    places = [n for n in instruction_lines(lines) if "switch" not in lines[n]]
    for _ in range(5):
        edited = list(lines)
        first, second = rng.choice(places), rng.choice(places)
        edited[first] = rng.choice(["", f"{lines[first]}\n{lines[first]}", lines[second]])
        text = "\n".join(edited)
        problems = draft.update(text, hierarchy(jar)).problems
        errors = [problem for problem in problems if problem.severity == "error"]
        result = result_of(text, jar, into=data)
        if result.data is None:
            assert errors
        else:
            verdict = judge(result.data, classpath=[jar])
            assert bool(errors) == (verdict.error is not None), (errors, verdict)


PROGRAM = """
public class Sums {
    static long mix(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            Number part = i % 3 == 0 ? (Number) Integer.valueOf(i) : (Number) (i / 2.0);
            try {
                switch (i % 5) {
                    case 0: sum += 100 / (i % 2);
                    case 1: sum += part.longValue(); break;
                    case 4: continue;
                    default: sum ^= ("" + i).hashCode();
                }
            } catch (ArithmeticException e) {
                sum -= 7;
            } finally {
                sum *= 3;
            }
        }
        return sum;
    }
    public static void run() { throw new IllegalStateException("sum " + mix(40)); }
}
"""


@pytest.mark.parametrize("seed", range(12))
def test_harmless_insertions_do_not_change_what_a_program_computes(seed):
    data, rng = compiled(PROGRAM, "-g", "--release", "17").read_bytes(), random.Random(seed)
    expected = judge(data, run="run")
    edited = with_insertions(rng, text_of(data), HARMLESS, 25)
    if seed < 3:
        edited = with_insertions(rng, edited, [FAR], 1)
    assert expected.message.startswith("sum ")
    assert judge(assembled(edited), run="run") == expected
