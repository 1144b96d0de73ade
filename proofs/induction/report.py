"""What `prove --all` has established."""

from __future__ import annotations

import attrs

from proofs.shrinking.findings import Finding
from semantics.definition.language import Language

WORDS = ("failed", "unknown", "bounded", "proved")
"""The possible results of a row, worst first."""


@attrs.frozen
class Row:
    """The verdict on one rule. Even `proved` assumes all the other rows."""

    result: str
    reason: str = ""
    """The bound, the first thing that went wrong, or what was not understood."""
    values: dict[str, int | str] = attrs.Factory(dict)
    """The values for which a claim failed. They may be unreachable in any real program."""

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
    """The verdicts, keyed by the rule's name, or by the constructor's if it has no rule."""
    cases: int = 0
    done: float = 0
    """The fraction of the obligations that have been checked."""
    refusal: str = ""
    """Why nothing was tried, if nothing was."""
    finding: Finding | None = None
    """A program on which the rules and the machine differ in a concrete run."""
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
