"""Reads from the productions what each rule can yield, and where the parts of a node go."""

from __future__ import annotations

import functools
import heapq
import inspect
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from semantics.syntax.builder import production_name
from semantics.syntax.field_lists import FieldList, class_name
from semantics.syntax.parser import Parser
from semantics.syntax.productions import ABSENT, Production, Productions, Symbol
from semantics.syntax.tree import Node, Placeholder
from semantics.text.source import Source

Key = Any
"""What the grammar tells values apart by: a `Made`, a keyword's text, or the type of a value."""


class Made(NamedTuple):
    """The key of the nodes of one constructor."""

    constructor: str


BY_HAND = Made("")
"""The key of whatever a method of the builder returns."""
ANYTHING = object()

Arrangement = tuple[Symbol | Production, ...]
"""The symbols that spell a production's parts, from right to left.

A production among them marks the point at which it ends.
"""


class Grammar(Productions):
    """The productions of a language, with what its builder makes of them."""

    def __init__(self, parser: Parser, given: Mapping[str, type[Node]]) -> None:
        """`given` are the constructors that are written in Python."""
        super().__init__(parser.grammars, parser.lark)
        self.parser = parser
        self.given = {production_name(name): cls for name, cls in given.items()}
        self.keywords = set(self.literals.values())
        self._converter = parser.builder_for(Source("token", ""))
        self.lists = {p: fields for p in self.all if (fields := self._list_of(p))}
        self.frames = functools.cache(self._frames)
        self.yields = functools.cache(self._yields)

    def _list_of(self, production: Production) -> FieldList | None:
        """Return the list of a production. A bare alias gives all its node's fields in order."""
        if self.counts(production) == (1, 1) and production.may_pass:
            return None
        if production.fields or production.rule.startswith("_"):
            return production.fields
        if production.name not in self.given:
            return None
        names = self.given[production.name].__match_args__
        if not self.is_by_hand(production):
            return FieldList(production.name, names)
        method = inspect.getfullargspec(self.parser.builder._method(production.name))
        collects = len(names) == len(method.args) == 1 and method.varargs  # as `block(*items)` does
        return FieldList(production.name, names, 0) if collects else None

    def is_by_hand(self, production: Production) -> bool:
        return bool(self.parser.builder._method(production.name))

    @property
    def has_builder_methods(self) -> bool:
        return any(map(self.is_by_hand, self.all))

    def constructor(self, production: Production) -> str:
        """The name of the node that a production is named after, or "" if there is none."""
        name = production.fields.production if production.fields else production.name
        if name in self.given:
            return self.given[name].__name__
        return class_name(name) if production.fields else ""

    def converted(self, terminal: str, text: str) -> Any:
        """Return the value that the builder gives a token. Raise ValueError if it objects."""
        builder = self._converter
        if not (convert := getattr(builder, terminal, None)):
            return builder.synonyms.get(text, text)
        value = convert(text)
        if builder.diagnostics:
            raise ValueError(builder.diagnostics.pop().message)
        return value

    # How many parts a production has

    def counts(self, production: Production) -> tuple[int, float]:
        """Return the least and the greatest number of parts."""
        return self._count(production.symbols, self._spliced_counts)

    def _count(
        self, symbols: Sequence[Symbol], spliced: Mapping[str, tuple[Any, Any]]
    ) -> tuple[Any, Any]:
        each = [spliced[s.name] if s.is_spliced else (1, 1) for s in symbols if s.is_kept]
        return sum(least for least, _ in each), sum(most for _, most in each)

    @functools.cached_property
    def _spliced_counts(self) -> dict[str, tuple[Any, Any]]:
        counts: dict[str, Any] = {rule: (math.inf, 0) for rule in self.of if rule.startswith("_")}
        settled = len(counts) + 1  # a count that grows after this many rounds is unbounded
        for turn in range(3 * settled):
            before = dict(counts)
            for rule, (_, old) in before.items():
                each = [self._count(production.symbols, counts) for production in self.of[rule]]
                least, most = min(low for low, _ in each), max(high for _, high in each)
                counts[rule] = least, math.inf if turn > settled and most > old else most
            if counts == before:
                break
        return counts

    def slots(self, symbols: Sequence[Symbol]) -> list[Symbol]:
        """Return the symbols that give the parts of some symbols, through spliced rules."""
        found = list(dict.fromkeys(symbols))
        for symbol in found:
            for production in self.of[symbol.name] if symbol.is_spliced else ():
                found += [each for each in dict.fromkeys(production.symbols) if each not in found]
        return [symbol for symbol in found if symbol.is_kept and not symbol.is_spliced]

    # What a rule yields

    def key(self, value: object) -> Key:
        if isinstance(value, Node):
            return ANYTHING if isinstance(value, Placeholder) else Made(type(value).__name__)
        if type(value) is list:
            return tuple
        return value if type(value) is str and value in self.keywords else type(value)

    def makes(self, production: Production) -> Key | None:
        """Return the key of what a production makes, or None if it only hands its part on."""
        if production.may_pass and self.counts(production) == (1, 1):
            return None
        if constructor := self.constructor(production):
            return Made(constructor)
        return BY_HAND if self.is_by_hand(production) else tuple

    def _frames(self, rule: str) -> list[Arrangement]:
        """Return the ways in which a rule hands on a lone part: as it is, or in brackets."""
        passing = [p for p in self.of[rule] if p.may_pass]
        return [way for p in passing if (way := self.arranged(p, [ANYTHING])) is not None]

    def inner(self, frame: Arrangement) -> Symbol:
        return next(step for step in frame if isinstance(step, Symbol) and step.is_kept)

    def reachable(self, symbol: Symbol) -> list[Symbol]:
        """Return a symbol, and all those whose values it can hand on."""
        found = [symbol]
        for each in found:
            for frame in () if each.is_terminal else self.frames(each.name):
                found += [] if self.inner(frame) in found else [self.inner(frame)]
        return found

    def makers(self, symbol: Symbol) -> Iterator[Production]:
        """Yield the productions that make the values of a symbol."""
        for each in self.reachable(symbol):
            yield from () if each.is_terminal else filter(self.makes, self.of[each.name])

    def _yields(self, symbol: Symbol) -> frozenset[Key]:
        tokens = [self.token_key(each) for each in self.reachable(symbol) if each.is_terminal]
        makers = list(self.makers(symbol))
        # A method of the builder that is named after a node may yet return another.
        others = [BY_HAND for p in makers if not p.fields and self.is_by_hand(p)]
        return frozenset([*tokens, *others, *map(self.makes, makers)])

    def token_key(self, terminal: Symbol) -> Key:
        if terminal == ABSENT:
            return type(None)
        try:
            value = self.converted(terminal.name, self.spelling(terminal.name))
        except ValueError:
            return str
        return self.key(value) if terminal.name in self.literals else type(value)

    def admits(self, symbol: Symbol, key: Key) -> bool:
        if key is ANYTHING or key in (keys := self.yields(symbol)):
            return True
        return BY_HAND in keys or (type(key) is str and str in keys)

    # Where the parts go

    def arranged(self, production: Production, keys: Sequence[Key]) -> Arrangement | None:
        """Return the way with the fewest tokens to give a production parts with these keys.

        The search runs from right to left, where Lark's left-recursive lists need no stack.
        """
        order, seen = itertools.count(), set()
        queue: list[Any] = [(0, 0, production.symbols, len(keys), (production, None))]
        while queue:
            cost, _, waiting, left, steps = heapq.heappop(queue)
            if not waiting and not left:
                return _unrolled(steps)
            if not waiting or (waiting, left) in seen or self._is_too_long(waiting, left):
                continue
            seen.add((waiting, left))
            rest, last = waiting[:-1], waiting[-1]
            if last.is_spliced:
                for each in self.of[last.name]:
                    entry = rest + each.symbols, left, (each, steps)
                    heapq.heappush(queue, (cost, next(order), *entry))
            elif not last.is_kept:
                heapq.heappush(queue, (cost + 1, next(order), rest, left, (last, steps)))
            elif self.admits(last, keys[left - 1]):
                heapq.heappush(queue, (cost, next(order), rest, left - 1, (last, steps)))
        return None

    def _is_too_long(self, waiting: Sequence[Symbol], parts: int) -> bool:
        least, most = self._count(waiting, self._spliced_counts)
        return not least <= parts <= most or len(waiting) > 100 + 10 * parts


def _unrolled(steps: Any) -> Arrangement:
    """Return the items of a linked list, oldest first."""
    items = []
    while steps:
        item, steps = steps
        items.append(item)
    return tuple(reversed(items))
