"""Agreement for all inputs, by running the real rules and the real table on symbolic integers.

`integers` has the values, `paths` forks at their comparisons, and `disguise` gets them past tests
of their type. `summaries` keeps division from multiplying the paths, `sides` runs the two sides
along one path, and `prove` searches all of them. `supervision` ends a search that
overruns. Only this package imports Z3.
"""

from semantics.moved import old_submodules

__getattr__ = old_submodules("proofs.symbolic")
