"""When a source is not found, the message blames the place that should have had it."""

import pytest

from classfile.classpath.location import Location
from classfile.sources.to_source import Search
from tests.support.archives import entries_of, write_jar
from tests.support.workspace import make_small_jdk


@pytest.mark.posix
def test_a_jdk_whose_src_zip_is_absent_or_dangles(tmp_path):
    home = make_small_jdk(tmp_path)
    search = Search([], [Location(str(tmp_path))])
    location = Location(str(home / "lib/rt.jar"), ("java/lang/Object.class",))
    assert "as this JDK has no src.zip" in search.find(
        ["Object.java"], "java/lang/Object", location
    )
    (home / "lib/src.zip").symlink_to(tmp_path / "gone.zip")
    assert search.find(["Object.java"], "java/lang/Object", location).startswith(
        f"The source Object.java was not found, as {home}/lib/src.zip is a link to "
        f"{tmp_path}/gone.zip, which does not exist. Install the JDK's sources"
    )


def test_a_place_that_cannot_be_searched_says_why(tmp_path):
    jar = write_jar(tmp_path / "a.jar", entries_of("A"))
    (tmp_path / "a-sources.jar").write_text("<html>Not found</html>")
    search = Search([Location(str(tmp_path / "typo"))], [])
    message = search.find(["A.java"], "A", Location(str(jar), ("A.class",)))
    assert "typo (it does not exist), " in message
    assert "a-sources.jar (" in message
