"""Compares our classpaths with those that Maven itself resolves."""
