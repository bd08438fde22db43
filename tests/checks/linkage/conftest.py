import pytest

from tests.support.builder import (
    ABSTRACT,
    FINAL,
    PRIVATE,
    PROTECTED,
    PUBLIC,
    STATIC,
    VARARGS,
    Class,
    interface,
)

FLAGS = {
    "open": PUBLIC,
    "guarded": PROTECTED,
    "local": 0,
    "hidden": PRIVATE,
    "shared": PUBLIC | STATIC,
    "sharedGuarded": PROTECTED | STATIC,
    "sharedHidden": PRIVATE | STATIC,
    "fixed": PUBLIC | FINAL,
    "sharedFixed": PUBLIC | STATIC | FINAL,
}


@pytest.fixture(scope="session")
def library():
    """p.B has an int field and a void method for each of FLAGS. The others stand around it."""
    b = Class("p/B")
    b.constructor()
    call = "invokespecial java/lang/Object.<init>:()V"
    b.method("<init>", "(I)V", "aload_0", call, "return", flags=PROTECTED)
    for name, flags in FLAGS.items():
        b.field(name, "I", flags)
        b.method(name, "()V", "return", flags=flags)
    b.method("notVarargs", "(I)V", "return", flags=PUBLIC | STATIC | VARARGS)
    b.method("take", "(LGone;)V", "return")

    child = Class("p/Child", "p/B", ["p/I"])
    child.constructor()
    child.method("todo", "()V", "return", flags=PUBLIC)

    partial = Class("p/Partial", "p/B", flags=PUBLIC | ABSTRACT)
    partial.constructor()
    partial.method("todo", "()V", flags=PUBLIC | ABSTRACT)

    i = interface("p/I")
    i.field("constant", "I", PUBLIC | STATIC | FINAL)
    i.method("todo", "()V", flags=PUBLIC | ABSTRACT)
    i.method("given", "()V", "return", flags=PUBLIC)
    i.method("helper", "()V", "return")

    secret = Class("p/Secret", flags=0)
    secret.constructor()
    return [b, child, partial, i, interface("p/J", ["p/I"]), secret]
