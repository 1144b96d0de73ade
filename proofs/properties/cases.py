"""The cases of a property: values for the variables of its givens, made, shown and read."""

from __future__ import annotations

import contextlib
import functools
import re
from collections.abc import Callable, Sequence
from typing import Any, ClassVar

import attrs

from semantics.backwards.application import Application
from semantics.backwards.goals import OPEN, PhraseGoal
from semantics.backwards.plans import Plan
from semantics.backwards.search import Search
from semantics.definition.derived import emphases
from semantics.definition.inputs import Inputs
from semantics.definition.language import Language
from semantics.grammars.excerpts import Unreadable
from semantics.grammars.kinds import Kind, Many, Phrase, Row
from semantics.grammars.stems import PRIME
from semantics.logic.inferences import Derive, Inference
from semantics.logic.properties import Conjecture, Examination, Standing
from semantics.logic.shapes import Bindings, Items, Literal, Variable, head
from semantics.rules.notation import DONE, Claim, Judgment, Rule
from semantics.runtime.choices import Choices
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.syntax.productions import Symbol
from semantics.syntax.tree import Node, fields, node
from semantics.text.diagnostics import did_you_mean, error, listed, reject_if_any
from semantics.text.source import Source, Span

SIZES = (3, 5, 8, 12, 16, 24, 36)
TRIES = 30
SEPARATOR = re.compile(r"^--- (\S+)\n", re.MULTILINE)


Case = Node
"""A node with a field for each unknown of a property, so that it is edited as a program is."""


def homes_of_properties(language: Language) -> dict[str, Language]:
    """Return the names of a language's properties and of its passes', each with its language."""
    homes = [language]
    if language.passes:
        from semantics.passes.pipeline import every_pass

        stating = [each for each in every_pass(language) if each.definition.properties]
        homes += [language.for_pass(each.name) for each in stating]
    return {name: home for home in homes if home.theory for name in home.theory.conjectures}


def conjectures(language: Language, names: tuple[str, ...] = ()) -> list[Conjecture]:
    """Return the properties with these names, or all if none is named."""
    homes = homes_of_properties(language.validate())
    known = {name: home.declared.theory.conjectures[name] for name, home in homes.items()}
    if not known:
        hint = "state one with `property NAME`, a `given`, premises, a bar and a conclusion"
        raise error(f"{language.name} states no property", hint=hint)
    for name in names:
        if name not in known:
            hint = did_you_mean(name, known) or f"it has {listed(list(known))}"
            raise error(f"{language.name} has no property {name}", hint=hint)
    chosen = [known[name] for name in dict.fromkeys(names or known)]
    reject_if_any(mistake for each in chosen for mistake in each.mistakes)
    return chosen


@attrs.frozen(slots=False)
class Cases:
    """The cases of one property."""

    language: Language
    conjecture: Conjecture
    inputs: ClassVar[type[Inputs]] = Inputs

    @functools.cached_property
    def constructor(self) -> Callable[..., Case]:
        """The class of the cases. No node of a language can have its name."""
        annotations = {f"value{at}": object for at in range(len(self.symbols))}
        return node(type("a case", (Node,), {"__annotations__": annotations}))

    @functools.cached_property
    def symbols(self) -> dict[str, str]:
        """The grammar's symbol for each unknown, with a star for a list."""
        if not self.language.schema.is_declared:
            message = f"property {self.conjecture.name}: its givens cannot be generated"
            hint = "that needs a grammar in which every node has a list of fields"
            raise error(message, self.conjecture.stated.span, hint)
        unknowns = self.conjecture.unknowns
        return {name: symbol or self._symbol_of(name) for name, symbol in unknowns.items()}

    def _symbol_of(self, subject: str) -> str:
        """Return the rule of the grammar that has most of the nodes that a judgment is about."""
        declared = self.language.declared
        givens = [each for each in self.conjecture.givens if isinstance(each, Derive)]
        judgment = next(g.claim.judgment for g in givens if subject in g.subject.variables)
        rules = [each for each in declared.theory.statics if each.judgment is judgment]
        names = {cls.__name__ for rule in rules for cls in head(rule.subject) or ()}

        def fit(rule: str) -> int:
            kind = self.language.schema.of_symbol(rule)
            return len(names.intersection(kind.constructors)) if isinstance(kind, Phrase) else 0

        return max(declared.quoter.excerpts.outermost, key=fit)

    def kind(self, unknown: str) -> Kind:
        kind = self.language.schema.of_symbol(symbol := self.symbols[unknown].rstrip("*"))
        return kind if symbol == self.symbols[unknown] else Many(kind, 0, float("inf"))

    @functools.cached_property
    def row(self) -> Row:
        return Row(tuple(map(self.kind, self.symbols)))

    @functools.cached_property
    def plan(self) -> Plan:
        """The givens, as the premises of a rule whose subject is the case."""
        span, names = self.conjecture.stated.span, list(self.symbols)
        claim = Claim(span, Judgment("given", (), "case", "is", "done", span), (), span, span)
        subject = Items([Variable(name) for name in names], None)
        rule = Rule(self.conjecture.name, (), claim, span)
        inference = Inference(rule, (), subject, self.conjecture.givens, Literal(DONE), False)
        declared = self.language.declared
        return Plan(inference, self.row, declared.palette, declared.planner.results)

    @functools.cached_property
    def are_all_written(self) -> bool:
        """True if every case that is made of the right kinds has a text."""
        declared = self.language.declared
        return self.language.schema.is_listed and declared.kinds.are_exact

    def generated(self, choices: Choices, size: int | None = None) -> Case | None:
        """Return a case of the backward search, or None if the givens were too hard to meet."""
        plan, planner, size = self.plan, self.language.declared.planner, size or choices.pick(SIZES)
        mentioned = {name for premise in plan.derives for name in premise.variables}
        for _ in range(TRIES):
            search = Search(planner, choices, emphases(choices))
            free = [name for name in self.symbols if name not in mentioned]
            bound = Bindings({name: search.drawer.value(self.kind(name), size) for name in free})
            goal = PhraseGoal(plan.inference.judgment, (), Row(()), OPEN, size)
            if met := Application(search, plan, goal, bound).run():
                case = self.constructor(*search.drawer.filled(met.phrase))
                if self.are_all_written or self.has_text(case):
                    return case
        return None

    def bindings(self, case: Case) -> dict[str, Any]:
        return dict(zip(self.symbols, fields(case), strict=True))

    def is_well_formed(self, case: Case) -> bool:
        """True if a case meets the givens."""
        givens = attrs.evolve(self.conjecture, premises=(), conclusion=(), counts={})
        exam = self.examination(givens, case)
        return self.language.attempt(exam, IO(), Limits())[1] is Standing.HOLDS

    def examination(self, claim: Conjecture, case: Case, route: Sequence[int] = ()) -> Examination:
        theory = self.language.declared.theory
        return Examination(claim, self.bindings(case), theory.results, route, theory.sorts.unifier)

    # Text. A case of one unknown is just its phrase, so it is often a program as well.

    def shown(self, value: Any) -> str:
        if type(value) is tuple:
            return "\n---\n".join(map(self.shown, value))
        return self.language.show(value) if isinstance(value, Node) else str(value)

    def unwrapped(self, case: Case) -> str:
        if len(self.symbols) == 1:
            return self.shown(fields(case)[0]) + "\n"
        pairs = self.bindings(case).items()
        parts = [(name.replace(PRIME, "'"), self.shown(value)) for name, value in pairs]
        return "".join(f"--- {name}\n{text}\n" for name, text in parts)

    def parse(self, source: Source | str) -> Case:
        source = Source("case", source) if isinstance(source, str) else source
        names, marks = list(self.symbols), list(SEPARATOR.finditer(source.text))
        if len(names) == 1:
            return self.constructor(self._value(names[0], Span(source, 0, len(source.text))))
        if [mark[1].replace("'", PRIME) for mark in marks] != names:
            wanted = listed([f"'--- {name}'" for name in names])
            message = f"a case of {self.conjecture.name} has the lines {wanted}"
            raise error(message, Span(source, 0, 0))
        ends = [*[mark.start() for mark in marks[1:]], len(source.text)]
        spans = [Span(source, mark.end(), end) for mark, end in zip(marks, ends, strict=True)]
        return self.constructor(*map(self._value, names, spans))

    def _value(self, unknown: str, span: Span) -> Any:
        symbol = self.symbols[unknown].rstrip("*")
        if symbol == self.symbols[unknown]:
            return self._phrase(symbol, span.text, span)
        return tuple(self._phrase(symbol, t, span) for t in span.text.split("\n---\n") if t.strip())

    def _phrase(self, symbol: str, text: str, span: Span) -> Any:
        """Read a phrase at the loosest level of its sort, as it is printed without brackets."""
        excerpts, grammar = self.language.declared.quoter.excerpts, self.language.declared.grammar
        if symbol in grammar.of:
            wanted = grammar.yields(own := Symbol(symbol, False))
            same = (r for r in excerpts.outermost if grammar.yields(Symbol(r, False)) == wanted)
            symbol = next((r for r in same if own in grammar.reachable(Symbol(r, False))), symbol)
        with contextlib.suppress(Unreadable):  # the grammar need not ignore the last line end
            return excerpts.read(symbol, text.removesuffix("\n"))
        try:
            return excerpts.read(symbol, text)
        except Unreadable as problem:
            at = span.start + span.text.find(text) + problem.offset
            place = Span(span.source, min(at, span.end), min(at + 1, span.end))
            raise error(f"this is not a phrase of the grammar's '{symbol}'", place) from None

    def has_text(self, case: Case) -> bool:
        try:
            return self.parse(self.unwrapped(case)) == case
        except Exception:  # an edit can make a tree that nothing prints
            return False
