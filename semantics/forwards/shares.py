"""Decides which share of a goal's phrases is generated forwards, and which backwards."""

from __future__ import annotations

from collections.abc import Sequence

from semantics.backwards.plans import Plan
from semantics.forwards.stock import Stock
from semantics.logic.shapes import Construction, Variable, head

HALF = 0.5


def forward_share(stock: Stock, plans: Sequence[Plan]) -> float:
    """Return the share for a goal whose derivations have some `plans`.

    A language with statements gets none, since growth makes better programs of it than pools do.
    """
    plans = [plan for plan in plans if plan.weight]
    if stock.infers or not _is_calculus(stock, plans):
        return 1 if stock.infers else 0
    if any(_judges_results(plan) or _computes_type(plan) for plan in plans):
        return HALF if stock.theory.templates else 1
    return HALF if any(True for plan in plans for _ in plan.weaknesses()) else 0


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
    """True if there are terms, and none is a statement."""
    terms = [plan for plan in plans if plan.own & stock.terms]
    return bool(terms) and not any(_is_statement(plan) for plan in terms)


def _is_statement(plan: Plan) -> bool:
    """True for the rule of a node that gives no result, or that hands its context on."""
    hands_on = isinstance(plan.result, Variable) and plan.result.name in plan.outer
    gives_nothing = plan.inference.judgment.gives_done
    return isinstance(plan.subject, Construction) and (gives_nothing or hands_on)
