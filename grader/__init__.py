"""Grade mechanics and machine-design homework from a short problem spec."""

__version__ = "1.0.0"
