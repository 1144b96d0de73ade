"""What each field of a node may hold, as the grammar says."""

from __future__ import annotations

import collections
import functools
import math
from collections.abc import Iterable, Sequence

import attrs

from semantics.grammars.grammar import BY_HAND, Grammar, Made
from semantics.syntax.field_lists import FieldList
from semantics.syntax.productions import ABSENT, Production, Symbol
from semantics.syntax.sites import Field


def _in_order(names: Iterable[str]) -> tuple[str, ...]:
    """Sort constructors, so that the precedence levels of one sort have equal kinds."""
    return tuple(sorted(names))


@attrs.frozen(cache_hash=True)
class Phrase:
    """A node of one of these constructors. `rule` is the first that the grammar asks for."""

    constructors: tuple[str, ...] = attrs.field(converter=_in_order)
    rule: str = attrs.field(eq=False)
    barred: frozenset[tuple[str, int]] = frozenset()
    """The productions that give one of the constructors other fields elsewhere in the grammar."""


@attrs.frozen
class Token:
    """The value of a terminal with many spellings, such as a name."""

    terminal: str
    """Empty if only a type annotation describes the value."""
    type: type
    field: Field | None = None
    """Without a terminal, the field in which values can be tried."""


@attrs.frozen
class Constant:
    value: object
    type: type  # so that True and 1 are different constants


@attrs.frozen(cache_hash=True)
class OneOf:
    kinds: tuple[Kind, ...]


@attrs.frozen(cache_hash=True)
class Row:
    """A tuple of a fixed length."""

    kinds: tuple[Kind, ...]


@attrs.frozen(cache_hash=True)
class Many:
    """A tuple of like items."""

    item: Kind
    least: int
    most: float


Kind = Phrase | Token | Constant | OneOf | Row | Many


def constant(value: object) -> Constant:
    return Constant(value, type(value))


def one_of(kinds: Iterable[Kind]) -> Kind:
    """Return the union of some kinds, with all their phrases as one kind."""
    flat = [k for kind in kinds for k in (kind.kinds if isinstance(kind, OneOf) else [kind])]
    if len(phrases := [kind for kind in flat if isinstance(kind, Phrase)]) > 1:
        names = dict.fromkeys(name for kind in phrases for name in kind.constructors)
        barred = frozenset().union(*[kind.barred for kind in phrases])
        for kind in phrases if barred else ():
            barred -= {each for each in barred - kind.barred if each[0] in kind.constructors}
        whole = Phrase(tuple(names), phrases[0].rule, barred)
        flat = [*[kind for kind in flat if kind not in phrases], whole]
    distinct = tuple(dict.fromkeys(flat))
    return distinct[0] if len(distinct) == 1 else OneOf(distinct)


def leaves(kind: Kind) -> list[Phrase | Token | Constant]:
    """Return the kinds of the values inside a kind, through tuples and alternatives."""
    if isinstance(kind, OneOf | Row):
        return [leaf for each in kind.kinds for leaf in leaves(each)]
    return leaves(kind.item) if isinstance(kind, Many) else [kind]


def constructors_of(kind: Kind) -> list[str]:
    """Return the constructors of a kind's values, or of their items."""
    return [name for leaf in leaves(kind) if isinstance(leaf, Phrase) for name in leaf.constructors]


class Kinds:
    """The kinds of a grammar's symbols, and of its nodes' fields."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self._known: dict[Symbol, Kind] = {}
        self._makers: dict[str, list[Production]] = {}
        for production in grammar.lists:
            self._makers.setdefault(grammar.constructor(production), []).append(production)
        self._fields = functools.cache(self._fields_without)
        self.fields = {node: self._fields(node, frozenset()) for node in self._makers}

    def _fields_without(self, node: str, barred: frozenset[tuple[str, int]]) -> dict[str, Kind]:
        found: dict[str, list[Kind]] = {}
        for production in self._makers.get(node, ()):
            if (node, production.number) not in barred:
                for name, kind in self._of_fields(
                    production, self.grammar.lists[production]
                ).items():
                    found.setdefault(name, []).append(kind)
        return {name: _joined(kinds) for name, kinds in found.items()}

    def fields_in(self, place: Kind | None, node: str) -> dict[str, Kind]:
        """Return the kinds of a node's fields where it stands in a place of some kind."""
        phrases = [k for k in leaves(place) if isinstance(k, Phrase)] if place else []
        return self._fields(node, phrases[0].barred if len(phrases) == 1 else frozenset())

    def _barred(self, makers: Sequence[Production]) -> frozenset[tuple[str, int]]:
        """Return the other productions of some nodes, if their parts are of other symbols."""
        grammar = self.grammar
        own = {(grammar.constructor(p), _kept(p)) for p in makers}
        nodes = {node for node, _ in own}
        others = [(node, p) for node in nodes for p in self._makers.get(node, ())]
        return frozenset([(node, p.number) for node, p in others if (node, _kept(p)) not in own])

    def is_bracketed(self, kind: Kind) -> bool:
        """True for the kind of `[item ("," item)*]`, which is `(None,)` if there is no item."""
        if not (isinstance(kind, Many) and isinstance(kind.item, OneOf) and kind.most == math.inf):
            return False
        repeated = [p for p in self.grammar.all if p.rule.startswith("_")]
        return constant(None) in kind.item.kinds and all(ABSENT not in p.symbols for p in repeated)

    @property
    def are_exact(self) -> bool:
        """True if any values of these kinds make a node that the grammar can give.

        They do not if a list has items of several shapes, or if fields depend on each other.
        """
        grammar, shapes = self.grammar, collections.defaultdict(set)
        for production in grammar.all:
            kept = _kept(production)
            is_mixed = any(len(grammar.slots([symbol])) > 1 for symbol in kept)
            is_flat = grammar.makes(production) is tuple and len(kept) != len(production.written)
            if is_mixed or (is_flat and len(set(map(self.of, grammar.slots(kept)))) > 1):
                return False
            if production.fields and production in grammar.lists:
                kinds = self._of_fields(production, production.fields)
                in_order = sorted(kinds.items(), key=lambda pair: pair[0])
                shapes[grammar.constructor(production)].add(tuple(in_order))
        if any(
            leaf.barred
            for kind in self._known.values()
            for leaf in leaves(kind)
            if isinstance(leaf, Phrase)
        ):
            return False
        return all(_vary_alone(list(each)) for each in shapes.values())

    def of(self, symbol: Symbol) -> Kind:
        if symbol not in self._known:
            self._known[symbol] = OneOf(())  # for a tuple that holds its own kind
            self._known[symbol] = self._of(symbol)
        return self._known[symbol]

    def _of(self, symbol: Symbol) -> Kind:
        grammar = self.grammar
        kinds = [self._of_token(each) for each in grammar.reachable(symbol) if each.is_terminal]
        rows, names = [], []
        for production in (makers := list(grammar.makers(symbol))):
            if (key := grammar.makes(production)) is tuple:
                rows.append(self._of_parts(production))
            elif isinstance(key, Made):
                names += [] if key == BY_HAND else [key.constructor]
        if len(rows) + len(kinds) == 0 or names:
            kinds.append(Phrase(tuple(dict.fromkeys(names)), symbol.name, self._barred(makers)))
        return one_of([*kinds, *([_joined(rows)] if rows else [])])

    def _of_token(self, terminal: Symbol) -> Kind:
        if terminal == ABSENT:
            return constant(None)
        if text := self.grammar.literals.get(terminal.name):
            return constant(self.grammar.converted(terminal.name, text))
        key = self.grammar.token_key(terminal)
        return Token(terminal.name, key if isinstance(key, type) else str)

    def _of_parts(self, production: Production) -> Row | Many:
        least, most = self.grammar.counts(production)
        kept = _kept(production)
        if not any(symbol.is_spliced for symbol in kept):
            return Row(tuple(map(self.of, kept)))
        return Many(self._of_any(kept), max(least, 2) if production.may_pass else least, most)

    def _of_any(self, symbols: Sequence[Symbol]) -> Kind:
        return one_of(map(self.of, self.grammar.slots(symbols)))

    def _of_fields(self, production: Production, fields: FieldList) -> dict[str, Kind]:
        """Return the kind of each field. It is only exact if the production fits its list."""
        kinds: dict[str, Kind] = {name: constant(value) for name, value in fields.fixed}
        kept = _kept(production)
        at = len(fields.names) if fields.starred is None else fields.starred
        before, middle = self._taken(kept, at, 1)
        after, middle = self._taken(middle, len(fields.names) - at - 1, -1)
        kinds |= zip(fields.names, before, strict=False)
        kinds |= zip(reversed(fields.names), after, strict=False)
        if fields.starred is not None:
            least, most = self.grammar.counts(production)
            least, others = max(least, 2 * production.may_pass), len(fields.names) - 1
            kinds[fields.names[at]] = Many(self._of_any(middle), least - others, most - others)
        return kinds

    def _taken(
        self, symbols: Sequence[Symbol], count: int, direction: int
    ) -> tuple[list[Kind], list[Symbol]]:
        """Return the kinds of some parts at one end, and the symbols that are left."""
        left, kinds = list(symbols[::direction]), list[Kind]()
        while left and len(kinds) < count:
            if not left[0].is_spliced:
                kinds.append(self.of(left.pop(0)))
            elif len(alternatives := self.grammar.of[left[0].name]) == 1:
                left[:1] = [s for s in alternatives[0].symbols[::direction] if s.is_kept]
            else:
                kinds.append(self._of_any(left[:1]))
                left = left[1:] if self.grammar.counts(alternatives[-1])[1] <= 1 else left
        return kinds, left[::direction]


def _kept(production: Production) -> tuple[Symbol, ...]:
    return tuple([symbol for symbol in production.symbols if symbol.is_kept])


def _vary_alone(shapes: list[tuple[tuple[str, Kind], ...]]) -> bool:
    """True if the productions of a node differ in at most one field."""
    return sum(len(set(column)) > 1 for column in zip(*shapes, strict=True)) <= 1


def _joined(kinds: Sequence[Kind]) -> Kind:
    """Return one kind for the expansions of a production. Tuples of several lengths are lists."""
    tuples = [kind for kind in kinds if isinstance(kind, Row | Many)]
    if len(tuples) < 2:
        return one_of(kinds)
    others = [kind for kind in kinds if kind not in tuples]
    rows = [kind.kinds for kind in tuples if isinstance(kind, Row)]
    if len(rows) == len(tuples) and len(set(map(len, rows))) == 1:
        return one_of([*others, Row(tuple(map(one_of, zip(*rows, strict=True))))])
    lists = [
        Many(one_of(k.kinds), len(k.kinds), len(k.kinds)) if isinstance(k, Row) else k
        for k in tuples
    ]
    item = one_of(each.item for each in lists)
    least, most = min(each.least for each in lists), max(each.most for each in lists)
    return one_of([*others, Many(item, least, most)])
