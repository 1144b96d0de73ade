"""What `prove --all` has established."""

from __future__ import annotations

import attrs

from proofs.shrinking.findings import Finding
from semantics.definition.language import Language

WORDS = ("failed", "unknown", "bounded", "proved")
"""What a row can say, the gravest first."""


@attrs.frozen
class Row:
    """The verdict on one rule. Even `proved` assumes all the other rows."""

    result: str
    reason: str = ""
    """The bound, the first thing that went wrong, or what was not understood."""
    values: dict[str, int | str] = attrs.Factory(dict)
    """Those for which it went wrong. No program need ever reach them."""

    @property
    def is_doubt(self) -> bool:
        return self.result in ("failed", "unknown")

    @property
    def gravity(self) -> int:
        return -WORDS.index(self.result)


@attrs.define
class CompilerProof:
    language: Language
    target: str
    rows: dict[str, Row] = attrs.Factory(dict)
    """By the name of the rule, or of a constructor that has none of its own."""
    cases: int = 0
    done: float = 0
    """The share of the constructors that have been checked."""
    refusal: str = ""
    """Why nothing was tried, if nothing was."""
    finding: Finding | None = None
    """A program that differs in a plain run."""
    interrupted: bool = False
    seconds: float = 0

    @property
    def rules(self) -> dict[str, str]:
        return {name: row.result for name, row in self.rows.items()}

    @property
    def proved(self) -> bool:
        return self.result == "proved"

    @property
    def result(self) -> str:
        if self.finding:
            return "counterexample"
        return min(self.rules.values(), key=WORDS.index, default="unknown")
