"""All that defines a classpath, as plain values."""

from typing import NamedTuple

from classfile.classpath.jdk import Jdk
from classfile.classpath.location import Location


class Setting(NamedTuple):
    jdk: Jdk | None
    roots: tuple[Location, ...]
    """The targets, or the workspace's class folders."""
    entries: tuple[Location, ...] | None
    """The user's classpath; None if there is none."""
    extras: tuple[Location, ...]
    """What was merely found lying about."""
    release: int
    """Picks the versions of multi-release jars. With 0, the target release or else the JDK does."""
    target_release: int = 0
    """The Java release that the program is to run on; 0 if the user named none."""
    jdk_named: bool = False
    """Whether the user chose the JDK, rather than its being found."""
    module_path: tuple[Location, ...] = ()
    """Each is one module: a jar, or the folder that holds a `module-info.class`."""
    add_exports: tuple[str, ...] = ()
    """As `java --add-exports` takes them: `module/package=target,target`."""
    roots_are_targets: bool = False
    """Whether the roots belong to the program. A workspace's folders may be rival builds."""
    homes: tuple[Location, ...] = ()
    """In the view of one class, its own folder or archives, which come before all but the JDK."""
    partial: bool = False
    """Whether the classpath is known to lack some of what the program has."""
    empty_files: tuple[Location, ...] = ()
    """The `@file`s that were to give entries, and gave none."""

    @property
    def stated(self) -> bool:
        """Whether the user said what the program consists of."""
        return self.entries is not None or bool(self.module_path)
