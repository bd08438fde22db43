"""Which Java releases load an entry of a multi-release jar (JarFile.getVersionedEntry)."""

from classfile.classpath.archive import VERSIONS, Archive, split_version


def release_that_loads(archive: Archive, entry: str, preferred: int) -> int:
    """The release nearest to `preferred` in which a JVM would take this class.

    A nested class goes with the class around it: a later version of that may have no use for it.
    """
    first, name = split_version(entry)
    folder = entry[: len(entry) - len(name)]
    outers = [f"{name[:at]}.class" for at, letter in enumerate(name) if letter == "$"]
    outers = [outer for outer in outers if archive.has(folder + outer)]
    release = max(preferred, first)
    for version in archive.versions():
        if first < version <= release and any(
            archive.has(f"{VERSIONS}{version}/{replaced}") for replaced in (name, *outers)
        ):
            release = version - 1
    return release
