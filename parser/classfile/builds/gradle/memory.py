"""What Gradle last said of each build, in the user's cache: never in the project, whose files
anyone may have written."""

import contextlib
import hashlib
import json
import os
from typing import Any, Final

from classfile.builds.inputs import Inputs
from classfile.classpath.cachedir import cache_dir
from classfile.classpath.errors import SourceError

_FORMAT: Final = 1

_unsaved: Final[dict[str, Any]] = {}
"""For as long as this process lives, what the cache could or should not take."""


def recall(root: str, kind: str, inputs: Inputs, use_cache: bool) -> Any:
    """None if there is nothing, or it is damaged."""
    path = _path(root, kind)
    if path in _unsaved or not use_cache:
        return _unsaved.get(path)
    inputs.allow(path)
    try:
        check, _, body = inputs.read(path).partition(b"\n")
    except SourceError:
        return None
    return json.loads(body) if check == _check(body) else None


def remember(root: str, kind: str, value: Any, use_cache: bool) -> None:
    path = _path(root, kind)
    _unsaved[path] = value
    if not use_cache:
        return
    body = json.dumps(value).encode()
    draft = f"{path}.{os.urandom(6).hex()}"
    try:
        os.makedirs(os.path.dirname(path), exist_ok=True)
        with open(draft, "xb") as file:
            file.write(b"%s\n%s" % (_check(body), body))
        os.replace(draft, path)
        del _unsaved[path]
    except OSError:
        with contextlib.suppress(OSError):
            os.remove(draft)


def _path(root: str, kind: str) -> str:
    name = hashlib.sha256(os.fsencode(os.path.normcase(root))).hexdigest()[:24]
    return os.path.join(cache_dir(), "gradle", f"{name}.{kind}")


def _check(body: bytes) -> bytes:
    return f"{_FORMAT} {hashlib.sha256(body).hexdigest()}".encode()
