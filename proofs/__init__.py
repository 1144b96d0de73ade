"""Evidence that two definitions agree. Knows no particular language."""

from semantics.moved import old_submodules

__getattr__ = old_submodules("proofs")
