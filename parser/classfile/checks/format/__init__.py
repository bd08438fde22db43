"""The rules of JVMS 4.1 to 4.8: all that can be said of a class short of its instructions."""
