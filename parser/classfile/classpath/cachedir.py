"""The user's cache folder."""

import os
import sys


def cache_dir() -> str:
    """Where caches go. The folder may not exist yet, and may not be writable."""
    chosen = os.environ.get("CLASSFILE_CACHE_DIR")
    if chosen:
        return os.path.abspath(chosen)
    base = os.environ.get("XDG_CACHE_HOME", "")
    if not os.path.isabs(base):
        if sys.platform == "win32":
            base = os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/AppData/Local")
        elif sys.platform == "darwin":
            base = os.path.expanduser("~/Library/Caches")
        else:
            base = os.path.expanduser("~/.cache")
    return os.path.join(base, "classfile-lsp")
