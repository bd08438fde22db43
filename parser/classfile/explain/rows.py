"""A row of one of the tables, as a sentence."""

from classfile.explain import constants, dynamic, java, markdown
from classfile.explain.debug import line_in_words
from classfile.explain.jvms import cite
from classfile.explain.markdown import code, paragraphs
from classfile.explain.subject import Subject
from classfile.format import structures as s
from classfile.format.descriptors import java_class
from classfile.format.flags import ACC_INTERFACE, ACC_STATIC
from classfile.format.model import ClassFile
from classfile.format.problems import count_of


def inner_class(subject: Subject, row: s.InnerClass) -> str:
    """Whether it is a member, local or anonymous, and of what (JVMS 4.7.6)."""
    pool = subject.cf.pool
    inner = pool.class_name(row.inner_class_info_index)
    flags = row.inner_class_access_flags
    kind = "interface" if flags & ACC_INTERFACE else "class"
    name = pool.utf8(row.inner_name_index)
    called = "" if name is None else f" {code(name)}"
    outer = pool.class_name(row.outer_class_info_index)
    if row.inner_name_index == 0:
        # javac before 7 named an outer class for some anonymous ones.
        what = f"an **anonymous** {kind}{_enclosure(subject, inner, outer)}"
    elif row.outer_class_info_index == 0:
        what = f"the **local** {kind}{called}{_enclosure(subject, inner, None)}"
    else:
        static = "static " if flags & ACC_STATIC else "inner "
        owner = code(java_class(outer) if outer else f"#{row.outer_class_info_index}")
        what = f"the {static}**member** {kind}{called} of {owner}"
    shown = code(java_class(inner) if inner else f"#{row.inner_class_info_index}")
    return f"{shown} is {what}. {cite('4.7.6')}"


def _enclosure(subject: Subject, inner: str | None, outer: str | None) -> str:
    """Only the nested class's own EnclosingMethod says where it was written."""
    info = subject.hierarchy.lookup(inner) if inner else None
    if info is not None and info.enclosing is not None:
        owner, method = info.enclosing
        if method is None:
            return f" in an initialiser of {code(java_class(owner))}"
        return f" in {code(java.member(owner, *method))}"
    if outer is not None:
        return f" in {code(java_class(outer))}"
    named = (inner or "").rpartition("$")[0]
    return f", going by its name in {code(java_class(named))}" if named else ""


def handler(cf: ClassFile, row: s.Handler) -> str:
    caught = "any exception (as for `finally`)"
    if row.catch_type:
        caught = code(java.constant(cf.pool, row.catch_type) or f"#{row.catch_type}")
    return (
        f"**Handler** for {caught} thrown from offset {row.start_pc} up to, but not including, "
        f"{row.end_pc}. It goes on at {row.handler_pc}, with only the exception on the stack. "
        f"The first row that fits wins. {cite('4.7.3')}"
    )


def line(cf: ClassFile, number: int, pc: int) -> str:
    text = f"**Source line** {number}" + (f" begins at offset {pc}." if pc >= 0 else ".")
    origin = line_in_words(cf, number)
    if origin != f"line {number}":
        text += f" By SourceDebugExtension, that is {origin}."
    return f"{text} {cite('4.7.12')}"


def local_variable(cf: ClassFile, row: s.LocalVariable | s.LocalVariableType) -> str:
    name = cf.pool.utf8(row.name_index) or f"#{row.name_index}"
    if isinstance(row, s.LocalVariable):
        text, section = java.member("", name, cf.pool.utf8(row.descriptor_index) or ""), "4.7.13"
    else:
        owner, parsed = java.parse_signature(cf.pool.utf8(row.signature_index) or "")
        text, section = name if parsed.error else java.signature_text(owner, parsed, name), "4.7.14"
    return paragraphs(
        markdown.java(text),
        f"It is in **local** {row.slot} from offset {row.start_pc} up to, but not including, "
        f"{row.start_pc + row.length}. {cite(section)}",
    )


def frame(frame_type: int, pc: int) -> str:
    name = s.FRAME_NAMES.get(frame_type)
    if name is None:
        return f"{frame_type} is a reserved type of stack map frame. {cite('4.7.4')}"
    change = frame_type - s.SAME_FRAME_EXTENDED
    if frame_type == s.FULL_FRAME:
        content = "It lists all the locals and the whole stack"
    elif "stack_item" in name:
        content = "The locals are those of the frame before, and the stack holds one value"
    elif name.startswith("same"):
        content = "The locals are those of the frame before, and the stack is empty"
    else:
        verb = "adds {} to" if change > 0 else "drops the last {} of"
        content = f"It {verb.format(count_of(abs(change), 'local'))} the frame before; no stack"
    place = f" for offset {pc}" if pc >= 0 else ""
    return f"**Stack map frame**{place}, a `{name}`. {content}. {cite('4.7.4')}"


def bootstrap(cf: ClassFile, number: int) -> str:
    pool = cf.pool
    users = [index for index in range(pool.size) if (pool.dynamic(index) or [-1])[0] == number]
    return paragraphs(
        dynamic.in_effect(cf, users[0]) if len(users) == 1 else None,
        f"**Row {number} of BootstrapMethods**, not a pool index: the method that links a dynamic "
        f"call site or constant, and its static arguments. {cite('4.7.23')}",
        markdown.block(*constants.bootstrap_chain(cf, number)),
    )
