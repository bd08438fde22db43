"""Assembly text to the parts of a class."""
