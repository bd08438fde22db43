"""Help with assembly text as it is typed, whether or not it assembles."""
