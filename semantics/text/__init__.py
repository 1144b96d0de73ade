"""Source text, positions in it, messages about it, and the files that it comes from."""
