"""What a class, member or local is in Kotlin or Scala. For Java there is nothing to add."""

from classfile.explain import scala
from classfile.explain.compiled import Compiled, compiled_class
from classfile.explain.subject import Subject
from classfile.format.instructions import Instruction
from classfile.format.model import Member
from classfile.listing.listing import Listing
from classfile.listing.spans import Span


def of_class(subject: Subject, name: str) -> str | None:
    holder = _speaking_for(subject, name)
    if holder is not None and holder.kotlin is not None:
        from classfile.explain.kotlin import classes

        return classes.described(subject, holder, name)
    return scala.of_class(name) if holder and holder.is_scala else None


def of_member(subject: Subject, owner: str, name: str, descriptor: str) -> str | None:
    """`owner` is the class that declares it, if that is known."""
    holder = _speaking_for(subject, owner)
    if holder is not None and holder.kotlin is not None:
        from classfile.explain.kotlin import members

        return members.described(
            subject, holder if holder.name == owner else None, name, descriptor
        )
    if holder is None or not holder.is_scala:
        return None
    return scala.of_member(holder.cf if holder.name == owner else None, name, descriptor)


def of_local(subject: Subject, name: str) -> str | None:
    if subject.compiled.kotlin is not None:
        from classfile.explain.kotlin import made_names

        return made_names.of_local(name)
    return scala.of_local(name) if subject.compiled.is_scala else None


def of_instruction(subject: Subject, method: Member, instruction: Instruction) -> str | None:
    if subject.compiled.kotlin is None:
        return None
    from classfile.explain.kotlin import coroutines

    return coroutines.of_instruction(subject, method, instruction)


def of_metadata(subject: Subject, listing: Listing, span: Span) -> str | None:
    """All the declarations, for a place in the annotation that holds them."""
    if span.member is not None or subject.compiled.kotlin is None:
        return None
    from classfile.explain.kotlin import classes

    return classes.in_annotation(subject.compiled, listing, span)


def _speaking_for(subject: Subject, name: str) -> Compiled | None:
    """The class itself. The names in one that is missing are read as its user's language has it."""
    found = compiled_class(subject, name)
    if found is None and subject.hierarchy.lookup(name) is None:
        return subject.compiled
    return found
