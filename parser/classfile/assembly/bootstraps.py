"""The rows of BootstrapMethods, which through dynamic constants can rest on each other."""

from classfile.format.constants import DYNAMIC
from classfile.format.model import ClassFile
from classfile.format.structures import BootstrapMethod


def sound_rows(cf: ClassFile) -> list[BootstrapMethod]:
    attribute = cf.attribute("BootstrapMethods")
    return [] if attribute is None or attribute.problem is not None else cf.bootstrap_methods


def rows_behind(cf: ClassFile, rows: list[BootstrapMethod], number: int) -> list[int]:
    """The rows that compute the arguments of one."""
    pool = cf.pool
    return [
        pool.first(cell.value)
        for cell in rows[number].bootstrap_arguments
        if pool.tag(cell.value) == DYNAMIC and pool.first(cell.value) < len(rows)
    ]


def in_order_of_need(cf: ClassFile, rows: list[BootstrapMethod]) -> list[int]:
    """Each row after those behind it, unless they form a circle. A chain can be thousands long."""
    order: list[int] = []
    seen: set[int] = set()
    pending = [(number, False) for number in reversed(range(len(rows)))]
    while pending:
        number, is_ready = pending.pop()
        if is_ready:
            order.append(number)
        elif number not in seen:
            seen.add(number)
            pending.append((number, True))
            pending += [(other, False) for other in rows_behind(cf, rows, number)]
    return order
