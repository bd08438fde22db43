"""What kotlinc makes up, as far as the name alone tells."""

from typing import Final

from classfile.explain.name_patterns import meaning

_CLASSES: Final = {
    r"(.+)\$DefaultImpls": "It holds the bodies of the interface {}'s methods as static methods, "
    "for code that does not use the JVM's default methods.",
    r".+\$WhenMappings": "It maps each enum's ordinals to the branches of a `when`, so that the "
    "enum can be reordered.",
    r".+\$EntriesMappings": "It holds the `entries` of enums that were compiled without them.",
    r".+\$\$inlined\$([^$]+)\$.*": "A copy of a class inside the inline function {}, for one call.",
    r".+\$sam\$.+": "It makes a function value into an instance of an interface with one method.",
}
_FIELDS: Final = {
    "INSTANCE": "The one instance of this class.",
    r"\$VALUES": "The enum's entries, which `values()` copies.",
    r"\$ENTRIES": "The list that `entries` gives.",
    r"\$\$delegatedProperties": "The `KProperty` objects that delegated properties pass on.",
    r"\$\$delegate_\d+": "The object to which an interface is delegated with `by`.",
    r"\$EnumSwitchMapping\$\d+": "By an enum's ordinal, the branch that a `when` takes.",
    r"\$stable": "Tells Compose whether instances change without notice.",
    r"this\$\d+": "The instance of the enclosing class.",
    r"\$this_(.+)": "The receiver of {}, which this class captured.",
    r"\$([^$]+)(?:\$inlined.*)?": "The variable {}, which this class captured.",
}
_METHODS: Final = {
    r"(.+)\$default": "A call of {} that leaves out arguments comes here, and gets the defaults.",
    r"(.+)\$suspendImpl": "The body of the open suspend function {}. It is static so that resuming "
    "does not go to an override.",
    r"(.+)\$\$forInline": "The copy of {} that is inlined; it has no state machine of its own.",
    r"access\$(.+)\$jd": "With it, `DefaultImpls` calls the default method {}.",
    r"access\$[gs]et(.+)\$c?p": "With it, another class reaches a private property.",
    r"access\$(.+)": "With it, another class or inlined code calls {}, which it could not reach.",
    r"(.+?)\$lambda[$-]\d.*": "The body of a lambda in {}.",
    r".+\$annotations": "An empty method that carries the annotations of a property or an alias.",
    r"box-impl": "Wraps the underlying value in an instance of the value class.",
    r"unbox-impl": "Takes the underlying value out of an instance of the value class.",
    r"equals-impl0": "Compares two underlying values, without boxing either.",
    r"\$values": "Builds the array of the enum's entries.",
}
_LOCALS: Final = {
    r"\$i\$f\$(.+?)(?:\\.*)?": "No variable, but a mark for debuggers: its range is the body of "
    "the inline function {}.",
    r"\$i\$a\$-(.+?)-.*": "No variable, but a mark for debuggers: its range is the body of a "
    "lambda that was passed to the inline function {}.",
    r"\$completion": "The Continuation parameter, which kotlinc adds to a suspend function: what "
    "to resume with the result.",
    r"\$continuation": "The object that keeps this suspend function's state while it is suspended.",
    r"\$result": "What the function was resumed with: the last call's result, or its failure.",
    r"(?:\$this\$.+|this_)(?:\$iv)+": "The receiver of a function that was inlined here.",
    r"(.+?)(?:(?:\$iv)+|\\\d.*)": "The variable {} of a function that was inlined here.",
    r"\$this\$(.+)": "The receiver: `this` in {}.",
    r"\$this": "`this`, in a static method that holds the body of a member.",
    r"<set-\?>": "The value that a default setter is given.",
}


def of_class(name: str) -> str | None:
    return meaning(_CLASSES, name.rpartition("/")[2])


def of_member(name: str, descriptor: str) -> str | None:
    return meaning(_METHODS if descriptor.startswith("(") else _FIELDS, name)


def of_local(name: str) -> str | None:
    return meaning(_LOCALS, name)
