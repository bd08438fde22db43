"""The rules on a method's code."""

from typing import Final

from classfile.checks.rules import Rule


def _verify(name: str, jvms: str, summary: str) -> Rule:
    return Rule(f"verify/{name}", jvms=jvms, summary=summary, jvm_error="VerifyError")


def _format(name: str, jvms: str, summary: str) -> Rule:
    return Rule(f"verify/{name}", jvms=jvms, summary=summary, jvm_error="ClassFormatError")


# fmt: off
BAD_INSTRUCTION: Final = _verify(
    "bad-instruction", "4.9.1", "The code is a sequence of whole, defined instructions.")
BAD_BRANCH_TARGET: Final = _verify(
    "bad-branch-target", "4.9.1", "A jump leads to the start of an instruction of its method.")
BAD_SWITCH: Final = _verify(
    "bad-switch", "4.9.1",
    "A lookupswitch's keys rise, and before version 51 a switch's padding is zero.")
BAD_CONSTANT: Final = _verify(
    "bad-constant", "4.9.1", "An instruction's pool index names a constant that it can use.")
BAD_CALL: Final = _verify(
    "bad-call", "4.9.1",
    "Only invokespecial calls a constructor, nothing calls <clinit>, and a call's count and "
    "zero bytes are right.")
BAD_CREATION: Final = _verify(
    "bad-creation", "4.9.1",
    "new creates no array, and an array has a known element type and 1 to 255 dimensions.")
LOCAL_OUT_OF_RANGE: Final = _verify(
    "local-out-of-range", "4.9.1", "A local that an instruction uses lies below max_locals.")
SUBROUTINE_NOT_ALLOWED: Final = _verify(
    "subroutine-not-allowed", "4.9.1", "From version 51 on there is no jsr, jsr_w or ret.")
HANDLER_BOUNDARY: Final = _format(
    "handler-boundary", "4.7.3", "A handler's range and code start and end at instructions.")
HANDLER_AT_START: Final = _format(
    "handler-at-start", "4.10.2.2",
    "Where types are inferred, a method's first instruction is not a handler.")
LOCAL_RANGE_BOUNDARY: Final = _format(
    "local-range-boundary", "4.7.13", "A local variable's range starts and ends at instructions.")
CATCH_NOT_THROWABLE: Final = _verify(
    "catch-not-throwable", "4.10.1.5", "A handler catches Throwable or a subclass of it.")
MALFORMED_STACK_MAP: Final = _format(
    "malformed-stack-map", "4.7.4", "A StackMapTable can be decoded, and names Class constants.")
FRAME_SIZE: Final = _format(
    "frame-size", "4.7.4",
    "A frame fits max_locals and max_stack, and drops no more locals than there are.")
BAD_UNINITIALIZED_OFFSET: Final = _format(
    "bad-uninitialized-offset", "4.7.4", "An uninitialised type in a frame points at a new.")
FRAME_BOUNDARY: Final = _verify(
    "frame-boundary", "4.7.4", "A frame stands at the start of an instruction.")
MISSING_FRAME: Final = _verify(
    "missing-frame", "4.10.1.6",
    "A frame stands at each jump target and handler, and after each unconditional jump.")
FRAME_MISMATCH: Final = _verify(
    "frame-mismatch", "4.10.1.4", "The types that reach a frame are assignable to the frame's.")
BAD_OPERAND: Final = _verify(
    "bad-operand", "4.10.1.9", "An instruction finds values of the right types on the stack.")
BAD_LOCAL: Final = _verify(
    "bad-local", "4.10.1.7", "A local holds a value of the type that is loaded from it.")
STACK_UNDERFLOW: Final = _verify(
    "stack-underflow", "4.9.2", "An instruction pops no more than the stack holds.")
STACK_OVERFLOW: Final = _verify(
    "stack-overflow", "4.9.2", "The stack never grows past max_stack.")
BAD_RETURN: Final = _verify(
    "bad-return", "4.9.2", "A return instruction matches its method's return type.")
FALLS_OFF_END: Final = _verify(
    "falls-off-end", "4.9.2", "Execution never runs past the last instruction.")
UNINITIALIZED_OBJECT: Final = _verify(
    "uninitialized-object", "4.9.2", "An object is not used before its constructor has run.")
THIS_NOT_INITIALIZED: Final = _verify(
    "this-not-initialized", "4.9.2", "A constructor calls super(…) or this(…) before it returns.")
WRONG_CONSTRUCTOR: Final = _verify(
    "wrong-constructor", "4.9.2",
    "A constructor is called on an uninitialised object of its own class, or on this by a "
    "direct subclass.")
BAD_INVOKESPECIAL: Final = _verify(
    "bad-invokespecial", "4.9.2",
    "invokespecial names this class, a superclass or a direct superinterface.")
PROTECTED_ACCESS: Final = _verify(
    "protected-access", "4.10.1.8",
    "A protected member of a superclass in another package is used only on objects of this class.")
STACK_MERGE: Final = _verify(
    "stack-merge", "4.10.2.2", "Paths that meet have stacks of one depth and of compatible types.")
BAD_SUBROUTINE: Final = _verify(
    "bad-subroutine", "4.10.2.5",
    "A subroutine does not call itself, and is left by one ret, while it is running.")
# fmt: on

EMPTY_STACK_MAP: Final = Rule(
    "verify/empty-stack-map",
    jvms="4.7.4",
    summary="A StackMapTable without frames holds a count of zero and nothing else.",
    severity="warning",
)
WRONG_FRAMES_TOLERATED: Final = Rule(
    "verify/wrong-frames-tolerated",
    jvms="4.10",
    summary="The frames of a version 50 class are right. HotSpot infers the types if they are not.",
    severity="warning",
)
NEEDS_INFERENCE: Final = Rule(
    "verify/needs-inference",
    jvms="4.10",
    summary="A version 50 class has the frames, and lacks the subroutines, that 51 will require.",
    severity="info",
)
NEEDS_REFUSED_CLASS: Final = Rule(
    "verify/needs-refused-class",
    jvms="4.10.1.2",
    jvm_error="IncompatibleClassChangeError",
    summary="Each class that the verifier loads to compare types fits its own supertypes. "
    "The JVM's error is that of the rule which it breaks.",
)
UNDECIDED: Final = Rule(
    "verify/undecided",
    jvms="4.10.1.2",
    summary="The classes that decide whether one type is assignable to another can be found. "
    "Without one, the whole class fails to link.",
    jvm_error="NoClassDefFoundError",
    severity="info",
)
