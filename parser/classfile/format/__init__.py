"""Bytes to model. The model keeps the byte offset of everything in it."""
