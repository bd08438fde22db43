"""The output formats of `classfile check`."""
