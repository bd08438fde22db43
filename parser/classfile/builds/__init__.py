"""A project's classpath, from Maven or Gradle."""
