"""Reads `open` and `equal ... up to renaming`, which say when two phrases of a sort are equal."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from semantics.grammars.stems import stem_of
from semantics.logic import waiting
from semantics.logic.binders import Binding
from semantics.logic.inferences import Inference
from semantics.logic.shapes import SEQUENCES, Alternatives, Shape, same, walk
from semantics.logic.translation import GUARD, NEW_VARIABLE, OPENS
from semantics.logic.unification import Unifier
from semantics.rules.metavariables import RulesFile
from semantics.rules.notation import Definition
from semantics.syntax.tree import Node, fields
from semantics.text.diagnostics import error
from semantics.text.source import Source, Span

Constructors = Callable[[Span], list[type[Node]]]
"""Gives the nodes of a rule of the grammar. It raises Rejected if there is no such rule."""


class Sorts:
    def __init__(
        self, definition: Definition, binding: Binding, constructors: Constructors
    ) -> None:
        self.binding = binding
        self.open = [cls for sort in definition.open_sorts for cls in constructors(sort)]
        self.renamed = {cls for sort in definition.renamed_sorts for cls in constructors(sort)}
        self._check(definition, constructors)
        leaves = [cls() for cls in self.open if not cls.__match_args__]
        self.unifier = Unifier(leaves) if self.open else None
        self.equal: Callable[[Any, Any], bool] = self._alike if self.renamed else same
        self.equal = self.unifier.unify if self.unifier else self.equal
        phrases = definition.phrases.items() if self.open else ()
        symbols = {n: s for n, s in phrases if s.text.isidentifier() and s.text.islower()}
        self._open_stems = {
            name
            for name, symbol in symbols.items()
            if symbol.text not in definition.forms and set(constructors(symbol)) <= set(self.open)
        }

    def _check(self, definition: Definition, constructors: Constructors) -> None:
        for sort in definition.renamed_sorts:
            if self.open:
                hint = "unification does not go under binders; keep one of the two lines"
                raise error("a language cannot have both `open` and this line", sort, hint)
            if not self.binding.scoping.reaches:
                hint = "declare one, as in binder `forall X. t`: X in t"
                raise error(f"no `binder` says which names of a {sort.text} are bound", sort, hint)
        for sort in (*definition.open_sorts, *definition.renamed_sorts):
            if not constructors(sort):
                raise error(f"'{sort.text}' gives no node with a list of fields", sort)

    def _alike(self, a: Any, b: Any) -> bool:
        """Like `same`, but phrases of the declared sorts may differ in their bound names."""
        if same(a, b):
            return True
        if isinstance(a, Node) and type(a) is type(b):
            if type(a) in self.renamed:
                return self.binding.alpha_equal(a, b)
            a, b = fields(a), fields(b)
        elif isinstance(a, dict) and isinstance(b, dict) and a.keys() == b.keys():
            a, b = list(a.values()), [b[key] for key in a]
        are_lists = type(a) in SEQUENCES and type(b) in SEQUENCES and len(a) == len(b)
        return are_lists and all([self._alike(x, y) for x, y in zip(a, b, strict=True)])

    def functions(self) -> dict[str, Any]:
        """Return what static rules get from an open sort, and what their translation needs."""
        if not (unifier := self.unifier):
            return {}
        own = {"general": unifier.general, "instance": unifier.instance, NEW_VARIABLE: unifier.new}
        return own | waiting.HELPERS | {OPENS: self._is_open, GUARD: waiting.Guarding}

    def _is_open(self, variable: str, source: Source) -> bool:
        symbols = source.metavariables.symbols if isinstance(source, RulesFile) else {}
        return stem_of(variable, symbols) in self._open_stems

    def adapt(self, rules: Sequence[Inference]) -> None:
        """Make static rules compare values as the declarations say."""
        for rule in rules if self.equal is not same else ():
            inner = [shape for premise in rule.premises for shape in premise.shapes]
            self.adapt_shapes([*rule.contexts, rule.subject, rule.result, *inner])
            if self.unifier:
                waiting.let_wait(rule, self.unifier)

    def adapt_shapes(self, shapes: Iterable[Shape]) -> None:
        for shape in [each for whole in shapes for each in walk(whole)]:
            shape.equal = self.equal
            if self.unifier and isinstance(shape, Alternatives):
                shape.attempt = self.unifier.attempt
