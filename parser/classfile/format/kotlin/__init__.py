"""kotlin.Metadata, in which kotlinc keeps the declarations behind a class. Never compiled."""
