"""Gives a language the parts that its grammar and its rules declare.

Each part is a class that knows its language, and is mixed in behind any that is written in Python.
"""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from semantics.backwards.drawing import Palette
from semantics.backwards.planner import Planner
from semantics.backwards.runtime import address_rules
from semantics.definition import converters, obsolete
from semantics.definition.derived import (
    ExtendedGenerator,
    RulesChecker,
    RulesGenerator,
    derived_case,
)
from semantics.definition.generator import Generator
from semantics.grammars.excerpts import Unreadable
from semantics.grammars.foreign import Foreign
from semantics.grammars.grammar import Grammar
from semantics.grammars.kinds import Kinds, constructors_of
from semantics.grammars.nodes import declared_nodes
from semantics.grammars.printing import GrammarPrinter, Routes
from semantics.grammars.quotes import Quoter
from semantics.logic.binders import Binding
from semantics.logic.scoping import Scoping
from semantics.logic.shapes import head
from semantics.logic.subsets import Subset
from semantics.logic.theory import Theory
from semantics.rules.reader import read_all
from semantics.syntax.parser import Parser
from semantics.syntax.productions import Symbol
from semantics.syntax.tree import Node, Part
from semantics.text.diagnostics import Rejected, warn
from semantics.text.source import Span

if TYPE_CHECKING:
    from semantics.definition.language import Language


class Declared:
    """What is derived from one language's grammar and rules. Each piece is made on first use."""

    def __init__(self, language: Language) -> None:
        self.language = language
        self._may_stand: dict[tuple[type, str], bool] = {}

    @functools.cached_property
    def grammar(self) -> Grammar:
        language = self.language
        return Grammar(language.parser, {**language.removed_nodes, **language.constructors})

    @functools.cached_property
    def foreign(self) -> Foreign | None:
        base = self.language.handwritten
        return base.declared.as_foreign if base else None

    @functools.cached_property
    def as_foreign(self) -> Foreign:
        return Foreign(self.grammar, self.language.printer)

    @functools.cached_property
    def routes(self) -> Routes:
        return Routes(self.grammar, self.foreign)

    @functools.cached_property
    def quoter(self) -> Quoter:
        return Quoter(self.grammar)

    def may_stand(self, phrase: Node, rule: str) -> bool:
        """True if nodes of this class can stand where the grammar expects `rule`.

        Only the first node of each class is tested, and its answer is cached.
        """
        if (key := (type(phrase), rule)) not in self._may_stand:
            printer: Any = self.language.printer()
            self._may_stand[key] = False
            with contextlib.suppress(Unreadable, Rejected, ValueError):
                if (text := printer.as_phrase_of(rule, phrase)) is not None:
                    self._may_stand[key] = self.quoter.excerpts.read(rule, text) is not None
        return self._may_stand[key]

    @functools.cached_property
    def kinds(self) -> Kinds:
        return Kinds(self.grammar)

    @functools.cached_property
    def theory(self) -> Theory:
        language = self.language
        definition = read_all(language.rules, lambda: self.quoter)
        if language.obsolete:
            obsolete.drop(definition, language.obsolete, language.removed_nodes)
        guest = language.focus.translation if language.focus else None
        vocabulary = language.nodes | language.domains
        fields = self.kinds.fields if language.has_field_lists else {}
        binding = Binding(Scoping(definition, vocabulary, fields), self._terminal_of)
        theory = Theory(definition, vocabulary, binding, self._constructors, guest)
        for each in address_rules(theory.statics, fields):
            definition.weights.setdefault(each.rule.name, (0, each.rule.span))
        if subset := language.subset:
            definition.weights.update(dict.fromkeys(_idle(theory, subset), (0, subset.span)))
        return theory

    def _constructors(self, rule: Span) -> list[type[Node]]:
        self.quoter.check_symbol(rule)
        names = constructors_of(self.kinds.of(Symbol(rule.text, rule.text.isupper())))
        return [self.language.constructors[name] for name in names]

    def _terminal_of(self, name: str) -> str | None:
        tokens = self.grammar.terminals_in(name)
        is_name = len(tokens) == 1 and tokens[0][0] not in self.grammar.literals
        return tokens[0][0] if is_name else None

    @functools.cached_property
    def palette(self) -> Palette:
        theory = self.theory
        palette = Palette(
            self.kinds, self.language.constructors, theory.definition, theory.namespace
        )
        palette.subset = self.language.subset
        return palette

    @functools.cached_property
    def has_warned(self) -> bool:
        """Warn, once, of an operator that groups to the right only because Lark shifts."""
        numbers = sorted({number for number, _ in self.routes.refused})
        blamed = [self.grammar.all[number] for number in numbers]
        for production in blamed:
            symbols, fields = production.written, production.fields
            is_infix = len(symbols) > 1 and symbols[0] == symbols[-1]
            if is_infix and fields and "greedy" not in fields.words:
                hint = f"`semwb check {self.language.reference}` explains"
                warn(f"`{self.grammar.shown(production)}` is ambiguous", fields.span, hint)
        return True

    @property
    def is_generator(self) -> bool:
        """True if the declarations generate the programs, and no generator in Python does."""
        return issubclass(self.language.generator or object, RulesGenerator)

    @functools.cached_property
    def planner(self) -> Planner:
        return Planner(self.theory, self.palette)


def _idle(theory: Theory, subset: Subset) -> set[str]:
    """Return the rules and the nodes that a subset leaves without use.

    A type that one of the other rules gives is still asked for, even if no program may write it.
    """
    rules = obsolete.rules_about(theory.definition, subset.excluded)
    results = [each.result for each in theory.statics if each.rule.name not in rules]
    types = {cls.__name__ for result in results for cls in head(result) or ()}
    return rules | (subset.excluded - types)


def complete(language: Language, has_lists: bool, has_statics: bool) -> dict[str, Any]:
    """Return the fields of a language that change once its declarations are taken into account."""
    parts: dict[str, Any] = {}
    if has_statics:
        parts["checker"] = _tied(language.checker, RulesChecker, language)
    if not has_lists:
        return parts
    given = {**language.removed_nodes, **language.nodes}
    constructors = converters.constructors_among(given)
    parser = Parser(language.grammar, constructors, language.builder, checks_aliases=False)
    grammar, foreign = Grammar(parser, constructors), Declared(language).foreign
    new = declared_nodes(grammar, given, foreign)
    for cls in converters.constructors_among(new).values():
        cls._phrasing = staticmethod(language.one_line)
    parts["nodes"] = language.nodes | new
    parts["printer"] = _tied(language.printer, GrammarPrinter, language)
    if default := getattr(checker := parts.get("checker", language.checker), "declared_node", None):
        unchecked = [n for n in converters.constructors_among(new) if not hasattr(checker, n)]
        parts["checker"] = type(checker.__name__, (checker,), dict.fromkeys(unchecked, default))
    if language.generator or not foreign:
        parts["generator"] = _generator(language, grammar, new)
    return parts


def _generator(language: Language, grammar: Grammar, new: Mapping[str, type[Node]]) -> Any:
    """Return the language's generator, which adopts the nodes that its latest extension adds."""
    own = language.generator
    is_derived = own is None or issubclass(own, RulesGenerator)
    if not (is_derived or language.layers):
        return own
    derived = RulesGenerator if is_derived else ExtendedGenerator
    generator = _tied(own or Generator, derived, language)
    added = {**language.layers[-1].nodes, **new} if language.layers else {}
    listed = set(map(grammar.constructor, grammar.lists))
    for name, cls in converters.constructors_among(added).items():
        if name in generator._adopted or hasattr(generator, name) or issubclass(cls, Part):
            continue
        if name not in (own.made() if own and not is_derived else listed):
            generator._adopted |= {name}
            if name in listed:
                setattr(generator, name, derived_case(generator, cls))
    return generator


def _tied(own: Any, derived: Any, language: Language) -> Any:
    """Return a subclass of both classes, in which `own` wins, that knows its language."""
    if issubclass(own, derived):
        bases: tuple[type, ...] = (own,)
    else:
        bases = (derived,) if issubclass(derived, own) else (own, derived)
    members = {"__module__": own.__module__, "declared": staticmethod(lambda: language.declared)}
    return type(own.__name__, bases, members)
