"""What `prove` has established."""

from __future__ import annotations

from collections import Counter

import attrs

from proofs.comparison.harness import Contest
from proofs.comparison.program import Program
from proofs.comparison.verdicts import Comparison
from proofs.symbolic.variables import Unknowns


@attrs.define
class Proof:
    contest: Contest = attrs.field(repr=False)
    unknowns: Unknowns = attrs.field(repr=False)
    bound: int
    paths: int = 0
    """The number of paths on which the two sides agree, for every input that takes them."""
    unknown: Counter[str] = attrs.Factory(Counter)
    """The other paths, by the reason why nothing is known of them."""
    counterexample: Comparison | None = None
    values: dict[str, int] = attrs.Factory(dict)
    program: Program | None = None
    """The counterexample's program, with any free variables bound to the values."""
    interrupted: bool = False
    seconds: float = 0
    restricted: bool = False
    """Whether integers that the language rejects were left out."""

    @property
    def proved(self) -> bool:
        return self.paths > 0 and not self.unknown and not self.counterexample

    @property
    def result(self) -> str:
        if self.counterexample or self.proved:
            return "proved" if self.proved else "counterexample"
        return "bounded" if self.paths else "unknown"
