"""Hover without a server: `hover(path, "getfield ‸#7")`."""

import re

from classfile.classpath import storage
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import parse_location
from classfile.classpath.targets import classpath_for
from classfile.explain.hover import explain
from classfile.explain.subject import Memo, Subject
from classfile.format.reader import read_class
from classfile.listing.javap import Origin, javap_listing
from tests.support.java import JDK


def opened(target, *classpath, view=lambda cf: javap_listing(cf, Origin("A.class", None))):
    """The subject and its listing. `target` is a TARGET, or the bytes of a class."""
    names = [] if isinstance(target, bytes) else [str(target)]
    location = parse_location(names[0]) if names else None
    cf = read_class(storage.read(location) if names else target)
    hierarchy = Hierarchy(classpath_for(names, [*map(str, classpath)] or None, str(JDK)))
    return Subject(cf, lambda: hierarchy.for_class(cf, location), Memo()), view(cf)


def hover(target, place, *classpath):
    """At the first match of `place`, in which `‸` is the cursor and `…` is anything on the line.

    The text comes without the links' addresses and the blank lines.
    """
    subject, listing = opened(target, *classpath)
    pattern = re.escape(place).replace("‸", "()").replace("…", ".*?")
    cursor = re.search(pattern, listing.text).start(1)
    line = listing.text.count("\n", 0, cursor)
    span = listing.span_at(line, cursor - listing.text.rfind("\n", 0, cursor) - 1)
    text = explain(subject, listing, span).markdown
    return re.sub(r"\[(JVMS §[\d.]+)\]\(https://[^)]*\)", r"\1", text).replace("\n\n", "\n")
