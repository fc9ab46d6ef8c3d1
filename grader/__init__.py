"""Grade mechanics and machine-design homework from a short problem spec."""
