"""What `prove` has established."""

from __future__ import annotations

from collections import Counter

import attrs

from proofs.comparison.harness import Contest
from proofs.comparison.program import Program
from proofs.comparison.verdicts import Comparison
from proofs.symbolic.variables import Unknowns


@attrs.define
class Induction:
    """The result of proving a program by induction, in pieces: one for each command and block."""

    holds: bool = False
    """Whether every piece was proved and no concrete run differed, so the sides are equivalent."""
    is_shown: bool = False
    """Whether every piece was proved."""
    has_loop: bool = False
    pieces: int = 0
    """The number of pieces that were proved."""
    total: int = 0
    """The number of commands and blocks, plus 1 for the program. Unreachable ones are skipped."""
    refusal: str = ""
    """Why induction was not tried, or empty if it was."""
    reason: str = ""
    """Why the first unproved piece failed, or could not be decided."""
    phrase: str = ""
    place: str | None = None
    has_failed: bool = False
    """Whether that piece is false for `values`, which may be unreachable in any real run."""
    values: dict[str, int] = attrs.Factory(dict)
    is_out_of_time: bool = False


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
    induction: Induction | None = None
    """The result of induction, or None if the path search sufficed or was all that was wanted."""

    @property
    def proved(self) -> bool:
        return self.paths > 0 and not self.unknown and not self.counterexample

    @property
    def equivalent(self) -> bool:
        """True if on every input both sides give the same output and ending, or neither ends."""
        by_pieces = self.induction is not None and self.induction.holds
        return self.proved or (by_pieces and not self.counterexample)

    @property
    def result(self) -> str:
        if self.counterexample or self.proved:
            return "proved" if self.proved else "counterexample"
        if self.equivalent:
            return "equivalent"
        if self.induction and self.induction.reason and not self.induction.is_out_of_time:
            return "unknown"
        return "bounded" if self.paths else "unknown"
