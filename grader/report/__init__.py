"""Pages, worked solutions and drawings."""
