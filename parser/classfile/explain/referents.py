"""The class, field or method that a place in a listing names, and where it is declared."""

from typing import Final, NamedTuple

from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.explain.members import resolve
from classfile.format.descriptors import element_class
from classfile.format.model import ClassFile
from classfile.listing import kinds
from classfile.listing.listing import Listing
from classfile.listing.spans import Span

NUMBERS: Final = (kinds.POOL_INDEX, kinds.BOOTSTRAP_INDEX, kinds.PC)
"""The kinds of span that refer to a place in their own class."""
_VALUES: Final = (
    *NUMBERS,
    kinds.OPCODE,
    kinds.LOCAL_SLOT,
    kinds.FLAGS,
    kinds.VERSION,
    kinds.CONSTANT_KIND,
    kinds.REFERENCE_KIND,
    kinds.ATTRIBUTE_NAME,
    kinds.DECLARATION,
)


class Target(NamedTuple):
    """As the class file names it, not yet resolved. A class has no name and no descriptor."""

    owner: str
    name: str = ""
    descriptor: str = ""


def value_in_row(listing: Listing, span: Span) -> Span | None:
    """In the byte view, a row's offset, digits and name all stand for the value that it shows."""
    if span.kind not in (kinds.ITEM, kinds.BYTES, kinds.LABEL):
        return None
    row = listing.spans_in(span.line, span.line)
    return next((each for each in row if each.kind in _VALUES), span)


def named_by(span: Span) -> Target | None:
    """For a name itself."""
    if span.kind == kinds.CLASS_NAME:
        return Target(span.text)
    if span.kind in (kinds.FIELD_NAME, kinds.METHOD_NAME) and span.owner:
        return Target(span.owner, span.text, span.descriptor)
    return None


def meant_by(cf: ClassFile, span: Span | None) -> Target | None:
    """For a name, or for any part of an index, comment or declaration that stands for one."""
    while span is not None:
        target = named_by(span)
        if span.kind in (kinds.POOL_INDEX, kinds.POOL_ENTRY, kinds.COMMENT, kinds.CONSTANT):
            target = of_constant(cf, span.value)
        elif span.kind == kinds.DECLARATION and cf.name is not None:
            member = span.member
            named = (member.name or "", member.descriptor or "") if member else ("", "")
            target = Target(cf.name, *named)
        if target is not None:
            return target
        span = span.parent
    return None


def of_constant(cf: ClassFile, index: int) -> Target | None:
    """A lambda's call site stands for the method that it runs."""
    pool = cf.pool
    site = pool.dynamic(index)
    if site is not None and site[0] < len(cf.bootstrap_methods):
        row = cf.bootstrap_methods[site[0]]
        bootstrap = pool.method_handle(row.bootstrap_method_ref)
        is_lambda = bootstrap and bootstrap[1].owner == "java/lang/invoke/LambdaMetafactory"
        arguments = row.bootstrap_arguments
        index = arguments[1].value if is_lambda and len(arguments) > 1 else row.bootstrap_method_ref
    handle = pool.method_handle(index)
    reference = handle[1] if handle else pool.member(index)
    if reference is not None:
        return Target(reference.owner, reference.name, reference.descriptor)
    name = element_class(pool.class_name(index) or "")
    return Target(name) if name else None


def declaration_of(hierarchy: Hierarchy, target: Target) -> tuple[Location, Target] | None:
    """The file that declares a target, and the target under the names that it has there."""
    info = hierarchy.lookup(target.owner)
    if target.name:
        declared = resolve(hierarchy, *target).declaration
        if declared is None:
            return None
        info, target = (
            declared.owner,
            Target(declared.owner.name, declared.name, declared.descriptor),
        )
    return (info.location, target) if info and info.location else None
