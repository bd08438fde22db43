"""Classes by meaning: a text without the accidents of encoding, and the differences of two."""
