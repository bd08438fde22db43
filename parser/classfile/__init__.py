"""Read, list and check Java class files, with the standard library alone."""

__version__ = "0.1.0"
