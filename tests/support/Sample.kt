package shop

import kotlin.contracts.ExperimentalContracts
import kotlin.contracts.InvocationKind
import kotlin.contracts.contract

typealias Prices = Map<String, Int?>

@Target(AnnotationTarget.TYPE)
annotation class Tag(
    val text: String, val sizes: IntArray, val size: Size, val of: kotlin.reflect.KClass<*>,
    val ratio: Double, val share: Float, val mask: UInt, val letter: Char, val on: Boolean,
)

enum class Size { SMALL, LARGE }

sealed interface Event {
    fun describe(): String = "event"
    data object Opened : Event
    data class Sold(val item: String, val count: Int = 1) : Event
}

@JvmInline
value class Cents(val amount: Long) {
    operator fun plus(other: Cents) = Cents(amount + other.amount)
}

open class Cart<T : Comparable<T>> @JvmOverloads internal constructor(val owner: String?, limit: Int = 9) {
    var total: Int = 0
        private set
    lateinit var note: String
    val label: String by lazy { "cart" }
    val home = System.getProperty("user.home")
    private var secret = 1

    internal fun add(item: T, count: Int = 1, gift: Boolean = false): List<T?> = listOf(item)
    fun pay(price: Cents, prices: Prices, vararg codes: String) {}

    open suspend fun checkout(item: T, tries: Int): String {
        val first = fetch(item)
        val second = fetch(item)
        return first + second + tries
    }

    private suspend fun fetch(item: T): String = item.toString()

    inner class Line {
        fun item(): T? = if (secret > 0) null else null
    }

    companion object {
        const val MOST = 99
        @JvmStatic fun empty(): Cart<String> = Cart(null)
    }
}

@OptIn(ExperimentalContracts::class)
inline fun <reified R> Int.twice(block: Int.(String) -> R): R {
    contract { callsInPlace(block, InvocationKind.AT_LEAST_ONCE) }
    block("one")
    return block("two")
}

fun sum(values: List<Int>): Int = values.sumOf { it * 2 }

fun name(size: Size) = when (size) { Size.SMALL -> "s"; Size.LARGE -> "l" }

fun <T> later(task: (suspend (T & Any) -> Unit)?, into: MutableList<in T>, from: Array<out T>) where T : CharSequence?, T : Comparable<T>? {}

fun job(): suspend () -> String = { Cart.empty().checkout("a", 1) + "!" }

fun tagged(): @Tag("a\"b", [1, -2], Size.LARGE, Array<String>::class, 1.5, 0.5f, 4000000000u, 'x', true) Int = 0

context(cart: Cart<String>)
val String.shouted: String get() = uppercase()
