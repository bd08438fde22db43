"""Putting changed classes on disk, whole or not at all, and taking them back."""
