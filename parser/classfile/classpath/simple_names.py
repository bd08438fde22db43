"""The classes that a name without its package may mean."""

from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.format.attribute import find_body
from classfile.format.reader import read_class
from classfile.format.structures import Module


def classes_called(simple: str, classpath: ClassPath) -> dict[str, Location]:
    """By internal name. `simple` is such as `String`, `Entry`, or `Map$Entry`.

    A nested class counts only if no other has the name, and so does one that the JDK keeps to
    itself: it has a second `String`.
    """
    endings = (f"/{simple}", f"${simple}")
    ranked: dict[tuple[bool, bool], dict[str, Location]] = {}
    for root in classpath.roots():
        try:
            classes = root.classes()
        except SourceError as error:
            classpath.report(error)
            continue
        for name, location in classes:
            if name.endswith(endings):
                rank = _is_internal(classpath, name, location), not name.endswith(endings[0])
                ranked.setdefault(rank, {}).setdefault(name, location)
    return ranked[min(ranked)] if ranked else {}


def _is_internal(classpath: ClassPath, name: str, location: Location) -> bool:
    if not classpath.in_jdk(location):
        return False
    module = classpath.module_of(location)
    descriptor = None if module is None else classpath.module_info(module)
    if descriptor is None:  # Java 8 has only a convention.
        return name.startswith(("sun/", "com/sun/", "jdk/internal/"))
    try:
        cf = read_class(storage.read(descriptor))
    except SourceError:
        return False
    body = find_body(cf.attributes, "Module")
    rows = body.exports if isinstance(body, Module) else []
    exported = [cf.pool.package_name(row.exports_index) for row in rows if not row.exports_to_index]
    return name.rpartition("/")[0] not in exported
