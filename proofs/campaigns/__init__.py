"""Compares the two sides on random programs: `semwb fuzz` and `semwb generate`."""
