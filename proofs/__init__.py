"""Evidence that two definitions agree. Knows no particular language."""
