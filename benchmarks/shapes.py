"""Loadable classes that are large in one way each, for any size up to the format's limit."""

from collections.abc import Callable
from typing import NamedTuple

from tests.support.builder import Class


class Shape(NamedTuple):
    title: str
    limit: int
    build: Callable[[int], Class]


def _pool_entries(count: int) -> Class:
    a = Class()
    while a.pool_count < count - 1:
        a.string(f"s{a.pool_count}")
    return a


def _methods(count: int) -> Class:
    a = Class()
    for number in range(count):  # Overloads, since the pool has no room for so many names.
        a.method(f"m{number // 100}", f"({'I' * (number % 100)})V", "return")
    return a


def _calls(count: int) -> Class:
    a = _methods(count)
    calls = [f"invokestatic A.m{number // 100}:()V" for number in range(count)]
    a.method("run", "()V", *calls, "return")
    return a


def _branches(count: int, version: int = 61) -> Class:
    a = Class(version=version)
    frame = ".same" if version >= 50 else ""
    steps = [f"iload_0\nifeq l{n}\nl{n}:\n{frame}" for n in range(count)]
    a.method("m", "(I)V", *steps, "return")
    return a


def _handlers(count: int, version: int = 61) -> Class:
    """Every handler covers every instruction, and a local keeps changing its type."""
    a = Class(version=version)
    frame = ".same_locals java/lang/Throwable" if version >= 50 else ""
    body = ["iconst_0\nistore_0\nfconst_0\nfstore_0"] * (count // 2)
    handlers = [
        f".catch java/lang/Error from to h{n}\nh{n}:\n{frame}\nathrow" for n in range(count)
    ]
    a.method("m", "()V", "from:", *body, "to: return", *handlers)
    return a


def _locals(count: int, version: int = 61) -> Class:
    """Every local is live at every branch."""
    a = Class(version=version)
    stores = [f"iconst_0\nwide istore {slot}" for slot in range(count)]
    frames = [f".frame {'int ' * count}", *[".same"] * count] if version >= 50 else [""] * count
    branches = [f"iload_0\nifeq l{n}\nl{n}:\n{frames[n]}" for n in range(count)]
    a.method("m", "()V", *stores, *branches, "return", max_locals=count)
    return a


def _broken_calls(count: int) -> Class:
    """Each is a finding, with its line of the listing."""
    a = Class()
    a.method("m", "()V", *[f"invokestatic A.gone{number}:()V" for number in range(count)], "return")
    return a


SHAPES = (
    Shape("pool entries", 65_535, _pool_entries),
    Shape("methods", 65_535, _methods),
    Shape("calls in a method", 21_000, _calls),
    Shape("calls to missing methods", 21_000, _broken_calls),
    Shape("branches", 16_000, _branches),
    Shape("branches, version 49", 16_000, lambda count: _branches(count, 49)),
    Shape("handlers", 10_000, _handlers),
    Shape("handlers, version 49", 10_000, lambda count: _handlers(count, 49)),
    Shape("locals", 7_000, _locals),
    Shape("locals, version 49", 7_000, lambda count: _locals(count, 49)),
)


def linked_class(number: int) -> Class:
    """One of any number of small classes, each of which calls another."""
    a = Class(_linked_name(number))
    a.constructor()
    a.method("m", "()V", f"invokestatic {_linked_name(number // 2)}.m:()V", "return")
    return a


def _linked_name(number: int) -> str:
    return f"p{number // 1000}/C{number}"
