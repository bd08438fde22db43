"""Hover in what kotlinc compiled."""

import pytest

from tests.explain.hovering import hover
from tests.support.builder import Class
from tests.support.kotlin import KOTLIN_STDLIB, kotlin_sample, with_metadata

ADD = "internal fun add(item: T, count: Int = ..., gift: Boolean = ...): List<T?>"
CHECKOUT = "open suspend fun checkout(item: T, tries: Int): String"
SECOND_STATE = "2: after the suspending call in line 41, with `$this` in `L$0`, `item` in `L$1`"


def in_sample(name, place):
    return hover(kotlin_sample() / "shop" / f"{name}.class", place, KOTLIN_STDLIB)


@pytest.mark.parametrize(
    ("name", "place", "declaration"),
    [
        ("Cart", "class shop.‸Cart", "open class shop.Cart<T : Comparable<T>>"),
        ("Cart", " ‸add$shop(", ADD),
        ("Cart", " ‸add$shop$default(", ADD),
        ("Cart", " ‸checkout(T", CHECKOUT),
        ("Cart", " ‸checkout$suspendImpl(", CHECKOUT),
        ("Cart", " ‸access$fetch(", "private suspend fun fetch(item: T): String"),
        ("Cart", " ‸getTotal(", "var total: Int\n    private set(value: Int)"),
        ("Cart", "String ‸note;", "lateinit var note: String"),
        ("Cart", " ‸getHome(", "val home: String!"),
        ("Cart", " ‸pay-", "fun pay(price: Cents, prices: Prices, vararg codes: String)"),
        ("Cart", "int ‸MOST;", "const val MOST: Int"),
        ("Cart", " ‸empty(", "fun empty(): Cart<String>"),
        ("Cart", "shop.‸Cart(java.lang.String);",
         "internal constructor(owner: String?, limit: Int = ...)"),
        ("Cart", "CollectionsKt.‸listOf", "fun <T> listOf(element: T): List<T>"),
        ("Cart", "invokestatic  ‸#…listOf", "fun <T> listOf(element: T): List<T>"),
        ("Cart$Line", " ‸item(", "fun item(): T?"),
        ("Event", "interface shop.‸Event", "sealed interface shop.Event"),
        ("Event$Sold", "class shop.‸Event", "data class shop.Event.Sold : Event"),
        ("Event$DefaultImpls", " ‸describe(", "open fun describe(): String"),
        ("SampleKt", " ‸getShouted(", "context(cart: Cart<String>) val String.shouted: String"),
        ("SampleKt", " ‸twice(",
         "inline fun <reified R> Int.twice(block: Int.(String) -> R): R\n"
         "    contract { callsInPlace(block, AT_LEAST_ONCE) }"),
        ("SampleKt", " ‸later(",
         "fun <T> later(task: (suspend (T & Any) -> Unit)?, into: MutableList<in T>, "
         "from: Array<out T>) where T : CharSequence?, T : Comparable<T>?"),
    ],
)  # fmt: skip
def test_the_declaration(name, place, declaration):
    assert f"```kotlin\n{declaration}\n```" in in_sample(name, place)


@pytest.mark.parametrize(
    ("name", "place", "expected"),
    [
        ("Cart", " ‸add$shop(", "`internal` is public, so its name ends with its module's"),
        ("Cart", " ‸add$shop$default(", "left out: `0x2` for `count`, `0x4` for `gift`."),
        ("Cart", "shop.‸Cart(java.lang.String, int, int", "left out: `0x2` for `limit`."),
        ("Cart", "shop.‸Cart(java.lang.String);", "An overload that kotlinc made"),
        ("Cart", " ‸checkout(T", "adds the last parameter, a **Continuation**"),
        ("Cart", " ‸$completion  ", "The Continuation parameter"),
        ("Cart", " ‸checkout$suspendImpl(", SECOND_STATE),
        ("Cart", "‸tableswitch", SECOND_STATE),
        ("Cart", "‸putfield…label:I", SECOND_STATE),
        ("Cart", "checkout$1.‸L$2", "while the function is suspended: `first` in state 2."),
        ("Cart$checkout$1", "class shop.‸Cart", "**state** of the suspend function `checkout`"),
        ("Cart", "Lazy ‸label$delegate;", "the **delegate** of this property"),
        ("Cart", " ‸Companion;", "The one instance of the **companion object**"),
        ("Cart", " ‸pay-", "its name has a hash of the types"),
        ("Cart", "‸d1=[", f"{ADD}\nfun pay("),
        ("Cents", " ‸box-impl(", "Wraps the underlying value"),
        ("Event$Sold", " ‸component1(", "kotlinc wrote it"),
        ("Size", "Size ‸LARGE;", "An **entry** of the enum class"),
        ("SampleKt", " ‸$i$f$twice  ", "its range is the body of the inline function `twice`"),
        ("SampleKt", " ‸$i$a$-sumOf", "a lambda that was passed to the inline function"),
        ("SampleKt", "class shop.‸SampleKt", "top-level functions and properties"),
        ("SampleKt$WhenMappings", "class shop.‸Sample", "the branches of a `when`"),
    ],
)
def test_what_the_compiler_made(name, place, expected):
    assert expected in in_sample(name, place)


def test_the_standard_library():
    text = hover(f"{KOTLIN_STDLIB}!/kotlin/sequences/SequenceScope.class", " ‸yield(T")
    assert "```kotlin\nabstract suspend fun yield(value: T)\n```" in text


def test_javas_names_are_not_read_as_kotlins():
    a = Class()
    a.method("f$default", "()V", "return")
    assert "defaults" not in hover(bytes(a), " ‸f$default(")


def test_damaged_or_newer_metadata_costs_only_itself():
    a = with_metadata(Class(), b"\x00\x4a\x7f", version=(9, 1, 0))
    a.method("f", "()V", "return")
    text = hover(bytes(a), " ‸f(")
    assert text.startswith("```java\npublic static void A.f()\n```")
    assert "version 9.1, which is newer than this tool knows, and cannot be read: a field" in text
