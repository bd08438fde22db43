"""Takes real classes to assembly text and back, and lets HotSpot judge the result."""
