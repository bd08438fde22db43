"""Which methods call which."""

from collections.abc import Iterable

from classfile.classpath.hierarchy import Hierarchy
from classfile.explain.referents import Target
from classfile.format.model import ClassFile
from classfile.index.search import Hit, Search
from classfile.index.sites import CALLS, sites_of
from classfile.index.symbols import Symbol, declared_symbol


def by_caller(search: Search, uses: Iterable[Hit]) -> dict[Hit, list[int]]:
    """The sites of the calls among `uses`, by the declaration of the method that holds them."""
    calls: dict[Hit, list[int]] = {}
    for use in uses:
        if use.role == CALLS:
            site = search.outline(use).site_of_method(use.method)
            calls.setdefault(Hit(use.rank, use.position, site), []).append(use.site)
    return calls


def callees(cf: ClassFile, caller: Symbol, hierarchy: Hierarchy) -> list[tuple[Symbol, list[int]]]:
    """Each method that a method of `cf` calls, with the sites of those calls."""
    sites: dict[Target, list[int]] = {}
    for site, (called, role, method, _) in enumerate(sites_of(cf)):
        if role == CALLS and caller.outline.site_of_method(method) == caller.site:
            sites.setdefault(called, []).append(site)
    calls: dict[Target, tuple[Symbol, list[int]]] = {}
    for called, numbers in sites.items():
        callee = declared_symbol(hierarchy, called)
        if callee is not None:
            calls.setdefault(callee.target, (callee, []))[1].extend(numbers)
    return list(calls.values())
