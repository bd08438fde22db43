"""Documents, the project, settings and the disk."""
