"""Mutation testing: plants bugs mechanically, one at a time, and fuzzes each."""

from semantics.moved import old_submodules

__getattr__ = old_submodules("proofs.mutation")
