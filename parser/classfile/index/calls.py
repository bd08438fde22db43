"""Which methods call which."""

from collections.abc import Iterable
from typing import Final

from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.resolution import Declaration, overrides, resolve_method
from classfile.explain.referents import Target
from classfile.format.flags import ACC_FINAL, ACC_PRIVATE, ACC_STATIC
from classfile.format.model import ClassFile
from classfile.index.search import Hit, Search
from classfile.index.sites import CALLS, CALLS_DIRECTLY, sites_of
from classfile.index.symbols import Symbol, declared_symbol

_CALLING: Final = (CALLS, CALLS_DIRECTLY)
_MOST_HEIRS: Final = 500


def calls_through_supertypes(search: Search, method: Symbol, limit: int) -> dict[Hit, str]:
    """The calls that may arrive at a method by dispatch, each with the supertype that it names."""
    calls: dict[Hit, str] = {}
    for called in _dispatched_from(search, method):
        hits = search.uses_named(called, limit - len(calls)) if len(calls) < limit else []
        calls.update({hit: called.owner for hit in hits if hit.role == CALLS})
    return dict(sorted(calls.items()))


def _dispatched_from(search: Search, method: Symbol) -> list[Target]:
    """A call on a class that is no supertype cannot arrive, even if it resolves to the same."""
    hierarchy = search.hierarchy
    owner, name, descriptor = method.target
    info = hierarchy.read(method.location)
    flags = method.outline.members[method.site - 1].flags
    if info is None or name.startswith("<") or flags & (ACC_PRIVATE | ACC_STATIC):
        return []
    # A generic or covariant override is reached through its bridge.
    descriptors = [descriptor] + [
        member.descriptor
        for member in method.outline.members
        if member.name == name and member.bridges_to == descriptor
    ]
    # A subclass may implement an interface with the method that it inherits.
    receivers = [info]
    heirs = {} if info.access_flags & ACC_FINAL else search.subtypes(owner, direct=False)
    for heir in list(dict.fromkeys(heirs.values()))[:_MOST_HEIRS]:
        inherited = resolve_method(hierarchy, heir, name, descriptor).declaration
        if inherited and inherited.owner.name == owner and (receiver := hierarchy.lookup(heir)):
            receivers.append(receiver)
    found: dict[Target, None] = {}
    for ancestry in map(hierarchy.ancestry, receivers):
        supertypes = [each.name for each in ancestry.classes + ancestry.interfaces]
        for supertype in filter(None, [*supertypes, ancestry.missing]):
            for each in descriptors:
                other, missing = resolve_method(hierarchy, supertype, name, each)
                if other is None:
                    is_reached = missing == supertype  # Only its callers tell what it declares.
                elif other.owner.name == owner:
                    is_reached = False  # Such a call is a reference, or the bridge's.
                else:
                    is_reached = overrides(hierarchy, Declaration(info, name, each, flags), other)
                if is_reached:
                    found[Target(supertype, name, each)] = None
    return list(found)


def by_caller(search: Search, uses: Iterable[Hit]) -> dict[Hit, list[int]]:
    """The sites of the calls among `uses`, by the declaration of the method that holds them."""
    calls: dict[Hit, list[int]] = {}
    for use in uses:
        if use.role in _CALLING:
            site = search.outline(use).site_of_method(use.method)
            calls.setdefault(Hit(use.rank, use.position, site), []).append(use.site)
    return calls


def callees(cf: ClassFile, caller: Symbol, hierarchy: Hierarchy) -> list[tuple[Symbol, list[int]]]:
    """Each method that a method of `cf` calls, with the sites of those calls."""
    sites: dict[Target, list[int]] = {}
    for site, (called, role, method, _) in enumerate(sites_of(cf)):
        if role in _CALLING and caller.outline.site_of_method(method) == caller.site:
            sites.setdefault(called, []).append(site)
    calls: dict[Target, tuple[Symbol, list[int]]] = {}
    for called, numbers in sites.items():
        callee = declared_symbol(hierarchy, called)
        if callee is not None:
            calls.setdefault(callee.target, (callee, []))[1].extend(numbers)
    return list(calls.values())
