"""The checker and the generators that a language's declarations give."""

from __future__ import annotations

import contextlib
import functools
import statistics
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, ClassVar

import attrs

from semantics.backwards.drawing import Drawer
from semantics.backwards.goals import OPEN, PhraseGoal
from semantics.backwards.search import Search
from semantics.backwards.words import seedlings, words_in
from semantics.definition.generator import EMPHASES, Generator, case
from semantics.forwards.families import Families
from semantics.forwards.shares import forward_share
from semantics.forwards.stock import Stock
from semantics.grammars.kinds import Kind, Many, OneOf, Phrase, Row, Token, constructors_of
from semantics.grammars.printing import Unprintable
from semantics.logic.recovery import errors_of
from semantics.logic.shapes import Bindings
from semantics.logic.theory import CHECK
from semantics.rules.notation import DONE
from semantics.runtime.choices import Choices, Seeded
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.runtime.outcomes import Ending
from semantics.syntax.checker import Checker
from semantics.syntax.productions import Symbol
from semantics.syntax.tree import Node, phrased_by, sort_of
from semantics.syntax.tree import size as tree_size
from semantics.text.diagnostics import Diagnostic, error

if TYPE_CHECKING:
    from semantics.definition.declared import Declared

SIZES, TRIAL_SIZE = (45, 70, 95, 115, 145, 185), 50
FORWARD_SIZES, FORWARD_TRIES, JUDGED_STEPS = (15, 25, 35, 50), 3, 2000
TRIES = 40
ILL_FORMED = Diagnostic("the program breaks the static rules")
DEEPEST_DECLARED, CASE_WEIGHT = 3, 6


class RulesChecker(Checker):
    """Derives the static judgment `check`. Clauses in Python are then applied as well."""

    declared: ClassVar[Callable[[], Declared]]

    def program(self, tree: Node) -> None:
        declared = type(self).declared()
        if declared.theory.has_check and not (checking := declared.theory.checked(tree)).holds:
            with phrased_by(declared.language.one_line):
                self.diagnostics += errors_of(checking) if self._explains else [ILL_FORMED]
        if self._has_clauses():
            super().program(tree)

    @classmethod
    @functools.cache
    def _has_clauses(cls) -> bool:
        return bool(cls.clause_names())


def emphases(choices: Choices) -> Callable[[str], float]:
    """Return the function that scales each rule's or node's weight for one program."""
    return functools.cache(lambda _: choices.pick(EMPHASES))


class RulesGenerator(Generator):
    """Runs the static rules backwards or forwards or, if there are none, draws from the grammar."""

    declared: ClassVar[Callable[[], Declared]]

    def program(self) -> Node:
        if self._forward_share() == 1:
            return self.of_size(self.choices.pick(FORWARD_SIZES))
        if hint := type(self).declared().palette.hints.get("size"):
            return self.of_size(hint(Bindings(choices=self.choices)))
        return self.of_size(round(self.choices.pick(SIZES) * self._scale()))

    @classmethod
    @functools.cache
    def _scale(cls) -> float:
        """Return the size to ask for, for each node that is wanted. It is found by a few trials."""
        trials = [cls(Seeded(seed)).of_size(TRIAL_SIZE) for seed in range(20)]
        return min(max(TRIAL_SIZE / statistics.fmean(map(tree_size, trials)), 0.25), 2.5)

    def of_size(self, size: int) -> Node:
        share = self._forward_share()
        for _ in range(FORWARD_TRIES if share and self.choices.chance(share) else 0):
            tree: Node | None = self._families().one(self.choices, size)
            if tree and self._is_accepted(tree):
                return tree
        if not self._is_barren() and (tree := self._searched(size)):
            return tree
        if small := self._seedlings():
            return self.choices.pick(small)
        hint = "each must pass the static rules and have a text; try `semwb check` on it"
        name = type(self).declared().language.name
        raise error(f"{name}: the generator gave no program in {TRIES} tries", hint=hint)

    @classmethod
    @functools.cache
    def _families(cls) -> Families:
        declared = cls.declared()
        judgment, language = declared.theory.definition.judgments[CHECK], declared.language

        def ends_well(tree: Node) -> bool:
            io, limits = IO(invented=True), Limits(steps=JUDGED_STEPS)
            return not language.runs or language.run(tree, io, limits).ending is Ending.NORMAL

        return Families(Stock(declared.planner, judgment, cls.root()), ends_well)

    @classmethod
    @functools.cache
    def _forward_share(cls) -> float:
        """Return the share of the programs that are made by running the static rules forwards."""
        declared = cls.declared()
        if not declared.theory.has_check:
            return 0
        plans = declared.planner.reached(CHECK, cls.root())
        return forward_share(cls._families().stock, plans)

    @classmethod
    @functools.cache
    def _is_barren(cls) -> bool:
        return not cls(Seeded(0))._searched(TRIAL_SIZE)

    @classmethod
    @functools.cache
    def _seedlings(cls) -> list[Node]:
        """Return programs found by trial, unless the author's own `generate rule`s have failed."""
        declared, plain = cls.declared(), cls(Seeded(0))
        theory, weights = declared.theory, declared.palette.weights

        def accepts(tree: Node) -> bool:
            if not plain._is_accepted(tree):
                return False
            used = theory.checked(tree).used if theory.has_check else ()
            return all(weights.get(rule, 1) for rule in used)

        words = words_in(each.rule for each in theory.statics)
        return [] if theory.templates else seedlings(declared.palette, cls.root(), words, accepts)

    def _searched(self, size: int) -> Node | None:
        declared, choices = type(self).declared(), self.choices
        theory, kind = declared.theory, self.root()
        for _ in range(TRIES):
            search = Search(declared.planner, choices, emphases(choices))
            if not theory.has_check:
                tree: Node = search.drawer.value(kind, size)
            elif met := search.meet(self._goal(kind, size)):
                tree = search.drawer.filled(met.phrase) if search.drawer.has_holes else met.phrase
            else:
                continue
            if self._is_accepted(tree):  # so no slip of the search gives an ill-formed program
                return tree
            size = max(size * 3 // 4, 5)
        return None

    def _goal(self, kind: Kind, size: int) -> PhraseGoal:
        judgment = type(self).declared().theory.definition.judgments[CHECK]
        return PhraseGoal(judgment, (), kind, DONE if judgment.gives_done else OPEN, size)

    def _is_accepted(self, tree: Node) -> bool:
        language = type(self).declared().language
        if not language.is_well_formed(tree):
            return False
        with contextlib.suppress(Unprintable):
            return self._always_prints() or language.unwrapped(tree) is not None
        return False

    @classmethod
    @functools.cache
    def _always_prints(cls) -> bool:
        """True if every tree has a text. If not, each program must be printed to find out."""
        return cls.declared().routes.is_total and cls.declared().kinds.are_exact

    @classmethod
    def root(cls) -> Kind:
        return cls.declared().kinds.of(Symbol("start", False))

    @classmethod
    def made(cls) -> set[str]:
        palette, theory = cls.declared().palette, cls.declared().theory
        if not theory.has_check:
            return {name for name in palette.inside(cls.root()) if palette.weights.get(name, 1)}
        plans = cls.declared().planner.reached(CHECK, cls.root())
        return {name for plan in plans if plan.weight for name in plan.own}

    @classmethod
    def weaknesses(cls) -> Iterator[Diagnostic]:
        """Yield a message for each rule that cannot be run backwards well, if that matters."""
        declared = cls.declared()
        plans = declared.planner.reached(CHECK, cls.root()) if declared.theory.has_check else []
        for plan in plans if not cls._forward_share() else ():
            for each in plan.weaknesses() if plan.weight else ():
                message = f"rule {plan.name} cannot be run backwards well: {each.message}"
                yield Diagnostic(message, each.span, each.hint)


class ExtendedGenerator(Generator):
    """Adds, to a hand-written generator, a case for each node that an extension declares."""

    declared: ClassVar[Callable[[], Declared]]

    _declared_depth = 0

    def _declared_node(self, name: str, scope: Any, size: int) -> Node | None:
        if self._declared_depth >= DEEPEST_DECLARED:  # the base may not heed the size of a field
            return None
        declared = type(self).declared()
        kinds = declared.palette.fields(name)
        nested = [field for field, kind in kinds.items() if constructors_of(kind)]
        sizes = dict(zip(nested, self.split(size, max(len(nested), 1)), strict=False))
        drawer = Drawer(declared.palette, self.choices, lambda _: 1)
        self._declared_depth += 1
        try:
            parts = [
                drawer.field(name, field, kind, 1)
                if f"{name}.{field}" in declared.palette.hints
                else self._part(kind, scope, sizes.get(field, 1), drawer)
                for field, kind in kinds.items()
            ]
        except NoPhrase:
            return None
        finally:
            self._declared_depth -= 1
        return declared.palette.constructors[name](*parts)

    def _part(self, kind: Kind, scope: Any, size: int, drawer: Drawer) -> Any:
        match kind:
            case Phrase():
                return self._phrase_of(kind, scope, size)
            case OneOf(kinds):
                return self._part(self.choices.pick(kinds), scope, size, drawer)
            case Row(kinds):
                return tuple(self._part(each, scope, size // len(kinds), drawer) for each in kinds)
            case Many(item):
                length = min(drawer.length(kind, size), max(kind.least, 3))
                return tuple(self._part(item, scope, size // length, drawer) for _ in range(length))
            case Token(terminal) if terminal == "NAME" and "NAME" not in drawer.palette.hints:
                return _required(self.field_name(scope))
        return drawer.value(kind, size)

    def _phrase_of(self, kind: Phrase, scope: Any, size: int) -> Any:
        declared = type(self).declared()
        own = [name for name in kind.constructors if name in declared.palette.constructors]
        if (sort := self._sort_of(kind, own)) is None:
            made = self._declared_node(self.choices.pick(own), scope, size) if own else None
            return _required(made)
        for attempt in range(TRIES):  # a rule such as `place` takes only some phrases of its sort
            phrase = _required(self.field_phrase(sort, scope, size if attempt == 0 else 1))
            if declared.may_stand(phrase, kind.rule):
                return phrase
        raise NoPhrase

    def _sort_of(self, kind: Phrase, own: list[str]) -> type[Node] | None:
        """Return the sort to ask the base's generator for, or None if the phrase is made here."""
        declared = type(self).declared()
        if declared.foreign:
            is_foreign = declared.routes.is_foreign(Symbol(kind.rule, False))
            is_bare = len(own) == len(kind.constructors) == 1 and not is_foreign
            return None if is_bare else declared.foreign.sort(kind.rule, declared.grammar)
        sorts = [sort_of(declared.palette.constructors[name]) for name in own]
        is_supplied = type(self).field_phrase is not Generator.field_phrase
        offered = (s for s in sorts if is_supplied or (self.menu_for(s), True) in self._menus)
        return next(offered, None)

    @classmethod
    def productions(cls) -> Any:
        weights, cases = cls.declared().palette.weights, super().productions()
        return {n: attrs.evolve(c, weight=weights.get(n, c.weight)) for n, c in cases.items()}


class NoPhrase(Exception):
    """The base's generator has nothing for a field in this scope."""


def _required(value: Any) -> Any:
    if value is None:
        raise NoPhrase
    return value


def derived_case(generator: type[Generator], constructor: type[Node]) -> Any:
    """Return the case that makes a node from its list of fields."""

    def method(self: ExtendedGenerator, scope: Any, size: int) -> Node | None:
        return self._declared_node(constructor.__name__, scope, size) if self._adopts else None

    return case(generator.menu_for(sort_of(constructor)), CASE_WEIGHT)(method)
