"""Renders results as text for people to read."""

from __future__ import annotations

from proofs.comparison.diff import DiffReport
from proofs.comparison.verdicts import Comparison
from semantics.rules.derivation import Derivation
from semantics.runtime.outcomes import Outcome
from semwb.render import comparisons, derivations
from semwb.render.paint import plain


def describe(result: object) -> str:
    """Return what the command line prints for a report, finding, outcome or derivation."""
    if isinstance(result, DiffReport):
        return comparisons.diff_report(result, plain)
    if isinstance(result, Comparison):
        return comparisons.disagreement(result, plain)
    if isinstance(result, Derivation):
        return "\n".join(derivations.lines(result, plain))
    if isinstance(result, Outcome):
        return result.explanation()
    from semwb.render import evidence

    return evidence.describe(result, plain)
