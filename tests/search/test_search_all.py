import re
import subprocess
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from classfile.classpath.targets import Unreadable, classpath_for, expand
from classfile.search.query import Query, QueryError
from classfile.search.search_all import SearchJob, search_all
from classfile.search.sieve import Sieve, needs_of
from tests.support.archives import write_jar
from tests.support.java import GUAVA, JDK, compile_java
from tests.support.workspace import SOURCES

SHOP = """
package a;
import java.util.*;
@Shop.Route(path = "/orders", codes = {404, 70000}, state = Thread.State.BLOCKED)
public class Shop implements RandomAccess {
    @interface Route { String path() default "/root"; int[] codes(); Thread.State state(); }
    static final String KEY = "api-key";
    List<Locale> locales;
    String greet(String name) { return "Dear " + name + ", port " + 8443 + "\\1mark"; }
    String plain() { return "İstanbul größe 😀\\0end"; }
    Runnable later() { return this::plain; }
    void fail() throws java.io.EOFException { try { plain(); } catch (EmptyStackException e) {} }
    void entry(Map.Entry<?, ?> pair) { int onlyLocal = pair.hashCode(); }
    long numbers(int n) {
        n += 77; n += 3000;
        switch (n) { case 501: case 502: case 504: case 505: n = 8080; }
        switch (n) { case -90000: case 123456: n = 0xCAFEBABE; }
        return (long) (n * 2.5f + 3.14 + 9_000_000_000L + -1);
    }
}"""


def search(text, *targets, **options):
    targets = [str(target) for target in targets]
    classpath = classpath_for(targets, None, str(JDK))
    job = SearchJob(Query(text, **options), classpath)
    return [
        each
        for result in search_all(expand(targets, classpath), job, jobs=1)
        for each in ([result] if isinstance(result, Unreadable) else result.matches)
    ]


def found(text, target, **options):
    """Without descriptors and offsets."""
    lines = [f"{match.spot}: {match.text}" for match in search(text, target, **options)]
    return [re.sub(r"^\w+/|\(\S*(?= @|: )| @\d+(?=: )", "", line) for line in lines]


@pytest.fixture(scope="module")
def shop():
    return compile_java({"a/Shop.java": SHOP}, "-g", "--release", "11")


@pytest.mark.parametrize(
    ("text", "matches"),
    [
        ("api-k", ['Shop.KEY:Ljava/lang/String;: ConstantValue "api-key"']),
        ("Dear", [r'Shop.greet: invokedynamic "Dear " + … + ", port 8443\u0001mark"']),
        ("8443", [r'Shop.greet: invokedynamic "Dear " + … + ", port 8443\u0001mark"']),
        ("größe 😀\0e", [r'Shop.plain: ldc "İstanbul größe 😀\u0000end"']),
        ("/orders", ['Shop: @a.Shop$Route(path = "/orders")']),
        ("/root", ['Shop$Route.path: default "/root"']),
        ("70000", ["Shop: @a.Shop$Route(codes = 70000)"]),
        ("BLOCKED", ["Shop: @a.Shop$Route(state = BLOCKED)"]),
        ("RandomAccess", ["Shop: supertype java.util.RandomAccess"]),
        (
            "java.util.Locale",
            ["Shop.locales:Ljava/util/List;: Signature Ljava/util/List<Ljava/util/Locale;>;"],
        ),
        ("EOF", ["Shop.fail: Exceptions java.io.EOFException"]),
        ("EmptyStack", ["Shop.fail: catches java.util.EmptyStackException"]),
        (
            "Map.Entry",
            [
                "Shop.entry: declared here",
                "Shop.entry: invokeinterface int java.util.Map$Entry.hashCode()",
            ],
        ),
        (
            "Shop#plain",
            [
                "Shop.plain: declared here",
                "Shop.later: invokedynamic String a.Shop.plain()",
                "Shop.fail: invokevirtual String a.Shop.plain()",
            ],
        ),
        ("onlyLocal", ["Shop.entry: LocalVariableTable onlyLocal"]),
        ("77", ["Shop.numbers: iinc 1, 77"]),
        ("3000", ["Shop.numbers: iinc 1, 3000"]),
        ("0x1F90", ["Shop.numbers: sipush 8080"]),
        ("504", ["Shop.numbers: tableswitch, case 504"]),
        ("503", []),
        ("-90000", ["Shop.numbers: lookupswitch, case -90000"]),
        ("0xCAFEBABE", ["Shop.numbers: ldc -889275714"]),
        ("9_000_000_000L", ["Shop.numbers: ldc2_w 9.0E9"]),
        ("2.5", ["Shop.numbers: ldc 2.5f"]),
        ("3.14", ["Shop.numbers: ldc2_w 3.14"]),
        ("808", []),
        ("LineNumberTable", []),
        ("dear", []),
    ],
)
def test_text_and_numbers(shop, text, matches):
    assert found(text, shop) == matches


@pytest.mark.parametrize(
    ("text", "options", "method"),
    [
        ("dEAR", {"ignore_case": True}, "greet"),
        ("istanbul GRÖßE", {"ignore_case": True}, "plain"),
        ("^Dear $", {"regex": True}, "greet"),
        ("(?i)^(nothing|DEAR) .*port", {"regex": True}, "greet"),
        (r"^80\d\d$", {"regex": True}, "numbers"),
        (r"^3\.1\d$", {"regex": True}, "numbers"),
    ],
)
def test_options(shop, text, options, method):
    [match] = found(text, shop, **options)
    assert match.startswith(f"Shop.{method}: ")


def test_each_ldc_that_javap_shows_with_a_text_is_found(tmp_path):
    with zipfile.ZipFile(GUAVA) as guava:
        names = [name for name in guava.namelist() if re.search(r"/(base|net)/.*\.class$", name)]
        jar = write_jar(tmp_path / "part.jar", {name: guava.read(name) for name in names})
    command = [JDK / "bin" / "javap", "-J-XX:TieredStopAtLevel=1", "-c", "-p", "-cp", jar]
    classes = [name.removesuffix(".class") for name in names]
    shown = subprocess.run([*command, *classes], capture_output=True, check=True).stdout.decode(
        errors="replace"
    )
    for text, pattern in [("must", r"ldc.*// String .*must.*"), ("10", r"bipush +10\s*$")]:
        pcs = re.findall(rf"(?m)^ +(\d+): {pattern}", shown)
        ours = [
            match.spot.rpartition("@")[2]
            for match in search(text, jar)
            if match.text.startswith("ldc" if text == "must" else "bipush")
        ]
        assert ours == pcs != []


def test_each_case_of_each_switch_is_found_whatever_its_padding():
    methods = [
        f"int m{pad}{step}(int n) {{ {'n = -n;' * pad} switch (n) {{ "
        f"case {key}: case {key + step}: case {key + 2 * step}: return 0; }} return 1; }}"
        for pad, key in enumerate((1000, 2000, 3000, 4000))
        for step in (1, 100)
    ]
    classes = compile_java(f"class Cases {{ {' '.join(methods)} }}")
    for first in (1000, 2000, 3000, 4000):
        assert [each.text.partition(",")[0] for each in search(str(first), classes)] == [
            "tableswitch",
            "lookupswitch",
        ]
        assert [len(search(str(first + more), classes)) for more in (2, 3, 200)] == [1, 0, 1]


_ATOMS = [
    "a",
    "b",
    "B",
    ".",
    r"\.",
    "/",
    "[ab]",
    "[^a]",
    "[]|(]",
    r"\d",
    r"\x61",
    "^",
    "$",
    "\u017f",
]
_PATTERNS = st.recursive(
    st.sampled_from(_ATOMS),
    lambda inner: st.one_of(
        st.lists(inner, min_size=2, max_size=4).map("".join),
        st.lists(inner, min_size=2, max_size=3).map("|".join),
        st.tuples(inner, st.sampled_from(["?", "*", "+", "{0,2}", "{2}", "+?", "{"])).map("".join),
        st.tuples(st.sampled_from(["(", "(?:", "(?!", "(?=", "(?i:"]), inner).map(
            lambda parts: "".join(parts) + ")"
        ),
    ),
    max_leaves=8,
)


@settings(max_examples=400)
@given(_PATTERNS, st.lists(st.text("abAB./1{s\u017f", max_size=5), min_size=20), st.booleans())
def test_the_sieve_never_stops_what_matches(source, texts, ignore_case):
    try:
        pattern = re.compile(source, re.IGNORECASE if ignore_case else 0)
    except re.error:
        return
    sieve = Sieve(needs_of(pattern), ignore_case)
    assert [
        text for text in texts if pattern.search(text) and not sieve.passes(text.encode())
    ] == []


def test_the_sieve_stops_what_lacks_a_plain_part():
    sieve = Sieve(needs_of(re.compile(r"^jdk\.(tls|http)\w+s?")), ignore_case=False)
    assert [sieve.passes(data) for data in (b"jdk http", b"jdk", b"tls")] == [True, False, False]


@pytest.mark.parametrize(
    ("name", "users"),
    [
        (
            "lib.Base#draw()",
            ["Circle.draw", "Main.paint", "Main.paint", "Main.bound", "Main.lambda", "Base.draw"],
        ),
        ("lib/Base.draw:(I)V", ["Main.paint"]),
        ("Base.draw(int)", ["Main.paint"]),
        ("Circle#draw", ["Main.paint"]),
        ("lib.Base#count", ["Main.paint", "Base.draw", "Base.draw"]),
        ("lib.Base#<init>", ["Circle.<init>", "Square.<init>"]),
        ("lib.Base::new", ["Circle.<init>", "Square.<init>"]),
        ("Base#𐐀größe", ["Main.ünï𐐀"]),
        ("Thread.State#NEW", ["Main"]),
        ("lib.Solid", ["Circle", "Main.flat", "Main.flat"]),
        ("ib.Solid", []),
    ],
)
def test_uses(name, users):
    matches = found(name, compile_java(SOURCES), uses=True)
    assert [re.match(r"[^:$]*", match)[0] for match in matches] == users


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ({"text": ""}, "is empty"),
        ({"text": "a(", "regex": True}, "not a regular expression: missing \\)"),
        ({"text": "two words", "uses": True}, "not a class or member"),
    ],
)
def test_a_wrong_query(shop, query, cause):
    with pytest.raises(QueryError, match=cause):
        search(query.pop("text"), shop, **query)


def test_a_long_text_is_cut_around_the_match():
    long = compile_java(f'class L {{ String s = "{"a" * 900}needle{"b" * 900}"; }}')
    [match] = search("needle", long)
    assert "aneedleb" in match.text
    assert len(match.text) < 200


def test_a_damaged_class_is_searched_as_far_as_it_goes(shop, tmp_path):
    data = (shop / "a" / "Shop.class").read_bytes()
    (tmp_path / "Cut.class").write_bytes(data[: len(data) * 9 // 10])
    match, trouble = search("api-key", tmp_path / "Cut.class")
    assert match.text == 'ConstantValue "api-key"'
    assert "not searched to its end: the file is truncated" in trouble.message


@given(st.data())
def test_no_damage_makes_it_fail(shop, tmp_path_factory, data):
    damaged = bytearray((shop / "a" / "Shop.class").read_bytes())
    for _ in range(3):
        damaged[data.draw(st.integers(10, len(damaged) - 1))] = data.draw(st.integers(0, 255))
    path = tmp_path_factory.getbasetemp() / "Damaged.class"
    path.write_bytes(damaged)
    results = search(".", path, regex=True) + search("a.Shop#plain", path, uses=True)
    assert [each for each in results if "internal error" in str(each)] == []
