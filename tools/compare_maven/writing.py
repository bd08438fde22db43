"""POMs and repositories from plain values."""

from collections.abc import Mapping
from pathlib import Path


def xml(**children: object) -> str:
    """A mapping is an element, a list repeats its tag, and None is left out."""
    parts = []
    for tag, value in children.items():
        for item in value if isinstance(value, list) else [value]:
            if item is not None:
                parts.append(f"<{tag}>{xml(**item) if isinstance(item, Mapping) else item}</{tag}>")
    return "".join(parts)


def coordinates(name: str, **more: object) -> dict[str, object]:
    """From `group:artifact:version`, in which the group and the version may be left out."""
    group, artifact, version = [*name.split(":"), ""][:3]
    return {"groupId": group or None, "artifactId": artifact, "version": version or None, **more}


def write(path: Path, text: str) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def pom(name: str, **more: object) -> str:
    return xml(project={"modelVersion": "4.0.0", **coordinates(name, **more)})


def in_repository(repository: Path, name: str, ending: str) -> Path:
    group, artifact, version = name.split(":")
    return repository.joinpath(
        *group.split("."), artifact, version, f"{artifact}-{version}{ending}"
    )


def use_repository(project: Path, repository: Path, *options: str, **settings: object) -> None:
    """Have Maven, and us, take this repository and none of the user's settings."""
    file = write(
        project / "settings.xml", xml(settings={"localRepository": repository, **settings})
    )
    write(project / ".mvn/maven.config", "\n".join(["-s", str(file), *options, ""]))
