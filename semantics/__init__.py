"""The parts that a language definition is made of. It depends on no language and no machine."""

from semantics.moved import old_submodules

__getattr__ = old_submodules("semantics")
