"""Decides a property for one choice of its givens.

A side condition above the bar that fails, or a result there that does not match, means that the
case is not one that the property speaks of. A judgment without a derivation is a counterexample
wherever it stands, because that is how a stuck term or an ill-typed result shows.
"""

from __future__ import annotations

import ast
import enum
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import attrs

from semantics.grammars.stems import stem_of
from semantics.logic.inferences import Derive, Each, Effect, Equal, Premise, PremiseReader
from semantics.logic.relations import wants_all
from semantics.logic.shapes import Bindings, Variable
from semantics.logic.solving import NOTHING, Solver
from semantics.logic.translation import Translator
from semantics.rules.fragments import Fragment, parse_fragment
from semantics.rules.metavariables import RulesFile, restriction
from semantics.rules.notation import Claim, Given, Mood, Property
from semantics.rules.runner import Run
from semantics.runtime.limits import spend
from semantics.runtime.outcomes import Abrupt
from semantics.text.diagnostics import error


@attrs.frozen(eq=False)
class Conjecture:
    """A property whose premises are made of shapes."""

    stated: Property
    unknowns: dict[str, str | None]
    """The variables that make up a case, each with the grammar's symbol if `phrases` gives one."""
    givens: tuple[Premise, ...]
    premises: tuple[Premise, ...]
    conclusion: tuple[Premise, ...]

    @property
    def name(self) -> str:
        return self.stated.name


def conjecture(stated: Property, namespace: dict[str, Any], states: Sequence[str]) -> Conjecture:
    reader = PremiseReader(Translator(namespace, ["io", *states]), None)
    unknowns: dict[str, str | None] = {}
    givens = [each for given in stated.givens for each in _given(given, reader, unknowns)]
    premises = [each for premise in stated.premises for each in reader.read(premise)]
    conclusion = reader.read(stated.conclusion)
    for premise in (*premises, *conclusion):
        _check_asks_all(premise)
    return Conjecture(stated, unknowns, tuple(givens), tuple(premises), tuple(conclusion))


def _given(given: Given, reader: PremiseReader, unknowns: dict[str, str | None]) -> list[Premise]:
    """Declare the new variables of a given's contexts and subject, and return its premises."""
    translator, claim = reader.translator, given.claim
    for span in (*claim.contexts, claim.subject) if claim else given.names:
        fragment = parse_fragment(span, "term")
        for part in ast.walk(fragment.tree):
            if isinstance(part, ast.Name) and translator.has_unbound(part):
                unknowns[part.id] = _symbol(part, fragment, claim)
                translator.declare(part.id)
                if form := restriction(part.id, span.source):
                    translator.restricted.append((part.id, form))
    tests = reader.restrictions(given.span)
    return [*(reader.read(claim) if claim else []), *tests]


def _symbol(name: ast.Name, fragment: Fragment, claim: Claim | None) -> str | None:
    """Return what an unknown stands for. A judgment's whole subject need not be declared."""
    source = fragment.span.source
    symbols = source.metavariables.symbols if isinstance(source, RulesFile) else {}
    if stem := stem_of(name.id, symbols):
        return symbols[stem]
    if not claim or fragment.tree is not name:
        message = f"'{name.id}' is no metavariable, so it cannot be generated"
        raise fragment.error(message, name, "add it to a `phrases` line")
    if fragment.span is not claim.subject:
        hint = "write its entries, as in `{x: s}`"
        raise fragment.error("a whole context cannot be generated", name, hint)
    return None


def _check_asks_all(premise: Premise) -> None:
    for inner in premise.inner if isinstance(premise, Each) else ():
        _check_asks_all(inner)
    if not isinstance(premise, Derive) or wants_all(premise):
        return
    if (judgment := premise.claim.judgment).mood is Mood.RELATION and not judgment.gives_done:
        message = f"{judgment.name} may have several results, and this would try only one"
        hint = f"take them all, as in `e {judgment.arrow} *bs` or `{judgment.name}(e)`"
        raise error(message, premise.span, hint)


class Standing(enum.StrEnum):
    HOLDS = "holds"
    FAILS = "fails"
    UNMET = "unmet"  # the case does not meet a premise
    CUT = "cut"  # by a limit


class Examination(Solver):
    """The task of deciding one case. Afterwards it tells where it stopped, and why."""

    collection = list

    def __init__(
        self,
        conjecture: Conjecture,
        case: Mapping[str, Any],
        consult: Callable[[str, Sequence[Any], Any], list[Any]],
    ) -> None:
        self.conjecture, self.bound, self.consult = conjecture, Bindings(case), consult
        self.premise: Premise | None = None
        self.found: Any = NOTHING
        """The value that did not match, if that is why the premise failed."""
        self.underivable: tuple[Sequence[Any], Any] | None = None
        """The contexts and the subject of a static premise that has no derivation."""

    def __call__(self, run: Run) -> Standing:
        self.run, conjecture = run, self.conjecture
        if not (given := self.solve_all(conjecture.givens, self.bound.branch(run.states))):
            return Standing.UNMET
        if not (met := self.solve_all(conjecture.premises, given[0])):
            return Standing.FAILS if self.underivable else Standing.UNMET
        return Standing.HOLDS if self.solve_all(conjecture.conclusion, met[0]) else Standing.FAILS

    def solve(self, premise: Premise, bound: Bindings) -> list[Bindings]:
        self.premise, self.bound, self.found = premise, bound, NOTHING
        if isinstance(premise, Effect):
            premise.perform(bound)
            return [bound]
        return super().solve(premise, bound)

    def failed(self, premise: Premise, found: Any, bound: Bindings) -> list[Bindings]:
        is_shown_anyway = isinstance(premise, Equal) and isinstance(premise.term, Variable)
        self.premise, self.bound, self.found = premise, bound, NOTHING if is_shown_anyway else found
        return []

    def derive(self, premise: Derive, bound: Bindings) -> list[Bindings]:
        claim, subject = premise.claim, premise.subject.build(bound)
        contexts = [context.build(bound) for context in premise.contexts]
        if claim.judgment.mood is not Mood.DYNAMIC:
            results = self.consult(claim.judgment.name, contexts, subject)
            if wants_all(premise):
                return self.matched(premise, premise.result, results, bound)
            self.underivable = None if results else (contexts, subject)
            return results and self.matched(premise, premise.result, results[0], bound)
        try:
            found = self.run.derive(claim.judgment.name, contexts, subject)
        except Abrupt as abrupt:
            found = abrupt.with_traceback(None)
        if isinstance(found, Abrupt) != claim.raises:
            return self.failed(premise, found, bound)
        return self.matched(premise, premise.result, found, bound)

    def round(self, item: Any, loop: Each, bound: Bindings) -> list[Bindings]:
        spend(1)
        return super().round(item, loop, bound)
