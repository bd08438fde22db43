"""What a dynamic call site or constant is in effect, for the bootstrap methods that are known."""

import re
from collections.abc import Callable
from typing import Final, NamedTuple

from classfile.explain import java, markdown
from classfile.explain.markdown import code, paragraphs
from classfile.format import constants as c
from classfile.format.descriptors import java_class, java_type, split_method
from classfile.format.model import ClassFile
from classfile.format.pool import ConstantPool

_ARGUMENT: Final = "\x01"
_CONSTANT: Final = "\x02"
_SERIALIZABLE: Final = 1
_MOST_LISTED: Final = 32


class _Site(NamedTuple):
    pool: ConstantPool
    name: str
    parameters: list[str]
    result: str
    arguments: list[int]
    """The pool indices of the bootstrap method's static arguments."""

    def value(self, position: int) -> str:
        index = self.arguments[position] if position < len(self.arguments) else 0
        return java.constant(self.pool, index) or f"#{index}"


def in_effect(cf: ClassFile, index: int) -> str | None:
    """For a Dynamic or InvokeDynamic entry."""
    pool = cf.pool
    entry = pool.dynamic(index)
    if entry is None or entry[0] >= len(cf.bootstrap_methods):
        return None
    row = cf.bootstrap_methods[entry[0]]
    handle = pool.method_handle(row.bootstrap_method_ref)
    if handle is None:
        return None
    parameters, result = split_method(entry[2]) or ([], entry[2])
    site = _Site(pool, entry[1], parameters, result, [a.value for a in row.bootstrap_arguments])
    bootstrap = handle[1]
    known = _KNOWN.get(f"{bootstrap.owner}.{bootstrap.name}")
    verb = "Computed" if pool.tag(index) == c.DYNAMIC else "Linked"
    given = f", given {_listed(site, 0)}" if site.arguments else ""
    by = code(f"{java_class(bootstrap.owner)}.{bootstrap.name}")
    return (known and known(site)) or f"{verb} by {by}{given}."


def _listed(site: _Site, first: int) -> str:
    count = len(site.arguments)
    shown = [code(site.value(at)) for at in range(first, min(count, first + _MOST_LISTED))]
    return ", ".join(shown) + (", …" if count > first + _MOST_LISTED else "")


def _lambda(site: _Site) -> str | None:
    handle = site.pool.method_handle(site.arguments[1]) if len(site.arguments) >= 3 else None
    if handle is None:
        return None
    kind, target = handle
    # The names that javac, ecj, kotlinc, groovyc and scalac give to a lambda's body.
    is_body = re.search(r"^lambda\$|\$lambda[$-]|^\$anonfun\$|^doCall$", target.name)
    what = "A lambda" if is_body else "A method reference"
    action = "runs" if is_body else "calls"
    if kind == c.REF_NEW_INVOKE_SPECIAL:
        what, action = "A constructor reference", "creates a new"
    signature = site.pool.method_type(site.arguments[2]) or ""
    implemented = java.member(site.result[1:-1], site.name, signature)
    body = java.member(target.owner, target.name, target.descriptor)
    captured = ", ".join(code(java.simple_type(each)) for each in site.parameters)
    flags = site.pool.number(site.arguments[3]) if len(site.arguments) > 3 else None
    return paragraphs(
        f"**{what}** that {action} {code(body)}.",
        f"It implements {code(implemented)} and captures {captured or 'nothing'}."
        + (" It is serializable." if isinstance(flags, int) and flags & _SERIALIZABLE else ""),
    )


def _concatenation(site: _Site) -> str | None:
    recipe = site.pool.string(site.arguments[0]) if site.arguments else None
    return None if recipe is None else _recipe(site, recipe)


def _plain_concatenation(site: _Site) -> str:
    return _recipe(site, _ARGUMENT * len(site.parameters))


def _recipe(site: _Site, recipe: str) -> str:
    parts: list[str] = []
    arguments = constants = 0
    for piece in filter(None, re.split(f"([{_ARGUMENT}{_CONSTANT}])", recipe)):
        if piece == _ARGUMENT:
            parts.append(f"arg{arguments}")
            arguments += 1
        elif piece == _CONSTANT:
            constants += 1
            parts.append(site.value(constants))
        else:
            parts.append(java.string_literal(piece))
    types = ", ".join(code(f"{java.simple_type(t)} arg{n}") for n, t in enumerate(site.parameters))
    return paragraphs(
        "**A string concatenation**" + (f" of {types} from the stack:" if types else ":"),
        markdown.java(" + ".join(parts) or '""'),
    )


def _record_method(site: _Site) -> str | None:
    names = site.pool.string(site.arguments[1]) if len(site.arguments) >= 2 else None
    if names is None:
        return None
    components = ", ".join(code(name) for name in names.split(";")[:255] if name)
    return (
        f"**A record's** {code(site.name)}, for {code(site.value(0))}, "
        f"over {components or 'no components'}."
    )


def _switch(site: _Site) -> str:
    return (
        f"**A pattern switch**: it gives the position of the first label that matches, among "
        f"{_listed(site, 0) or 'none'}. Null gives -1, and no match gives {len(site.arguments)}."
    )


def _invocation(site: _Site) -> str | None:
    if not site.arguments:
        return None
    given = f" with {_listed(site, 1)}" if len(site.arguments) > 1 else ""
    return f"**The result of** {code(site.value(0))}{given}."


def _static_field(site: _Site) -> str:
    owner = site.value(0) if site.arguments else java_type(site.result)
    return f"**The value of** {code(f'{owner}.{site.name}')}."


def _variable_handle(site: _Site) -> str:
    return f"**A VarHandle** for the field {code(f'{site.value(0)}.{site.name}')}."


def _groovy_call(site: _Site) -> str | None:
    name = site.pool.string(site.arguments[0]) if site.arguments else None
    return name and f"**A dynamic Groovy** {code(site.name)} of {code(name)}, chosen at run time."


_INVOKE: Final = "java/lang/invoke"
_KNOWN: Final[dict[str, Callable[[_Site], str | None]]] = {
    f"{_INVOKE}/LambdaMetafactory.metafactory": _lambda,
    f"{_INVOKE}/LambdaMetafactory.altMetafactory": _lambda,
    f"{_INVOKE}/StringConcatFactory.makeConcatWithConstants": _concatenation,
    f"{_INVOKE}/StringConcatFactory.makeConcat": _plain_concatenation,
    f"{_INVOKE}/ConstantBootstraps.invoke": _invocation,
    f"{_INVOKE}/ConstantBootstraps.getStaticFinal": _static_field,
    f"{_INVOKE}/ConstantBootstraps.enumConstant": _static_field,
    f"{_INVOKE}/ConstantBootstraps.fieldVarHandle": _variable_handle,
    f"{_INVOKE}/ConstantBootstraps.staticFieldVarHandle": _variable_handle,
    f"{_INVOKE}/ConstantBootstraps.nullConstant": lambda site: "**The value** `null`.",
    f"{_INVOKE}/ConstantBootstraps.primitiveClass": (
        lambda site: f"**The class** {code(java_type(site.name) + '.class')}."
    ),
    "java/lang/runtime/ObjectMethods.bootstrap": _record_method,
    "java/lang/runtime/SwitchBootstraps.typeSwitch": _switch,
    "java/lang/runtime/SwitchBootstraps.enumSwitch": _switch,
    "org/codehaus/groovy/vmplugin/v7/IndyInterface.bootstrap": _groovy_call,
    "org/codehaus/groovy/vmplugin/v8/IndyInterface.bootstrap": _groovy_call,
}
