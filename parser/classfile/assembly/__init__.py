"""A class as editable text, and back."""
