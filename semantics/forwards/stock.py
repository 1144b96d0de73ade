"""What forward generation reads once from a language's grammar and rules."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple

import attrs

from semantics.backwards.planner import Planner
from semantics.backwards.plans import Plan, derives
from semantics.backwards.words import words_in
from semantics.forwards.holes import HoleJudgments
from semantics.forwards.tuning import TUNING
from semantics.grammars.kinds import Kind, Phrase, Token, constructors_of, leaves
from semantics.logic.checking import Index, looks_inside
from semantics.logic.inferences import Derive, Each, Inference, Premise
from semantics.logic.shapes import Computed, Construction, head, walk
from semantics.rules.notation import Judgment

NAMES = ("x", "y", "f", "g", "A", "B", "C", "D", "'a", "'b", "'c", "'d")


class Form(NamedTuple):
    """A rule, as a way to propose a node."""

    plan: Plan
    weight: float
    inspects: bool
    """True if it asks something of its first part's result, as the rule for a call does."""
    binds: bool
    """True if it judges a part in other contexts."""
    binds_value: bool
    """True if those have the result of its first part, as for `let`."""
    builds: bool
    """True if it gives a result with parts, as the rule for a function or a pair does."""
    looks_up: bool
    """True if it only asks a context, as the rule for a variable does."""
    seen: frozenset[str]
    """The variables that a Python term looks at, or whose results it does."""


class Stock:
    """The rules by which phrases of a `kind` are to meet a `judgment` that has no contexts.

    `more` are rules that the language does not have, such as one for the givens of a property.
    """

    def __init__(
        self, planner: Planner, judgment: Judgment, kind: Kind, more: Sequence[Inference] = ()
    ) -> None:
        self.planner, self.theory, self.palette = planner, planner.theory, planner.palette
        self.judgment, self.kind = judgment, kind
        self.rules = [*self.theory.statics, *more]
        self.index = Index(self.rules)
        self.judgments = HoleJudgments(self.index, self.theory.sorts)
        self.forms = functools.cache(self._forms)
        self.is_term = functools.cache(self._is_term)
        self.spellings = functools.cache(self._spellings)

    @functools.cached_property
    def infers(self) -> bool:
        """True if the goal leads to a judgment whose results are found by unification."""
        own = [rule for rule in self.rules if rule.judgment is self.judgment]
        asked = [each.claim.judgment for rule in own for each in derives(rule.premises)]
        for judgment in asked if self.theory.sorts.open else ():
            rules = [rule for rule in self.rules if rule.judgment is judgment]
            later = [each.claim.judgment for rule in rules for each in derives(rule.premises)]
            asked += [each for each in dict.fromkeys(later) if each not in asked]
        return bool(self.theory.sorts.open) and not all(each.gives_done for each in asked)

    @functools.cached_property
    def types(self) -> frozenset[str]:
        """The constructors of types: those that results may have, and whatever is inside them."""
        found = {name for kind in self.planner.results.values() for name in constructors_of(kind)}
        found |= {cls.__name__ for cls in self.theory.sorts.open}
        for rule in self.rules:
            shapes = [rule.result, *[each.result for each in derives(rule.premises)]]
            nodes = [each for shape in shapes for each in walk(shape) if type(each) is Construction]
            found |= {each.cls.__name__ for each in nodes}
        inside = self.palette.inside(Phrase(tuple(found), ""))
        return inside if self._judged - inside else frozenset()  # or else types are terms

    @functools.cached_property
    def _judged(self) -> frozenset[str]:
        """The constructors that can occur inside themselves, and that some rule judges."""
        palette = self.palette
        does_all = any(looks_inside(each) for each in self.theory.definition.judgments.values())
        names = palette.constructors if does_all else self.planner.judged & {*palette.constructors}
        inside = {n: [palette.inside(k) for k in palette.fields(n).values()] for n in names}
        return frozenset(n for n in names if any(n in each for each in inside[n]))

    def _is_term(self, kind: Kind) -> bool:
        """True for a kind for whose phrases a proposal has holes."""
        names = set(kind.constructors if isinstance(kind, Phrase) else ())
        return len(names) > 1 and bool(names & self._judged) and not names <= self.types

    def _forms(self, judgment: str, kind: Kind) -> list[Form]:
        """Return the forms of a kind's phrases. The rules for one node share one weight."""
        plans, forms = [plan for plan in self.planner.plans(judgment, kind) if plan.weight], []
        for plan in filter(lambda plan: plan.own, plans):
            alike = [other for other in plans if other.own == plan.own]
            weight = plan.weight * (len(plan.sized) or TUNING.leaf_rule) / len(alike)
            binds_value = len(plan.derives) > 1 and bool(plan.derives[0].binds & plan.binders)
            seen = frozenset().union(*map(_seen, alike))
            binds, inspects = bool(plan.binders - plan.outer), _inspects(plan)
            builds = bool(plan.result.parts) and not inspects
            looks_up = not plan.derives and any(p.variables & plan.outer for p in plan.order)
            forms.append(Form(plan, weight, inspects, binds, binds_value, builds, looks_up, seen))
        return forms

    @functools.cached_property
    def terms(self) -> set[str]:
        """The constructors of terms."""
        kinds = [k for n in self.palette.constructors for k in self.palette.fields(n).values()]
        return {n for k in kinds for t in leaves(k) if self.is_term(t) for n in constructors_of(t)}

    @functools.cached_property
    def table_rules(self) -> HoleJudgments:
        """The rules without the premises about terms. They judge a table whose bodies are holes."""
        about = [r for r in self.rules if self.terms & {c.__name__ for c in head(r.subject) or ()}]
        reduced = _without(self.rules, {rule.judgment.name for rule in about})
        return HoleJudgments(Index(reduced), self.theory.sorts)

    def _spellings(self, token: Token) -> tuple[list[Any], list[str]]:
        """Return some plain names of a terminal, and those that the rules quote."""
        is_token = functools.partial(self.palette.grammar.is_token, token.terminal)
        plain = list(filter(is_token, NAMES))
        quoted = filter(is_token, words_in(each.rule for each in self.rules))
        return plain if len(plain) > 2 else self.palette.spellings(token), list(quoted)


def _inspects(plan: Plan) -> bool:
    premises = plan.inference.premises
    parts = [each for each in plan.derives if each.claim.judgment is plan.inference.judgment]
    if not parts or parts[0] not in premises:
        return False
    later = premises[premises.index(parts[0]) + 1 :]
    asked = [each.subject.variables if type(each) is Derive else each.variables for each in later]
    return head(parts[0].result) is not None or any(parts[0].binds & each for each in asked)


def _seen(plan: Plan) -> frozenset[str]:
    shapes = [plan.result, *[shape for each in plan.inference.premises for shape in each.shapes]]
    terms = [each for shape in shapes for each in walk(shape) if isinstance(each, Computed)]
    seen = frozenset().union(*[term.variables for term in terms])
    return seen.union(*[each.subject.variables for each in plan.derives if each.binds & seen])


def _without(rules: Sequence[Inference], judgments: set[str]) -> list[Inference]:
    """Return the rules without the premises that need some judgments, or need their results."""
    reduced = []
    for rule in [each for each in rules if each.judgment.name not in judgments]:
        premises, lost = _kept(rule.premises, judgments, frozenset())
        if lost & rule.result.variables:
            return _without(rules, judgments | {rule.judgment.name})
        reduced.append(attrs.evolve(rule, premises=tuple(premises)))
    return reduced


def _kept(
    premises: Sequence[Premise], judgments: set[str], lost: frozenset[str]
) -> tuple[list[Premise], frozenset[str]]:
    """Return the premises that can still be decided, and the variables that are then unbound."""
    kept = []
    for premise in premises:
        is_kept = not lost & premise.variables
        if isinstance(premise, Derive):
            is_kept &= premise.claim.judgment.name not in judgments
        elif isinstance(premise, Each):
            is_kept &= len(_kept(premise.inner, judgments, lost)[0]) == len(premise.inner)
        kept += [premise] if is_kept else []
        lost |= frozenset() if is_kept else premise.binds
    return kept, lost
