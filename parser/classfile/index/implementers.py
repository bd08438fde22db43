"""What implements a class, an interface or a method."""

from classfile.classpath.resolution import Declaration, overrides, resolve_method
from classfile.explain.referents import Target
from classfile.format.flags import (
    ACC_FINAL,
    ACC_PRIVATE,
    ACC_PROTECTED,
    ACC_PUBLIC,
    ACC_STATIC,
)
from classfile.index.search import Hit, Search


def implementers(search: Search, target: Target, limit: int) -> list[Hit]:
    """The subtypes of a class, or the methods that override one; and the lambdas for either."""
    info = search.hierarchy.lookup(target.owner)
    overridden = None
    if target.name:
        flags = info.methods.get(target[1:], ACC_FINAL) if info else ACC_PUBLIC
        is_method = target.descriptor.startswith("(") and not target.name.startswith("<")
        if not is_method or flags & (ACC_PRIVATE | ACC_STATIC | ACC_FINAL):
            return []
        overridden = Declaration(info, target.name, target.descriptor, flags) if info else None
    elif info is not None and info.access_flags & ACC_FINAL:
        return []
    if info is not None and info.in_jdk:
        search.add_jdk()
    subtypes = search.subtypes(target.owner, direct=False)
    family = {target.owner, *subtypes.values()}
    hits: set[Hit] = set()
    for subtype in subtypes:
        hit = _override(search, subtype, target, overridden, family) if target.name else subtype
        if hit is not None:
            hits.add(hit)
        if len(hits) >= limit:
            break
    if info is None or info.is_interface:
        hits.update(search.lambdas(family, target.name or None, limit))
    return sorted(hits)[:limit]


def _override(
    search: Search, subtype: Hit, target: Target, overridden: Declaration | None, family: set[str]
) -> Hit | None:
    outline = search.outline(subtype)
    site = outline.site_of(target.name, target.descriptor)
    if site is None:
        # A superclass that is itself a subtype has its own turn.
        if outline.super_name in family or outline.super_name == "java/lang/Object":
            return None
        return _inherited(search, outline.name, target)
    flags = outline.members[site - 1].flags
    if flags & (ACC_PRIVATE | ACC_STATIC):
        return None
    if overridden and not overridden.access_flags & (ACC_PUBLIC | ACC_PROTECTED):
        info = search.hierarchy.read(search.location(subtype))
        method = info and Declaration(info, target.name, target.descriptor, flags)
        if not (method and overrides(search.hierarchy, method, overridden)):
            return None
    return _past_bridge(search, subtype._replace(site=site))


def _inherited(search: Search, name: str, target: Target) -> Hit | None:
    """A class may owe an interface's method to a superclass that knows nothing of it."""
    found = resolve_method(search.hierarchy, name, target.name, target.descriptor).declaration
    if found is not None and not found.owner.is_interface:
        for hit in search.named(found.owner.name):
            site = search.outline(hit).site_of(target.name, target.descriptor)
            if site and search.location(hit) == found.owner.location:
                return _past_bridge(search, hit._replace(site=site))
    return None


def _past_bridge(search: Search, method: Hit) -> Hit:
    outline = search.outline(method)
    member = outline.members[method.site - 1]
    site = outline.site_of(member.name, member.bridges_to) if member.bridges_to else None
    return method._replace(site=site or method.site)
