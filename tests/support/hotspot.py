"""HotSpot 25's verdict for tests. One JVM serves the whole test process."""

import atexit
from pathlib import Path

from classfile.format.reader import read_class
from tests.support.builder import Class
from tools.oracle.hotspot import HotSpot

JVM = HotSpot()
atexit.register(JVM.close)


def judge(subject, *others, classpath=(), run="", name=None):
    """Define and link `subject` beside `others`, and call its `static void run()` if one is named.

    Each class is a builder, bytes or a path. The verdict's `error` is None or, say, "VerifyError".
    `name` is for bytes that are too broken to say theirs.
    """
    own_name, data = named_bytes(subject)
    name = name or own_name
    if name == "module-info":
        return JVM.judge_module(data)
    classes = dict(map(named_bytes, others)) | {name: data}
    return JVM.judge(data, classes, [Path(entry) for entry in classpath], run)


def named_bytes(source):
    """The internal name and the bytes of a builder, a path or bytes."""
    if isinstance(source, Class):
        return source.name, bytes(source)
    data = source.read_bytes() if isinstance(source, Path) else bytes(source)
    return read_class(data).name or "", data
