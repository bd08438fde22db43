"""Compares `classfile check` with what `java` does, on generated programs of a few jars."""
