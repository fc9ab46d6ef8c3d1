"""Courses and assignments, their files, and the record of what was given out."""
