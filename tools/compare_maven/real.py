"""Projects over the POMs of a real repository."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from tools.compare_maven.writing import coordinates, pom, use_repository, write

DEBIAN = Path("/usr/share/maven-repo")


def real_poms(repository: Path) -> list[Path]:
    return sorted(path for path in repository.rglob("*.pom") if path.is_file())


def real_projects(folder: Path, repository: Path, poms: Sequence[Path]) -> list[Path]:
    """Each POM serves twice: as a module's dependency, and as a project with all its scopes.

    Gives the folders to read, of which the first is the one for Maven.
    """
    top, loose = folder / "users", []
    for number, path in enumerate(poms):
        *group, artifact, version, _ = path.relative_to(repository).parts
        kind = "jar" if path.with_suffix(".jar").exists() else "pom"
        dependency = coordinates(f"{'.'.join(group)}:{artifact}:{version}", type=kind)
        user = pom(f"users:user{number}:1", dependencies={"dependency": dependency})
        write(top / f"user-of-{artifact}-{number}/pom.xml", user)
        loose.append(folder / "loose" / f"{artifact}-{number}")
        (loose[-1] / "target/classes").mkdir(parents=True)
        shutil.copy(path, loose[-1] / "pom.xml")
    modules = sorted(module.name for module in top.glob("user-of-*"))
    write(top / "pom.xml", pom("users:top:1", packaging="pom", modules={"module": modules}))
    write(top / "loose.txt", "".join(f"{each / 'pom.xml'}\n" for each in loose))
    use_repository(top, repository)
    use_repository(folder / "loose", repository)
    return [top, *loose]
