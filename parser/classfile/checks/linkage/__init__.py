"""Loading and resolution (JVMS 5.3.5, 5.4): how a class fits the classes around it."""
