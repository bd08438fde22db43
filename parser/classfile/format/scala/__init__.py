"""What scalac adds to a class file, which no JVM reads. Never compiled."""
