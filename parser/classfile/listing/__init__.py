"""Model to text, and what stands at each place in that text."""
