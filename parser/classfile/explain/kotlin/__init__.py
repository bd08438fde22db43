"""What a place means in Kotlin: its declaration, or why the compiler made it."""
