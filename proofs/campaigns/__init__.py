"""Compares the two sides on random programs: `semwb fuzz` and `semwb generate`."""

from semantics.moved import old_submodules

__getattr__ = old_submodules(__name__)
