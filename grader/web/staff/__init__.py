"""The pages of the instructor and the assistants."""
