"""The bytes at a location, whatever holds them."""

import threading
from typing import Final

from classfile.classpath import disk
from classfile.classpath.archive import Archive
from classfile.classpath.container import Container
from classfile.classpath.errors import MAX_NESTING, MIB, SourceError, too_large
from classfile.classpath.jimage import Image, is_image
from classfile.classpath.location import Location, is_archive_name, is_class_name
from classfile.classpath.regions import ChangedError, FileRegion, Stamp, file_stamp, stamp_of
from classfile.format.limits import MAX_CLASS_SIZE

_ATTEMPTS: Final = 4
_MEMORY_BUDGET: Final = 160 * MIB


def read(location: Location) -> bytes:
    """The bytes of a file or entry as they are now."""
    for _ in range(_ATTEMPTS - 1):
        try:
            return _read_once(location)
        except ChangedError:
            continue
    return _read_once(location)


def stamp(location: Location) -> Stamp | None:
    """A cheap value that changes whenever the bytes may have; None if the file is not there."""
    try:
        return stamp_of(disk.stat(location.path))
    except (OSError, ValueError):
        return None


def modified(location: Location) -> float:
    """When the file or entry was last changed, in seconds since the epoch."""
    if location.entries:
        return open_container(location.container).modified(_entry_name(location))
    return file_stamp(location.path)[0] / 1e9


def exists(location: Location) -> bool:
    """Whether a file or entry is there."""
    if not location.entries:
        return disk.is_file(location.path)
    try:
        return open_container(location.container).has(_entry_name(location))
    except SourceError:
        return False


def is_container(location: Location) -> bool:
    """Whether a file is an archive or a JDK image: by its name, or failing that its content."""
    name = location.name
    if is_archive_name(name):
        return True
    if is_class_name(name) or location.entries:
        return False
    try:
        head = FileRegion(location.path, file_stamp(location.path)).read(0, 4)
        if head.startswith(b"#!"):  # A launch script, if an archive follows it.
            open_container(location)
            return True
    except SourceError:
        return False
    return head.startswith((b"PK", b"JM")) or is_image(head)


def open_container(location: Location) -> Container:
    """The directory of the archive or JDK image at `location`, as it is now."""
    if len(location.entries) > MAX_NESTING:
        raise SourceError(f"{location}: archives are nested past the limit of {MAX_NESTING} deep")
    return _open(location, file_stamp(location.path))


def keep_few_directories() -> None:
    """For a process that reads archives one after another, and does not come back to them."""
    _recent.budget = _MEMORY_BUDGET // 16


def _read_once(location: Location) -> bytes:
    if location.entries:
        return open_container(location.container).read(_entry_name(location))
    region = FileRegion(location.path, file_stamp(location.path))
    if region.size > MAX_CLASS_SIZE:
        raise too_large(location.path)
    return region.read(0, region.size)


def _entry_name(location: Location) -> str:
    name = location.entries[-1]
    return name[:-1] if name.endswith(".class/") else name


def _open(location: Location, current: Stamp) -> Container:
    container = _recent.get(location)
    if container is not None and container.stamp == current:
        return container
    if location.entries:
        outer = _open(location.container, current)
        if not isinstance(outer, Archive):
            raise SourceError(f"{location}: archives inside a JDK image cannot be opened")
        container = Archive(location, current, outer.region(location.entries[-1]), outer)
    else:
        region = FileRegion(location.path, current)
        if not is_archive_name(location.path) and is_image(region.read(0, 4)):
            container = Image(location, current, region)
        else:
            container = Archive(location, current, region)
    _recent.add(container)
    return container


class _RecentContainers:
    """Directories already read, within a budget of memory. The oldest go first."""

    def __init__(self) -> None:
        self._containers: dict[Location, Container] = {}
        self.budget: int = _MEMORY_BUDGET
        self._weight = 0
        self._lock = threading.Lock()

    def get(self, location: Location) -> Container | None:
        return self._containers.get(location)

    def add(self, container: Container) -> None:
        with self._lock:
            self._drop(container.location)
            self._weight += container.weight()
            while self._weight > self.budget and self._containers:
                self._drop(next(iter(self._containers)))
            self._containers[container.location] = container

    def _drop(self, location: Location) -> None:
        dropped = self._containers.pop(location, None)
        if dropped is not None:
            self._weight -= dropped.weight()


_recent: Final = _RecentContainers()
