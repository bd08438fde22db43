"""How a program's jars come to be searched: the classpath's spelling, and manifests."""

import posixpath
from collections.abc import Callable

from tools.programs.draft import MANIFEST, Draft, Jar

_SPELLINGS: dict[str, Callable[[bytes], bytes]] = {
    "LF": lambda text: text.replace(b"\r\n", b"\n"),
    "CR": lambda text: text.replace(b"\r\n", b"\r"),
    "no last line end": lambda text: text.rstrip(),
    "byte-order mark": lambda text: b"\xef\xbb\xbf" + text,
    "names in lower case": lambda text: text.replace(b"Class-Path", b"class-path"),
    "no space after a colon": lambda text: text.replace(b"Version: ", b"Version:"),
    "a line without a colon": lambda text: text.replace(b"1.0\r\n", b"1.0\r\nbuilt today\r\n", 1),
    "an empty line too early": lambda text: text.replace(b"1.0\r\n", b"1.0\r\n\r\n", 1),
    "an empty first line": lambda text: b"\r\n" + text,
    "a very long line": lambda text: b"Note: " + b"x" * 600 + b"\r\n" + text,
    "a name with a space": lambda text: b"Built By: me\r\n" + text,
    "folded": lambda text: text.replace(b".jar", b".j\r\n ar").replace(b"app.M", b"app.\r\n M"),
    "folded without a space": lambda text: text.replace(b".jar ", b".jar\r\n"),
    "no version": lambda text: text.partition(b"\n")[2],
    "a repeated name": lambda text: b"Class-Path: other.jar\r\n" + text,
    "Latin-1": lambda text: b"Built-By: Andr\xe9\r\n" + text,
    "empty": lambda text: b"",
}


def manifest_text(draft: Draft) -> None:
    jar = draft.rng.choice([draft.app, draft.app, draft.base])
    how = draft.pick("manifest", *_SPELLINGS, "its name in lower case")
    if how in _SPELLINGS:
        jar.respell = _SPELLINGS[how]
    else:
        jar.manifest_name = MANIFEST.lower()
    # Nothing in a jar with an empty manifest says that it is meant for `java -jar`.
    draft.launch = "jar" if draft.rng.random() < 0.5 and how != "empty" else "class"


def main_class(draft: Draft) -> None:
    if "manifest: empty" in draft.traits:
        return
    draft.launch = "jar"
    how = draft.pick("Main-Class", "app/Main", "app.Main ", "app.Main.class", "app.Gone", "no main")
    if how == "no main":
        draft.main.members[0].name = "start"
    else:
        draft.app.attributes["Main-Class"] = how


def arrange(draft: Draft) -> None:
    """The last step: give each jar its place."""
    rng = draft.rng
    libraries = draft.jars[1:]
    if rng.random() < 0.3:
        rng.shuffle(libraries)
        draft.jars[1:] = libraries
    for jar in libraries:
        if rng.random() < 0.1 and jar.repack is None:
            jar.path = jar.path.removesuffix(".jar")
    if draft.launch == "jar" or rng.random() < 0.25:
        _through_manifests(draft, libraries)
        return
    paths = [jar.path for jar in draft.jars]
    how = draft.pick("classpath", *["plain"] * 8, "absent entry", "forgotten", "twice", "wildcard")
    if how == "absent entry":
        paths.insert(rng.randrange(len(paths)), "lib/gone.jar")
    elif how == "forgotten":
        forgotten = rng.choice(libraries)
        draft.jars.remove(forgotten)
        paths.remove(forgotten.path)
    elif how == "twice":
        paths.append(f"./{rng.choice(paths)}")
    elif how == "wildcard" and len(libraries) == 2:  # With rivals, the order would be the disk's.
        paths = [draft.app.path, "lib/*"]
        draft.loads_all &= all(jar.path.endswith(".jar") for jar in libraries)
    draft.classpath = paths


def _through_manifests(draft: Draft, libraries: list[Jar]) -> None:
    how = draft.pick(
        "Class-Path", *["plain"] * 8, "chain", "circle", "escaped", "commas", "wildcard", "absent"
    )
    if how == "escaped":
        libraries[0].path = libraries[0].path.replace("lib/", "my lib/")
    urls = [_url(draft.app, jar) for jar in libraries]
    if how in ("chain", "circle"):
        chain = [*libraries[1:], *([draft.app] if how == "circle" else [])]
        libraries[0].attributes["Class-Path"] = " ".join(_url(libraries[0], jar) for jar in chain)
        urls = urls[:1]
    elif how == "absent":
        urls.insert(0, "lib/optional.jar")
    elif how == "wildcard":
        urls = ["lib/*"]
    # A jar that nothing leads to is no part of the program, but would be one as a target.
    draft.loads_all &= how in ("plain", "escaped", "absent") and draft.app.respell is bytes
    draft.app.attributes["Class-Path"] = (", " if how == "commas" else " ").join(urls)
    if draft.launch == "jar":
        draft.app.attributes.setdefault("Main-Class", "app.Main")
    draft.classpath = [draft.app.path]


def _url(start: Jar, end: Jar) -> str:
    path = posixpath.relpath(f"/{end.path}", posixpath.dirname(f"/{start.path}"))
    return path.replace(" ", "%20") + ("" if path.endswith(".jar") else "/")
