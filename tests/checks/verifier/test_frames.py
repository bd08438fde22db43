import pytest

from classfile.checks.verifier.frames import method_frames
from classfile.classpath.classpath import ClassPath
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.jdk import find_jdk
from classfile.format.reader import read_class
from tests.checks.verifier.methods import BOTH, SUPER_INIT, static

HIERARCHY = Hierarchy(ClassPath(find_jdk(), [], None))


def frames_of(a):
    cf = read_class(bytes(a))
    return method_frames(cf, cf.methods[0], HIERARCHY.for_class(cf))


def stacks(a):
    return {pc: frames.after and frames.after.stack for pc, frames in frames_of(a).items()}


@pytest.mark.parametrize("version", BOTH)
def test_the_stack_and_locals_around_each_instruction(version):
    a = static(f"new java/lang/Object; dup; {SUPER_INIT}; lload_0; lstore_3; return",
               descriptor="(J[I)V", version=version)  # fmt: skip
    fresh = "uninitialized java.lang.Object from 0"
    assert stacks(a) == {
        0: [fresh],
        3: [fresh, fresh],
        4: ["java.lang.Object"],
        7: ["java.lang.Object", "long"],
        8: ["java.lang.Object"],
        9: ["java.lang.Object"],
    }
    store = frames_of(a)[8]
    assert store.before.locals == [(0, "long"), (2, "int[]")]
    assert store.after.locals == [(0, "long"), (2, "int[]"), (3, "long")]


@pytest.mark.parametrize("version", BOTH)
@pytest.mark.parametrize("fault", ["fneg", "ldc #0", bytes([0xEE])])
def test_frames_go_as_far_as_the_fault(fault, version):
    assert stacks(static("iconst_0", fault, "return", version=version)) == {0: ["int"], 1: None}


def test_types_are_inferred_where_the_stack_map_is_missing():
    code = "aload_0; ifnull b; aload_0; goto c; b: aload_1; c: areturn"
    a = static(code, descriptor="(Ljava/lang/Integer;Ljava/lang/Long;)Ljava/lang/Object;")
    assert frames_of(a)[9].before.stack == ["java.lang.Number"]
