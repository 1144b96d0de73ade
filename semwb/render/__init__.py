"""Renders results as text for people to read."""

from __future__ import annotations

from proofs.comparison.diff import DiffReport
from proofs.comparison.verdicts import Comparison
from semantics.rules.derivation import Derivation
from semantics.runtime.outcomes import Outcome
from semwb.render import comparisons, derivations
from semwb.render.paint import Paint, plain


def describe(result: object) -> str:
    """Return what the command line prints for a report, finding, outcome or derivation."""
    return described(result, plain)


def described(result: object, paint: Paint) -> str:
    if isinstance(result, DiffReport):
        return comparisons.diff_report(result, paint)
    if isinstance(result, Comparison):
        return comparisons.disagreement(result, paint)
    if isinstance(result, Derivation):
        return "\n".join(derivations.lines(result, paint))
    if isinstance(result, Outcome):
        return result.explanation()
    if type(result).__module__.startswith("proofs.properties."):
        from semwb.render import properties

        return properties.describe(result, paint)
    from semwb.render import evidence

    return evidence.describe(result, paint)
