"""`python -m classfile_lsp` is the `classfile` command."""

import sys

from classfile_lsp.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
