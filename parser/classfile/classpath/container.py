"""What a zip archive and a JDK image have in common."""

from classfile.classpath.errors import MissingError
from classfile.classpath.location import Location
from classfile.classpath.regions import Stamp


class Container:
    """The directory of a file that holds entries, as it was at `stamp`."""

    def __init__(self, location: Location, stamp: Stamp) -> None:
        self.location = location
        self.stamp = stamp

    def names(self) -> list[str]:
        """Every entry that is a file, once, in a fixed order."""
        raise NotImplementedError

    def has(self, name: str) -> bool:
        raise NotImplementedError

    def read(self, name: str) -> bytes:
        raise NotImplementedError

    def modified(self, name: str) -> float:
        """When the entry was last changed, in seconds since the epoch."""
        return self.stamp[0] / 1e9

    def weight(self) -> int:
        """Roughly the bytes of memory that this holds."""
        raise NotImplementedError

    def missing(self, name: str) -> MissingError:
        return MissingError(f"{self.location.entry(name)}: no such entry")
