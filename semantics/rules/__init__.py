"""The rule notation.

A rules file is read (`lines`, `reader`) into plain data (`notation`). Each rule is checked and
flattened into steps (`patterns`, `terms`, `flatten`); the rules for one constructor are merged into
a decision tree (`decision_tree`), which becomes a Python function (`codegen`). `ruleset` ties these
together, and `runner` runs the result.
"""

from semantics.moved import old_submodules

__getattr__ = old_submodules("semantics.rules")
