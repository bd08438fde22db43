"""Every opcode (JVMS 6.5): its operands, its effect on the stack, and what it does.

A stack effect reads `popped -> pushed`, with the top of the stack last. Each value is `name:type`.
A type is a field descriptor, `A` for any reference, `[` for any array, or `?` where it depends on
the operand or on the values.
"""

from typing import Final

# The forms of operand.
NO_OPERAND: Final = 0
BYTE_VALUE: Final = 1
SHORT_VALUE: Final = 2
POOL_BYTE: Final = 3
POOL: Final = 4
LOCAL: Final = 5
INCREMENT: Final = 6
BRANCH: Final = 7
WIDE_BRANCH: Final = 8
TABLE_SWITCH: Final = 9
LOOKUP_SWITCH: Final = 10
INTERFACE_CALL: Final = 11
DYNAMIC_CALL: Final = 12
ARRAY_TYPE: Final = 13
DIMENSIONS: Final = 14
WIDE_PREFIX: Final = 15
UNDEFINED: Final = 16

FORM_LENGTHS: Final = bytes([1, 2, 3, 2, 3, 2, 3, 3, 5, 0, 0, 5, 5, 2, 4, 0, 1])
"""By form, the instruction's length; 0 where it varies."""
POOL_FORMS: Final = (POOL_BYTE, POOL, INTERFACE_CALL, DYNAMIC_CALL, DIMENSIONS)

ARRAY_TYPES: Final = {4: "Z", 5: "C", 6: "F", 7: "D", 8: "B", 9: "S", 10: "I", 11: "J"}
"""newarray's operand, and the descriptor of the element type."""


class Opcode:
    __slots__ = (
        "code", "falls_through", "form", "length", "name", "pops", "pushes", "slot", "summary",
        "throws", "uses_pool",
    )  # fmt: skip

    def __init__(self, code: int, name: str, form: int, effect: str, summary: str) -> None:
        self.code = code
        self.name = name
        self.form = form
        self.length: int = FORM_LENGTHS[form]
        self.uses_pool: bool = form in POOL_FORMS
        popped, _, pushed = effect.partition("->")
        self.pops: list[tuple[str, str]] = _values(popped)
        self.pushes: list[tuple[str, str]] = _values(pushed)
        self.summary = summary
        self.throws: list[tuple[str, str]] = []
        """Each exception that running it can raise, and when. Linking a constant can add more."""
        self.slot = -1
        """The local that the name itself gives, as in aload_0."""
        self.falls_through: bool = not name.endswith(
            ("return", "switch", "goto", "goto_w", "athrow", "ret")
        )


def _values(text: str) -> list[tuple[str, str]]:
    return [(value.partition(":")[0], value.partition(":")[2]) for value in text.split()]


OPCODES: Final[list[Opcode]] = []
"""By code, all 256. Those that a class may not hold have the form UNDEFINED."""


def _add(name: str, effect: str, summary: str, form: int = NO_OPERAND) -> None:
    OPCODES.append(Opcode(len(OPCODES), name, form, effect, summary))


_NUMBERS: Final = (("i", "I", "int"), ("l", "J", "long"), ("f", "F", "float"), ("d", "D", "double"))
_VALUES: Final = (*_NUMBERS, ("a", "A", "reference"))
_ELEMENTS: Final = (
    *((prefix, f"[{code}", code, word) for prefix, code, word in _NUMBERS),
    ("a", "[Ljava/lang/Object;", "A", "reference"),
    ("b", "[B", "I", "byte or boolean"),
    ("c", "[C", "I", "char"),
    ("s", "[S", "I", "short"),
)
_COMPARISONS: Final = (
    ("eq", "equal to"),
    ("ne", "not equal to"),
    ("lt", "less than"),
    ("ge", "greater than or equal to"),
    ("gt", "greater than"),
    ("le", "less than or equal to"),
)


def _constants() -> None:
    _add("nop", "", "Does nothing.")
    _add("aconst_null", "-> null:A", "Pushes null.")
    _add("iconst_m1", "-> value:I", "Pushes the int -1.")
    for (prefix, code, word), count in zip(_NUMBERS, (6, 2, 3, 2), strict=True):
        for value in range(count):
            _add(f"{prefix}const_{value}", f"-> value:{code}", f"Pushes the {word} {value}.")
    _add("bipush", "-> value:I", "Pushes its one-byte operand as an int.", BYTE_VALUE)
    _add("sipush", "-> value:I", "Pushes its two-byte operand as an int.", SHORT_VALUE)
    _add("ldc", "-> value:?", "Pushes a constant from the first 255 of the pool.", POOL_BYTE)
    _add("ldc_w", "-> value:?", "Pushes a constant from anywhere in the pool.", POOL)
    _add("ldc2_w", "-> value:?", "Pushes a long or double constant from the pool.", POOL)


def _locals(verb: str, effect: str, summary: str) -> None:
    for prefix, code, word in _VALUES:
        _add(prefix + verb, effect.format(code), summary.format(word, "a local"), LOCAL)
    for prefix, code, word in _VALUES:
        for slot in range(4):
            local = f"local {slot}"
            _add(f"{prefix}{verb}_{slot}", effect.format(code), summary.format(word, local))
            OPCODES[-1].slot = slot


def _loads_and_stores() -> None:
    _locals("load", "-> value:{}", "Pushes the {} that is in {}.")
    for prefix, array, code, word in _ELEMENTS:
        effect = f"array:{array} index:I -> element:{code}"
        _add(f"{prefix}aload", effect, f"Pushes one element of an array of {word}.")
    _locals("store", "value:{} ->", "Pops the {} on top of the stack into {}.")
    for prefix, array, code, word in _ELEMENTS:
        effect = f"array:{array} index:I value:{code} ->"
        _add(f"{prefix}astore", effect, f"Sets one element of an array of {word}.")


def _stack() -> None:
    halves = " A long or double counts as two."
    _add("pop", "a:? ->", "Drops the top value, which is no long or double.")
    _add("pop2", "a:? b:? ->", "Drops the top two values." + halves)
    _add("dup", "a:? -> a:? a:?", "Copies the top value, which is no long or double.")
    _add("dup_x1", "a:? b:? -> b:? a:? b:?", "Copies the top value to beneath the second.")
    effect = "a:? b:? c:? -> c:? a:? b:? c:?"
    _add("dup_x2", effect, "Copies the top value to beneath the next two." + halves)
    _add("dup2", "a:? b:? -> a:? b:? a:? b:?", "Copies the top two values." + halves)
    effect = "a:? b:? c:? -> b:? c:? a:? b:? c:?"
    _add("dup2_x1", effect, "Copies the top two values to beneath the third." + halves)
    effect = "a:? b:? c:? d:? -> c:? d:? a:? b:? c:? d:?"
    _add("dup2_x2", effect, "Copies the top two values to beneath the next two." + halves)
    _add("swap", "a:? b:? -> b:? a:?", "Exchanges the top two values; neither is long or double.")


def _arithmetic() -> None:
    for verb, sign in (("add", "+"), ("sub", "-"), ("mul", "*"), ("div", "/"), ("rem", "%")):
        for prefix, code, word in _NUMBERS:
            summary = f"Computes a {sign} b on {word}s."
            _add(prefix + verb, f"a:{code} b:{code} -> result:{code}", summary)
    for prefix, code, word in _NUMBERS:
        _add(f"{prefix}neg", f"a:{code} -> result:{code}", f"Negates the {word} a.")
    for verb, sign in (("shl", "<<"), ("shr", ">>"), ("ushr", ">>>")):
        for (prefix, code, word), bits in zip(_NUMBERS[:2], (5, 6), strict=True):
            summary = f"Computes a {sign} b on the {word} a, using the low {bits} bits of b."
            _add(prefix + verb, f"a:{code} b:I -> result:{code}", summary)
    for verb, sign in (("and", "&"), ("or", "|"), ("xor", "^")):
        for prefix, code, word in _NUMBERS[:2]:
            effect = f"a:{code} b:{code} -> result:{code}"
            _add(prefix + verb, effect, f"Computes a {sign} b on {word}s.")
    _add("iinc", "", "Adds a constant to the int in a local.", INCREMENT)


def _conversions() -> None:
    for prefix, code, word in _NUMBERS:
        for to_prefix, to_code, to_word in _NUMBERS:
            if to_code != code:
                effect = f"value:{code} -> result:{to_code}"
                _add(f"{prefix}2{to_prefix}", effect, f"Converts from {word} to {to_word}.")
    for word in ("byte", "char", "short"):
        summary = f"Narrows an int to a {word}, which stays an int on the stack."
        _add(f"i2{word[0]}", "value:I -> result:I", summary)


def _comparisons() -> None:
    order = "Pushes -1, 0 or 1 as the {} a is less than, equal to or greater than b."
    _add("lcmp", "a:J b:J -> result:I", order.format("long"))
    for prefix, code, word in _NUMBERS[2:]:
        for suffix, unordered in (("l", -1), ("g", 1)):
            summary = f"{order.format(word)} NaN gives {unordered}."
            _add(f"{prefix}cmp{suffix}", f"a:{code} b:{code} -> result:I", summary)
    for suffix, relation in _COMPARISONS:
        _add(f"if{suffix}", "value:I ->", f"Jumps if the int is {relation} 0.", BRANCH)
    for suffix, relation in _COMPARISONS:
        _add(f"if_icmp{suffix}", "a:I b:I ->", f"Jumps if the int a is {relation} b.", BRANCH)
    _add("if_acmpeq", "a:A b:A ->", "Jumps if a and b are the same reference.", BRANCH)
    _add("if_acmpne", "a:A b:A ->", "Jumps if a and b are different references.", BRANCH)


def _control() -> None:
    _add("goto", "", "Jumps.", BRANCH)
    summary = "Calls a subroutine: pushes the next instruction's address and jumps."
    _add("jsr", "-> address:?", summary + " Not allowed from version 51 on.", BRANCH)
    _add("ret", "", "Returns from a subroutine, to the address in a local.", LOCAL)
    _add("tableswitch", "key:I ->", "Jumps by a table of consecutive keys.", TABLE_SWITCH)
    _add("lookupswitch", "key:I ->", "Jumps by a sorted list of keys.", LOOKUP_SWITCH)
    for prefix, code, word in _VALUES:
        _add(f"{prefix}return", f"value:{code} ->", f"Returns the {word} to the caller.")
    _add("return", "", "Returns from a void method.")


def _references() -> None:
    call = "receiver:A arguments:? -> result:?"
    static_call = "arguments:? -> result:?"
    _add("getstatic", "-> value:?", "Pushes the value of a static field.", POOL)
    _add("putstatic", "value:? ->", "Sets a static field.", POOL)
    _add("getfield", "object:A -> value:?", "Pushes the value of an object's field.", POOL)
    _add("putfield", "object:A value:? ->", "Sets an object's field.", POOL)
    _add("invokevirtual", call, "Calls a method, chosen by the receiver's class.", POOL)
    summary = "Calls a constructor, a private method or a supertype's method, without dispatch."
    _add("invokespecial", call, summary, POOL)
    _add("invokestatic", static_call, "Calls a static method.", POOL)
    summary = "Calls an interface's method, chosen by the receiver's class."
    _add("invokeinterface", call, summary, INTERFACE_CALL)
    summary = "Calls whatever a bootstrap method linked to this place when it first ran."
    _add("invokedynamic", static_call, summary, DYNAMIC_CALL)
    _add("new", "-> object:A", "Allocates an object; a constructor has yet to run on it.", POOL)
    _add("newarray", "length:I -> array:[", "Creates an array of a primitive type.", ARRAY_TYPE)
    _add("anewarray", "length:I -> array:[", "Creates an array of references.", POOL)
    _add("arraylength", "array:[ -> length:I", "Pushes the length of an array.")
    _add("athrow", "exception:Ljava/lang/Throwable; ->", "Throws an exception.")
    summary = "Makes sure that the reference is null or of the given type."
    _add("checkcast", "object:A -> object:A", summary, POOL)
    summary = "Pushes 1 if the reference is not null and of the given type, and otherwise 0."
    _add("instanceof", "object:A -> result:I", summary, POOL)
    _add("monitorenter", "object:A ->", "Locks an object's monitor, waiting if need be.")
    _add("monitorexit", "object:A ->", "Unlocks an object's monitor.")


def _extended() -> None:
    _add("wide", "", "Gives the next instruction two-byte operands.", WIDE_PREFIX)
    summary = "Creates an array of arrays, with one length for each dimension given."
    _add("multianewarray", "lengths:? -> array:[", summary, DIMENSIONS)
    _add("ifnull", "value:A ->", "Jumps if the reference is null.", BRANCH)
    _add("ifnonnull", "value:A ->", "Jumps if the reference is not null.", BRANCH)
    _add("goto_w", "", "Jumps, by a four-byte offset.", WIDE_BRANCH)
    summary = "Calls a subroutine, by a four-byte offset. Not allowed from version 51 on."
    _add("jsr_w", "-> address:?", summary, WIDE_BRANCH)
    reserved = {202: "breakpoint", 254: "impdep1", 255: "impdep2"}
    for code in range(len(OPCODES), 256):
        if code in reserved:
            _add(reserved[code], "", "Kept for a JVM's own use; no class may hold it.", UNDEFINED)
        else:
            _add(f"opcode {code}", "", "Not an instruction.", UNDEFINED)


_constants()
_loads_and_stores()
_stack()
_arithmetic()
_conversions()
_comparisons()
_control()
_references()
_extended()

BY_NAME: Final = {opcode.name: opcode for opcode in OPCODES}


def _throw(names: str, exception: str, when: str) -> None:
    for name in names.split():
        BY_NAME[name].throws.append((exception, when))


def _exceptions() -> None:
    elements = " ".join([f"{prefix}aload {prefix}astore" for prefix, _, _, _ in _ELEMENTS])
    returns = "ireturn lreturn freturn dreturn areturn return"
    creations = "newarray anewarray multianewarray"
    calls = "invokevirtual invokespecial invokeinterface"
    null = "NullPointerException"
    _throw(f"{elements} arraylength", null, "the array is null")
    _throw("getfield putfield monitorenter monitorexit", null, "the object is null")
    _throw(calls, null, "the receiver is null")
    _throw("athrow", null, "the exception is null")
    _throw(elements, "ArrayIndexOutOfBoundsException", "the index is outside the array")
    _throw("aastore", "ArrayStoreException", "the array cannot hold the value's class")
    _throw("idiv ldiv irem lrem", "ArithmeticException", "b is 0")
    _throw(creations, "NegativeArraySizeException", "a length is below 0")
    _throw(f"new {creations}", "OutOfMemoryError", "the heap has no room")
    _throw("checkcast", "ClassCastException", "it is not")
    monitor = "IllegalMonitorStateException"
    _throw("monitorexit", monitor, "this thread does not hold the monitor")
    _throw(f"{returns} athrow", monitor, "the method's locks and unlocks do not match")
    when = "this first use runs the class's initialiser, and that throws"
    _throw("new getstatic putstatic invokestatic", "ExceptionInInitializerError", when)
    _throw(calls, "AbstractMethodError", "the method that is chosen has no body")
    when = "the receiver does not implement the interface, or two default methods fit"
    _throw("invokeinterface", "IncompatibleClassChangeError", when)
    _throw("invokevirtual invokespecial", "IncompatibleClassChangeError", "two default methods fit")
    when = "the method that is chosen is neither public nor private"
    _throw("invokeinterface", "IllegalAccessError", when)
    _throw(f"{calls} invokestatic", "UnsatisfiedLinkError", "a native method's code is not found")
    _throw("invokedynamic", "BootstrapMethodError", "the bootstrap method fails")


_exceptions()
