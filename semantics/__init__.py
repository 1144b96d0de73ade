"""What a language definition is made of. Knows no language and no machine."""

from semantics.moved import old_submodules

__getattr__ = old_submodules("semantics")
