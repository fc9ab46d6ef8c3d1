"""Question banks, which an LMS serves and marks by itself. `questions` has what the formats share."""
