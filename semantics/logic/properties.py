"""Decides a property for one choice of its givens.

A side condition above the bar that fails, or a result there that does not match, means that the
case is not one that the property speaks of. A judgment without a derivation is a counterexample
wherever it stands, because that is how a stuck term or an ill-typed result shows.
"""

from __future__ import annotations

import ast
import enum
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import attrs

from semantics.grammars.stems import PRIME, stem_of
from semantics.logic.inferences import (
    Derive,
    Each,
    Effect,
    Equal,
    Member,
    Premise,
    PremiseReader,
    Test,
    warn_of_idle_variables,
)
from semantics.logic.relations import wants_all
from semantics.logic.shapes import Bindings, Shape, Variable
from semantics.logic.solving import NOTHING, Solver, matching
from semantics.logic.translation import Translator, is_written
from semantics.logic.unification import Freezer, Unifier, rigid_in
from semantics.rules.fragments import Fragment, parse_fragment
from semantics.rules.metavariables import RulesFile, restriction
from semantics.rules.notation import Claim, Given, Mood, Property
from semantics.rules.runner import Run
from semantics.runtime.limits import spend
from semantics.runtime.outcomes import Abrupt
from semantics.text.diagnostics import Diagnostic, did_you_mean, error, warn


@attrs.frozen(eq=False)
class Conjecture:
    """A property whose premises are made of shapes."""

    stated: Property
    unknowns: dict[str, str | None]
    """The variables that make up a case, each with the grammar's symbol if `phrases` gives one."""
    givens: tuple[Premise, ...]
    premises: tuple[Premise, ...]
    conclusion: tuple[Premise, ...]
    counts: dict[str, Test]
    mistakes: tuple[Diagnostic, ...]
    """Why it cannot be tested. The rest of the language can still be used."""

    @property
    def name(self) -> str:
        return self.stated.name

    @property
    def shapes(self) -> list[Shape]:
        premises = (*self.givens, *self.premises, *self.conclusion, *self.counts.values())
        return [shape for premise in premises for shape in premise.shapes]


def conjecture(stated: Property, namespace: dict[str, Any], states: Sequence[str]) -> Conjecture:
    reader = PremiseReader(Translator(namespace, ["io", *states]), None)
    unknowns: dict[str, str | None] = {}
    givens = [each for given in stated.givens for each in _given(given, reader, unknowns)]
    premises = [each for premise in stated.premises for each in reader.read(premise)]
    known = [name for name in reader.translator.names.variables if is_written(name)]
    conclusion = reader.read(stated.conclusion)
    for premise in (*premises, *conclusion):
        _check_asks_all(premise)
    for at, count in enumerate(stated.counts):
        if count.name in [other.name for other in stated.counts[:at]]:
            raise error(f"there is already a count {count.name}", count.span)
    counts = {each.name: reader.test(parse_fragment(each.test, "term")) for each in stated.counts}
    later = [shape for test in counts.values() for shape in test.shapes]
    warn_of_idle_variables(premises, [*later, *[s for each in conclusion for s in each.shapes]])
    mistakes = tuple(_slips(stated.name, conclusion, known))
    parts = tuple(givens), tuple(premises), tuple(conclusion)
    return Conjecture(stated, unknowns, *parts, counts, mistakes)


def _slips(name: str, conclusion: Sequence[Premise], known: Sequence[str]) -> Iterator[Diagnostic]:
    """Yield an error if a conclusion cannot fail, and warn if a misspelt name may weaken it."""
    [premise, *forms] = conclusion[0].inner if isinstance(conclusion[0], Each) else conclusion
    for new in sorted(filter(is_written, premise.binds)):
        others = [each for each in known if not stem_of(new, [each]) and len(each + new) > 2]
        hint = did_you_mean(new, others)
        message = f"property {name}: '{new}' is not bound, so it matches anything".replace(
            PRIME, "'"
        )
        if isinstance(premise, Equal) and isinstance(premise.pattern, Variable) and not forms:
            yield Diagnostic(f"{message}, and the conclusion cannot fail", premise.span, hint)
        elif isinstance(premise, Derive) and wants_all(premise) and not forms:
            if isinstance(premise.result, Variable):
                hint = f"to ask for a successor, write `where {premise.claim.judgment.name}(e)`"
                yield Diagnostic(f"{message}, and the conclusion cannot fail", premise.span, hint)
        elif hint:
            warn(message, premise.span, hint)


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
    """The task of deciding one case. Afterwards it tells where it stopped, and why.

    A property speaks of every row of a `where P in rows` above its bar. Premises may have effects,
    so one examination follows one row of each: the one that its `route` gives, or else the first.
    """

    collection = list
    most_solutions = None

    def __init__(
        self,
        conjecture: Conjecture,
        case: Mapping[str, Any],
        consult: Callable[[str, Sequence[Any], Any], list[Any]],
        route: Sequence[int] = (),
        unifier: Unifier | None = None,
    ) -> None:
        self.unifier = unifier
        self.route, self.forks = route, list[int]()
        self.counted: list[str] = []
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
        if not (held := self.solve_all(conjecture.conclusion, met[0])):
            return Standing.FAILS
        self.counted = [n for n, test in conjecture.counts.items() if self.solve(test, held[0])]
        return Standing.HOLDS

    def other_routes(self) -> list[tuple[int, ...]]:
        """Return the routes that part from this one after its given turns, the nearest last."""
        route = (*self.route, *[0] * (len(self.forks) - len(self.route)))
        turns = list(enumerate(self.forks))[len(self.route) :]
        return [(*route[:at], row) for at, rows in turns for row in range(rows - 1, 0, -1)]

    def solve(self, premise: Premise, bound: Bindings) -> list[Bindings]:
        self.premise, self.bound, self.found = premise, bound, NOTHING
        if isinstance(premise, Effect):
            premise.perform(bound)
            return [bound]
        solutions = super().solve(premise, bound)
        if (
            isinstance(premise, Member)
            and len(solutions) > 1
            and premise in self.conjecture.premises
        ):
            turn = self.route[len(self.forks)] if len(self.forks) < len(self.route) else 0
            self.forks.append(len(solutions))
            return [solutions[turn]]
        return solutions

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
            if results and self.unifier:
                return self._instantiated(premise, results[0], rigid_in(contexts, subject), bound)
            return results and self.matched(premise, premise.result, results[0], bound)
        try:
            found = self.run.derive(claim.judgment.name, contexts, subject)
        except Abrupt as abrupt:
            found = abrupt.with_traceback(None)
        if isinstance(found, Abrupt) != claim.raises:
            return self.failed(premise, found, bound)
        return self.matched(premise, premise.result, found, bound)

    def _instantiated(
        self, premise: Derive, found: Any, rigid: Sequence[Any], bound: Bindings
    ) -> list[Bindings]:
        """Match a result that inference has found. The pattern may be an instance of it."""
        assert self.unifier
        before, thawed = self.unifier.state, self.unifier.thawed(found, rigid)
        solutions = matching(premise.result, [thawed], bound)
        freeze = Freezer(rigid_in(rigid, [bound.get(name) for name in premise.result.variables]))
        for new in solutions:
            new |= {name: freeze(new[name]) for name in new if name not in bound}
        self.unifier.restore(before)
        return solutions or self.failed(premise, found, bound)

    def round(self, item: Any, loop: Each, bound: Bindings) -> list[Bindings]:
        spend(1)
        return super().round(item, loop, bound)
