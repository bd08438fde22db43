"""Starts the server that lies beside this file in the installed extension.

Python runs it isolated and without site-packages, so that only the standard library and this
folder can be imported.
"""

import os
import sys

if __name__ == "__main__":
    bundle = os.path.dirname(os.path.abspath(__file__))
    sys.path.insert(0, bundle)

    from classfile_lsp.cli.main import main

    sys.exit(main())
