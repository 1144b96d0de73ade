"""Runs one program on both sides and gives a verdict: `semwb diff` and `semwb outcomes`."""
