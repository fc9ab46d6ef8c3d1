"""Sketches of the words that are written in the language, where the geometry is hard to state in words."""
