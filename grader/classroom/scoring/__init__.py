"""Whose work each submission is, which attempts count, and what a class scores after edits and rulings."""
