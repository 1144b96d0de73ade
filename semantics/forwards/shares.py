"""Decides which share of a goal's phrases is generated forwards, and which backwards."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence

from semantics.backwards.plans import Plan
from semantics.forwards.stock import Stock
from semantics.logic.shapes import Construction, head

HALF = 0.5
POOR_COVERAGE = 0.5
"""The share of its rules that the backward search must apply, or it is given help."""


def forward_share(
    stock: Stock, plans: Sequence[Plan], pilot: Callable[[], Collection[str]]
) -> float:
    """Return the share for a goal whose derivations have some `plans`.

    `pilot` gives the rules that some phrases of the backward search use. It is called only for a
    language with statements, whose programs growth makes well from poor beginnings.
    """
    plans = [plan for plan in plans if plan.weight]
    if stock.infers:
        return 1
    is_blocked = any(_judges_results(plan) or _computes_type(plan) for plan in plans)
    if not (is_blocked or any(True for plan in plans for _ in plan.weaknesses())):
        return 0
    if _is_calculus(stock, plans):
        return 1 if is_blocked and not stock.theory.templates else HALF
    names = {plan.name for plan in plans} & stock.theory.definition.rules.keys()
    return HALF if len(names.intersection(pilot())) < POOR_COVERAGE * len(names) else 0


def _judges_results(plan: Plan) -> bool:
    """True for a rule with a premise about the results of others, as one for subtyping is."""
    results = frozenset().union(*[each.binds for each in plan.sized])
    return any(each.subject.variables & results for each in plan.derives)


def _computes_type(plan: Plan) -> bool:
    is_about_node = any(
        cls.__name__ in plan.palette.constructors for cls in head(plan.subject) or ()
    )
    return is_about_node and bool(plan.derives) and not plan.result.is_invertible


def _is_calculus(stock: Stock, plans: Sequence[Plan]) -> bool:
    """True if there are terms and each has a result, so that none is a statement."""
    terms = [plan for plan in plans if plan.own & stock.terms]
    about_nodes = [plan for plan in terms if isinstance(plan.subject, Construction)]
    return bool(terms) and not any(plan.inference.judgment.gives_done for plan in about_nodes)
