"""From a class to its source and back. Nothing here knows LSP."""
