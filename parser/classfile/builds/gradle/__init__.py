"""Gradle's classpaths. Only Gradle can tell them, so it is run, and only when the user says so."""
