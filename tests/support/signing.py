"""A jar that the JDK's own tools have signed."""

import functools
import subprocess
import tempfile
from pathlib import Path

from tests.support.archives import zipped
from tests.support.java import JDK

_QUICK = ["-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC"]


def signed(entries):
    """The bytes of a signed jar of {name: bytes}."""
    return _signed(tuple(entries.items()))


@functools.cache
def _signed(entries):
    with tempfile.TemporaryDirectory() as folder:
        jar = Path(folder, "signed.jar")
        jar.write_bytes(zipped(entries, manifest="Created-By: test"))
        store = ["-keystore", "keys.p12", "-storepass", "password"]
        for tool, *words in (
            ("keytool", "-genkeypair", "-alias", "key", "-keyalg", "EC", "-dname", "CN=Test"),
            ("jarsigner", jar.name, "key"),
        ):
            command = [JDK / "bin" / tool, *_QUICK, *store, *words]
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
        return jar.read_bytes()
