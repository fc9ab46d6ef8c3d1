"""The language's built-in words, each declaring graph steps over the stress core."""
