"""Compares the two sides on every small program: `semwb exhaust`."""
