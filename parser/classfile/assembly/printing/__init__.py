"""The parts of a class to assembly text."""
