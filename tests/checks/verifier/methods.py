"""One-method classes for the verifier's tests."""

from tests.support.builder import OBJECT, PUBLIC, STATIC, Class

INFERRED, CHECKED = 49, 61
BOTH = [INFERRED, CHECKED]
SUPER_INIT = f"invokespecial {OBJECT}.<init>:()V"


def static(*code, descriptor="()V", version=CHECKED, **options):
    """Lines are parted by `; `. A version 49 class gets none of the frames among them."""
    return method(*code, descriptor=descriptor, version=version, flags=PUBLIC | STATIC, **options)


def constructor(*code, **options):
    return method(*code, name="<init>", **options)


def method(
    *code, name="m", descriptor="()V", version=CHECKED, extends=OBJECT, implements=(), **options
):
    a = Class("A", extends, implements, version=version)
    lines = [line.replace("; ", "\n") if isinstance(line, str) else line for line in code]
    built = a.method(name, descriptor, *lines, **{"flags": PUBLIC} | options)
    if version < 50:
        built.code_attributes.clear()
    return a
