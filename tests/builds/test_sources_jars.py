from pathlib import Path

import pytest

from classfile.classpath.location import Location
from classfile.sources.roots import roots_beside
from tools.compare_maven.writing import write

MAVEN = ".m2/repository/org/x/text"
GRADLE = ".gradle/caches/modules-2/files-2.1/org.x/text"


@pytest.mark.parametrize(
    ("jar", "sources"),
    [
        (f"{MAVEN}/1/text-1.jar", f"{MAVEN}/1/text-1-sources.jar"),
        (f"{GRADLE}/1/0a/text-1.jar", f"{GRADLE}/1/0b/text-1-sources.jar"),
        (f"{MAVEN}/1/text-1.jar", f"{GRADLE}/1/0b/text-1-sources.jar"),
        (f"{GRADLE}/1/0a/text-1.jar", f"{MAVEN}/1/text-1-sources.jar"),
        (f"{MAVEN}/1/text-1-linux.jar", f"{MAVEN}/1/text-1-sources.jar"),
        (f"{GRADLE}/1/0a/text-1-tests.jar", f"{GRADLE}/1/0b/text-1-test-sources.jar"),
        (
            f"{MAVEN}/2-SNAPSHOT/text-2-20240101.120000-1.jar",
            f"{MAVEN}/2-SNAPSHOT/text-2-SNAPSHOT-sources.jar",
        ),
    ],
)
def test_a_jar_of_either_cache_has_the_sources_of_either(tmp_path, monkeypatch, jar, sources):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.delenv("GRADLE_USER_HOME", raising=False)
    for name in (jar, sources, f"{MAVEN}/9/text-9-sources.jar"):
        write(tmp_path / name, "")
    roots = roots_beside(Location(str(tmp_path / jar), ("a/B.class",)), "a/B")
    assert [Path(root.path) for root in roots] == [tmp_path / sources, tmp_path / jar]
