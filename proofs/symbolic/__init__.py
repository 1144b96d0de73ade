"""Proves that rules and machine agree on all inputs, by running both on symbolic integers.

`variables` says which integers a proof is about, and `domain` which of them the language accepts.
`integers` has the symbolic values, `paths` forks at their comparisons, and `type_patch` gets them
past type tests. `blind_spots` and `kept_state` detect code that those cannot model. `summaries`
keeps division from multiplying paths, `runs` runs the two sides along one path, and `samples` finds
real inputs to check that path with. `prove` searches all paths, `child_process` ends a search that
overruns, and `report` holds the result. Only this package and `proofs.induction` import Z3.
"""

from semantics.moved import old_submodules

__getattr__ = old_submodules("proofs.symbolic")
