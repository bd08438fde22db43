"""An instruction, an offset in the code, and a local."""

from classfile.explain import dynamic, frames, java, languages, markdown
from classfile.explain.debug import Lines, Local, Locals, instruction_at, line_in_words
from classfile.explain.jvms import cite
from classfile.explain.markdown import code, paragraphs
from classfile.explain.subject import Subject
from classfile.format import opcodes
from classfile.format.descriptors import java_type, split_method
from classfile.format.instructions import Instruction
from classfile.format.model import ClassFile, Member
from classfile.format.opcodes import OPCODES, Opcode


def instruction(subject: Subject, method: Member | None, pc: int, opcode: int) -> str:
    cf = subject.cf
    found = instruction_at(method, pc) if method else None
    op = found.op if found else OPCODES[opcode & 0xFF]
    section = cite("6.2") if op.form == opcodes.UNDEFINED else cite("6.5", _page(op))
    title = f"**`{op.name}`** (`0x{op.code:02X}`): {op.summary} {section}"
    if method is None or found is None:
        return paragraphs(title, _stack_effect(cf, op, None), _throws(op))
    if found.fault is not None:
        return paragraphs(title, f"It cannot be decoded: {found.fault}.")
    line = Lines(method).at(pc)
    return paragraphs(
        title,
        f"Under `wide`, so its operands take two bytes. {cite('6.5', 'wide')}"
        if found.wide
        else "",
        _stack_effect(cf, op, found),
        _operand(subject, method, found),
        _distance(found, found.operand) if found.targets() else None,
        languages.of_instruction(subject, method, found),
        frames.around(subject, method, found),
        _throws(op),
        None if line is None else f"Source {line_in_words(cf, line)}.",
    )


def code_offset(cf: ClassFile, method: Member, pc: int, jump_at: int = -1) -> str:
    """An offset that something else names: a handler, a table's row, or the jump at `jump_at`."""
    jump = instruction_at(method, jump_at)
    distance = _distance(jump, pc) if jump and pc in jump.targets() else None
    found = instruction_at(method, pc)
    if found is None:
        at_end = method.code is not None and pc == len(method.code.code)
        what = "the end of the code" if at_end else "not the start of an instruction"
        return paragraphs(f"Offset {pc} is {what}. {cite('4.7.3')}", distance)
    line = Lines(method).at(pc)
    source = "" if line is None else f", in source {line_in_words(cf, line)}"
    return paragraphs(
        markdown.block(f"{pc}: {_summary(cf, method, found)}"),
        f"The instruction at offset {pc}{source}.",
        distance,
    )


def local(subject: Subject, method: Member, slot: int, pc: int) -> str:
    found = instruction_at(method, pc)
    known = Locals(subject.cf, method)
    named = known.used_by(found) if found and found.local() == slot else known.at(slot, pc)
    return paragraphs(
        named and markdown.java(_declared(named)),
        named and languages.of_local(subject, named.name),
        f"**Local** {slot} of the method's frame. {cite('2.6.1')}",
    )


def _distance(jump: Instruction, target: int) -> str:
    size = 2 if jump.op.form == opcodes.BRANCH else 4
    distance = target - jump.pc
    stored = distance.to_bytes(size, "big", signed=True).hex(" ").upper()
    if jump.cases is not None and target == jump.operand:
        which = "Each target's bytes are relative to the switch; the default's,"
    else:
        which = "The bytes of the target are relative to the instruction that jumps:"
    sum_ = f"{jump.pc} {'-' if distance < 0 else '+'} {abs(distance)} = {target}"
    return f"{which} `{stored}` means {distance:+}, and {sum_}."


def _throws(op: Opcode) -> str | None:
    cases = [f"`{exception}` if {when}" for exception, when in op.throws]
    if op.uses_pool and op.name != "invokedynamic":
        cases.append(f"a `LinkageError` if its constant cannot be resolved ({cite('5.4.3')})")
    if op.name.startswith("invoke"):
        cases.append("whatever the method throws")
    if op.name == "athrow":
        cases.insert(0, "the exception on the stack")
    if len(cases) > 1:
        return paragraphs("It can throw:", markdown.bullets(cases))
    return f"It can throw {cases[0]}." if cases else None


def _declared(named: Local) -> str:
    return f"{java.imported(java_type(named.descriptor))} {named.name}"


def _page(op: Opcode) -> str:
    """The anchor of an opcode's page in JVMS 6.5, where a family shares one."""
    name = op.name
    if op.slot >= 0:
        return name[:-1] + "n"
    if "const_" in name and name != "aconst_null":
        return f"{name[:7]}{name[0]}"
    if name.startswith(("if_icmp", "if_acmp")):
        return name[:7] + "_cond"
    if name.startswith("if") and len(name) == 4:
        return "if_cond"
    return name[:4] + "_op" if name.startswith(("fcmp", "dcmp")) else name


def _summary(cf: ClassFile, method: Member, found: Instruction) -> str:
    if found.fault is None and found.op.uses_pool:
        return f"{found.op.name} {java.constant(cf.pool, found.operand) or f'#{found.operand}'}"
    plain = found.op.form in (opcodes.NO_OPERAND, opcodes.TABLE_SWITCH, opcodes.LOOKUP_SWITCH)
    text = found.op.name if plain or found.fault else f"{found.op.name} {found.operand}"
    named = Locals(cf, method).used_by(found)
    return f"{text}  // {named.name}" if named else text


def _operand(subject: Subject, method: Member, found: Instruction) -> str | None:
    cf = subject.cf
    if found.op.form == opcodes.DYNAMIC_CALL:
        return dynamic.in_effect(cf, found.operand)
    if found.op.uses_pool:
        value = java.constant(cf.pool, found.operand)
        return None if value is None else f"`#{found.operand}` is {code(value)}."
    named = Locals(cf, method).used_by(found) if found.local() >= 0 else None
    if named is None:
        return None
    said = f"Local {found.local()} is {code(_declared(named))}."
    return paragraphs(said, languages.of_local(subject, named.name))


def _stack_effect(cf: ClassFile, op: Opcode, found: Instruction | None) -> str | None:
    if op.form == opcodes.UNDEFINED:
        return None
    pops, pushes = [_value(*each) for each in op.pops], [_value(*each) for each in op.pushes]
    descriptor = _descriptor(cf, found) if found and op.uses_pool else ""
    if op.name.startswith("invoke") and (parts := split_method(descriptor)):
        pops[-1:] = map(java.simple_type, parts[0])
        pushes = [] if parts[1] == "V" else [java.simple_type(parts[1])]
    elif descriptor and op.name.startswith(("get", "put")):
        (pushes or pops)[-1] = _value("value", descriptor)
    if not pops and not pushes:
        return "Stack: unchanged."
    return "Stack: " + code(f"{', '.join(['…', *pops])} → {', '.join(['…', *pushes])}")


def _descriptor(cf: ClassFile, found: Instruction) -> str:
    if reference := cf.pool.member(found.operand):
        return reference.descriptor
    site = cf.pool.dynamic(found.operand)
    return site[2] if site else ""


def _value(name: str, kind: str) -> str:
    return name if kind in ("A", "[", "?") else f"{java.simple_type(kind)} {name}"
