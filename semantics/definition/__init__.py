"""The Language record, and how it is built, extended and validated."""
