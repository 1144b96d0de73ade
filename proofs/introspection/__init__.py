"""Looks into the Python of a definition: its functions, its numbers and its branches."""
