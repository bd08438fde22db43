"""When the providers of a service come to be made."""

from typing import Final

from classfile.checks.reach.graph import Node
from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.classpath.services import service_files
from classfile.format.attribute import find_body
from classfile.format.reader import read_class
from classfile.format.structures import Module

_LOADER: Final = "java/util/ServiceLoader"


class Services:
    """A service is loaded where code that runs has its class literal, and any uses ServiceLoader.

    The JDK loads its own services, so those count once their package is used: `java.sql.Driver`
    with anything of `java.sql`, and `java.nio.file.spi.FileSystemProvider` of `java.nio.file`.
    """

    def __init__(self, classpath: ClassPath) -> None:
        self._providers: dict[str, list[str]] = {}
        for root in classpath.roots():
            if not root.refused and not classpath.in_jdk(root.location):
                is_module = classpath.order.roles[root.location] == "module"
                descriptor = root.find("module-info") if is_module else None
                if descriptor is not None:
                    self._add_module(descriptor)
                else:
                    for file in service_files(root):
                        self._providers.setdefault(file.service, []).extend(file.providers)
        self._of_jdk: dict[str, list[str]] = {}
        for service, providers in self._providers.items():
            location = classpath.find(service)
            if location is not None and classpath.in_jdk(location):
                package = service.rpartition("/")[0].removesuffix("/spi")
                self._of_jdk.setdefault(package, []).extend(providers)
        self._has_loader = False
        self._nodes: dict[str, Node] = {}
        self._named: list[tuple[Node, str]] = []
        self._due: list[tuple[Node, str]] = []

    def all_providers(self) -> list[str]:
        return [provider for providers in self._providers.values() for provider in providers]

    def named(self, service: str) -> Node | None:
        """The event of a class literal."""
        return self._node(service, self._providers.get(service), self._named)

    def used(self, name: str) -> Node | None:
        """The event of using a member of one of the JDK's classes."""
        self._has_loader = self._has_loader or name == _LOADER
        package = name.rpartition("/")[0]
        return self._node(f"{package}/", self._of_jdk.get(package), self._due)

    def newly_loaded(self) -> list[tuple[Node, str]]:
        """Each provider that is due since the last call, after the event that makes it."""
        due, self._due = self._due, []
        if self._has_loader:
            due, self._named = due + self._named, []
        return due

    def _node(
        self, key: str, providers: list[str] | None, waiting: list[tuple[Node, str]]
    ) -> Node | None:
        if providers and key not in self._nodes:
            node = self._nodes[key] = Node()
            waiting.extend([(node, provider) for provider in providers])
        return self._nodes.get(key)

    def _add_module(self, descriptor: Location) -> None:
        try:
            cf = read_class(storage.read(descriptor))
        except SourceError:
            return
        module = find_body(cf.attributes, "Module")
        if isinstance(module, Module):
            for row in module.provides:
                names = [cf.pool.class_name(cell.value) or "" for cell in row.provides_with_index]
                service = cf.pool.class_name(row.provides_index) or ""
                self._providers.setdefault(service, []).extend(names)
