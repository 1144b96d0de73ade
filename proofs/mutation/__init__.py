"""Mutation testing: plants bugs mechanically, one at a time, and fuzzes each."""
