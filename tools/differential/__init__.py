"""Mutates real classes and compares our verdict on each with HotSpot's."""
