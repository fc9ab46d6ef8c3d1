"""Steps and nodes, evaluated over arrays. Knows no mechanics."""
