"""Assignments, rosters, submission files, results and gradebooks."""
