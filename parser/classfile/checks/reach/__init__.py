"""Which code on the classpath the targets can come to run, and by what way."""
