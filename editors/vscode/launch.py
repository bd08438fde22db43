"""Starts the server that lies beside this file in the installed extension.

Python runs it isolated and without site-packages, so that only the standard library and this
folder can be imported.
"""

import os
import sys


def prefer_compiled(folder: str) -> None:
    """The compiled library serves the Python and platform that built it; the source, any other."""
    sys.path.insert(0, folder)
    try:
        from classfile.format import reader

        if not str(reader.__file__).endswith(".py"):
            return
    except ImportError:  # The right name, but built against another C library.
        pass
    sys.path.remove(folder)
    for name in [name for name in sys.modules if name.partition(".")[0] == "classfile"]:
        del sys.modules[name]


if __name__ == "__main__":
    bundle = os.path.dirname(os.path.abspath(__file__))
    sys.path.insert(0, bundle)
    if os.path.isdir(compiled := os.path.join(bundle, "compiled")):
        prefer_compiled(compiled)

    from classfile_lsp.cli.main import main

    sys.exit(main())
