"""How the time of `check` grows with the depth of inheritance."""

import zipfile
from collections.abc import Iterator

from benchmarks.measure import compare
from benchmarks.product import Product
from benchmarks.table import Row, Target
from tests.support.builder import ABSTRACT, FINAL, PROTECTED, PUBLIC, Class, interface

_DEPTH = 10_000
_IN_STEP = Target(15, 15)  # As for the other rows of growth.


def depth_rows(product: Product) -> Iterator[Row]:
    paths = [product.scratch / "deep.jar", product.scratch / "shallow.jar"]
    for title, build in (("classes", class_at), ("interfaces", interface_at)):
        for path, depth in zip(paths, (_DEPTH, _DEPTH // 10), strict=True):
            with zipfile.ZipFile(path, "w") as jar:
                for built in (one for level in range(depth) for one in build(level)):
                    jar.writestr(f"{built.name}.class", bytes(built))
        commands = [product.command("check", "--no-cache", path) for path in paths]
        deep, shallow = compare(commands, product.runs)
        yield Row(f"`check`, {_DEPTH:,} {title} that extend each other", deep, shallow, _IN_STEP)


def class_at(level: int) -> list[Class]:
    """It overrides, and uses what is declared at the top and half way up."""
    name, half = f"p{level % 2}/C{level}", level // 2
    above = f"p{(level - 1) % 2}/C{level - 1}" if level else "java/lang/Object"
    a = Class(name, above, ["java/lang/Runnable"])
    a.constructor()
    a.field(f"f{level}", "I", PROTECTED)
    a.method(f"m{level}", "()V", "return", flags=PROTECTED | FINAL)
    uses = [f"getfield {name}.f{half}:I", f"invokevirtual {name}.m{half}:()V"]
    uses += [f"invokevirtual p{half % 2}/C{half}.m0:()V", "invokestatic p0/C0.take:(Lp0/C0;)V"]
    a.method("run", "()V", *[f"aload_0\n{use}" for use in uses], "return", flags=PUBLIC)
    if not level:
        a.method("take", "(Lp0/C0;)V", "return")
    return [a]


def interface_at(level: int) -> list[Class]:
    """With a class that implements it, and calls a default method from half way up."""
    i = interface(f"I{level}", [f"I{level - 1}"] if level else [])
    i.method("run", "()V", flags=PUBLIC | ABSTRACT)
    i.method(f"m{level}", "()V", "return", flags=PUBLIC)
    a = Class(f"C{level}", implements=[i.name])
    call = f"invokevirtual {a.name}.m{level // 2}:()V"
    a.method("run", "()V", "aload_0", call, "return", flags=PUBLIC)
    return [i, a]
