"""The tables of a Code attribute that must agree with its instructions."""

from classfile.checks.verifier import rules
from classfile.checks.verifier.context import Fault, MethodContext
from classfile.checks.verifier.types import THROWABLE
from classfile.format.structures import Handler, LocalVariableTable


def caught_type(method: MethodContext, handler: Handler) -> int:
    return method.owner.class_type(handler.catch_type) if handler.catch_type else THROWABLE


def bad_handler(method: MethodContext) -> Fault | None:
    owner = method.owner
    for handler in method.handlers:
        places = (handler.start_pc, handler.end_pc, handler.handler_pc)
        for number, name in enumerate(("start_pc", "end_pc", "handler_pc")):
            pc = places[number]
            if not method.starts_instruction(pc) and (number != 1 or pc != method.length):
                message = f"a handler's {name} is {method.describe_pc(pc)}"
                return method.fault(rules.HANDLER_BOUNDARY, handler.offset + 2 * number, message)
        if owner.inferring and handler.handler_pc == 0:
            message = "a handler's handler_pc is 0, which HotSpot's type inference does not allow"
            return method.fault(rules.HANDLER_AT_START, handler.offset + 4, message)
        if handler.catch_type in owner.broken_constants:
            return Fault(None, handler.offset, "")
        caught = caught_type(method, handler)
        if not owner.subtyping.assignable(caught, THROWABLE):
            message = f"a handler catches {owner.types.describe(caught)}, which is no Throwable"
            return method.fault(rules.CATCH_NOT_THROWABLE, handler.offset + 6, message)
        owner.note_undecided(handler.offset + 6)
        if owner.inferring and method.max_stack == 0:
            message = "a handler receives its exception on the stack, but max_stack is 0"
            return method.fault(rules.STACK_OVERFLOW, handler.offset, message)
    return None


def bad_local_range(method: MethodContext) -> Fault | None:
    for attribute in method.code.attributes:
        body = attribute.body if attribute.name == "LocalVariableTable" else None
        if not isinstance(body, LocalVariableTable):
            continue
        for row in body.local_variable_table:
            start = row.start_pc
            end = start + row.length
            if start >= method.length or end > method.length:
                continue  # A format rule's.
            if method.at[start] is None:
                verb, pc, offset = "starts", start, row.offset
            elif end < method.length and method.at[end] is None:
                verb, pc, offset = "ends", end, row.offset + 2
            else:
                continue
            name = method.owner.pool.utf8(row.name_index)
            message = f"the range of the local variable {name} {verb} at {method.describe_pc(pc)}"
            return method.fault(rules.LOCAL_RANGE_BOUNDARY, offset, message)
    return None
