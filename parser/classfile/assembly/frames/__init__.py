"""Computes max_stack, max_locals and the StackMapTable of a method."""
