"""The static constraints on code and both forms of verification (JVMS 4.9, 4.10)."""
