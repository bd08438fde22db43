"""The language server and the `classfile` command."""
