"""Text, numbers and uses, found by reading the classes themselves: no index is needed."""
