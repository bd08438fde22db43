"""Who declares and who uses what, across a classpath."""
