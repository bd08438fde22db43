from classfile.format.smap import SourceName, parse_smap

KOTLIN = """SMAP
Main.kt
Kotlin
*S Kotlin
*F
+ 1 Main.kt
app/MainKt
+ 2 Lists.kt
lib/ListsKt
*L
1#1,20:1
7#2,3:21
*E
*S KotlinDebug
*F
+ 1 Main.kt
app/MainKt
*L
12#1:21,3
*E
"""


def test_inlined_lines_lead_to_their_source_and_their_call_site():
    smap = parse_smap(KOTLIN)
    assert smap.default.source_line(5) == (SourceName("Main.kt", "app/MainKt"), 5)
    assert smap.default.source_line(23) == (SourceName("Lists.kt", "lib/ListsKt"), 9)
    assert smap.default.source_line(24) is None
    assert smap.strata["KotlinDebug"].source_line(23)[1] == 12
    assert smap.default.class_lines("Lists.kt", 8) == [22]


def test_line_ends_and_malformed_lines_make_no_difference():
    rough = KOTLIN.replace("*L\n", "*L\nnonsense\n5#9:1\n").replace("\n", "\r\n")
    assert parse_smap(rough) == parse_smap(KOTLIN)


def test_other_text_is_no_source_map():
    assert parse_smap("debugger notes\n\n\n") is None
