"""One LSP feature a file: decode the position, ask the library, encode the answer."""
