"""The `jar/` rules: archives, and the classpath as a whole."""
