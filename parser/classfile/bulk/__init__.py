"""Work on many classes at once, for the command line and the server alike."""
