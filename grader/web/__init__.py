"""The self-check server."""
