"""Maven's classpaths, from the POMs and the local repository alone. Nothing is run."""
