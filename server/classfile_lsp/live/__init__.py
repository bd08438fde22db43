"""Watching the disk, and publishing text and diagnostics."""
