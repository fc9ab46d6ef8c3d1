"""The spec language: parse, compile, draw variants and solve."""
