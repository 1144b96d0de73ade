"""Prints a tree by searching the grammar for a derivation of it.

No precedence is declared: brackets are only a dearer way from a rule to a production. The text is
made from right to left, so that the next token is known. A production that the parser would never
end before that token, as with a dangling else, is refused there.
"""

from __future__ import annotations

import functools
import heapq
import itertools
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, NamedTuple

from semantics.grammars.foreign import Foreign
from semantics.grammars.grammar import BY_HAND, Arrangement, Grammar, Key, Made
from semantics.grammars.layout import Box, Layout, token, verbatim
from semantics.runtime.numerals import numeral
from semantics.runtime.outcomes import Limit
from semantics.syntax.conflicts import refusals
from semantics.syntax.printer import ATOM, Printer
from semantics.syntax.productions import ABSENT, Production, Symbol
from semantics.syntax.tree import SEQUENCES, Node, Placeholder, children, sort_of
from semantics.text.diagnostics import shortened

LONGEST_CACHED = 12
MOST_PHRASES = 1_000_000
NO_WORDS: frozenset[str] = frozenset()

Follower = str | None
"""The next terminal, or None if no conflict depends on it."""


class Unprintable(ValueError):
    """No text of the language parses to a tree."""


class Way(NamedTuple):
    """How to get from a rule to what spells a value, and the brackets that this takes."""

    target: Production | Symbol
    follower: Follower
    left: tuple[Box, ...] = ()
    right: tuple[Box, ...] = ()


class Routes:
    """The searches of one grammar. Each is done once for each kind of value."""

    def __init__(self, grammar: Grammar, foreign: Foreign | None) -> None:
        self.grammar, self.foreign, self.layout = grammar, foreign, Layout(grammar)
        self.refused = refusals(grammar)
        self.awkward = {terminal for _, terminal in self.refused}
        self.ways = functools.cache(self._ways)
        self.word = functools.cache(lambda terminal: token(terminal, grammar.spelling(terminal)))
        self._arranged = functools.cache(grammar.arranged)
        self.level: Any = functools.cache(self._level)
        self.homes: dict[Key, list[Production]] = {}
        for production in grammar.all:
            if not production.rule.startswith("_"):
                self.homes.setdefault(grammar.makes(production), []).append(production)

    def arranged(self, production: Production, parts: Sequence[Any]) -> Arrangement | None:
        keys = tuple([self.grammar.key(part) for part in parts])
        search = self._arranged if len(keys) <= LONGEST_CACHED else self.grammar.arranged
        return search(production, keys)

    @property
    def is_total(self) -> bool:
        """True if brackets can settle every conflict, as they cannot for a bare dangling else."""
        grammar = self.grammar
        rules = {Symbol(grammar.all[number].rule, False) for number, _ in self.refused}
        levels = [[s.name for s in grammar.reachable(r) if not s.is_terminal] for r in rules]
        frames = [[frame for name in names for frame in grammar.frames(name)] for names in levels]
        return all(any(len(frame) > 2 for frame in each) for each in frames)

    def is_foreign(self, symbol: Symbol) -> bool:
        """True if the symbol is a level of a sort that a hand-written printer shows."""
        if not self.foreign or symbol.is_terminal:
            return False
        if self.foreign.samples(symbol.name):
            return self.foreign.is_printed(symbol.name)
        return self.foreign.sort(symbol.name, self.grammar) is not None

    def _level(self, production: Production) -> float:
        """Return the precedence level at which clauses in Python see a production's text.

        Return -1, which forces brackets, if such a clause could not tell whether they are needed.
        """
        ends = [*production.written[:1], *production.written[-1:]]
        if self.foreign is None:
            return ATOM if all(symbol.is_terminal for symbol in ends) else -1
        own = self.foreign.level(production.rule, self.grammar)
        if ends and self.is_foreign(ends[-1]):
            last = self.foreign.level(ends[-1].name, self.grammar)
            if last < own and self.is_open(ends[-1]):
                return -1
        return own

    def is_open(self, symbol: Symbol, follower: Follower = None) -> bool:
        """True if a phrase of the symbol may take in the next token, or some token."""
        rules = {each.name for each in self.grammar.reachable(symbol)}
        return any(
            self.grammar.all[number].rule in rules and follower in (None, terminal)
            for number, terminal in self.refused
        )

    def _ways(self, symbol: Symbol, key: Key, follower: Follower) -> list[Way]:
        """Return the ways from a symbol to a value, those with the fewest brackets first."""
        found: dict[tuple[Production | Symbol, Follower], Way] = {}
        order, seen = itertools.count(1), set()
        queue: list[Any] = [(0, 0, Way(symbol, follower))]
        while queue:
            _, _, way = heapq.heappop(queue)
            if way[:2] in seen:
                continue
            seen.add(way[:2])
            for target in self._targets(way.target, key):
                found.setdefault((target, way.follower), way._replace(target=target))
            if not (way.target.is_terminal or self.is_foreign(way.target)):
                for frame in self.grammar.frames(way.target.name):
                    if inner := self._through(frame, way):
                        heapq.heappush(queue, (len(inner.left + inner.right), next(order), inner))
        return list(found.values())

    def _targets(self, symbol: Symbol, key: Key) -> Sequence[Production | Symbol]:
        if symbol.is_terminal:
            return [symbol] if self.grammar.admits(symbol, key) else []
        if self.is_foreign(symbol):
            return [symbol] if isinstance(key, Made) else []
        is_homeless = isinstance(key, Made) and key not in self.homes
        homes = self.homes.get(BY_HAND if is_homeless else key, [])
        own = [production for production in homes if production.rule == symbol.name]
        return sorted(own, key=lambda production: len(production.written))

    def _through(self, frame: Arrangement, way: Way) -> Way | None:
        follower, inner, left, right = way.follower, None, list[Box](), list[Box]()
        for step in frame:
            if isinstance(step, Production):
                if inner is None and (step.number, follower) in self.refused:
                    return None
            elif step.is_kept:
                inner = step
            elif inner:
                left.insert(0, self.word(step.name))
            else:
                right.insert(0, self.word(step.name))
                follower = step.name if step.name in self.awkward else None
        assert inner
        return Way(inner, follower, (*way.left, *left), (*right, *way.right))


class GrammarPrinter(Printer):
    """The printer that a grammar gives. A clause in Python wins over it, for a node or a token."""

    declared: ClassVar[Callable[[], Any]]
    """Gives what is derived for the language, among it the `routes`."""

    def __init__(self) -> None:
        super().__init__()
        self._routes: Routes = type(self).declared().routes
        self._failures: dict[tuple[int, Symbol, Follower], object] = {}
        self._phrases = 0

    def show(self, phrase: Node) -> str:
        if clause := getattr(self, type(phrase).__name__, None):
            text: str = clause(phrase)
            return text
        if isinstance(phrase, Placeholder):
            return phrase.text
        routes = self._routes
        for production in routes.homes.get(Made(type(phrase).__name__), []):
            if (box := self._made(phrase, production, None)) is not None:
                text = routes.layout.text(box[0]) if box else ""
                return self.at_level(text, routes.level(production))
        culprit = next(iter(self._failures.values()), phrase)
        shown = shortened(repr(culprit), 80)
        raise Unprintable(f"the grammar has no text for {shown} in its place")

    def as_phrase_of(self, rule: str, phrase: Node) -> str | None:
        """Return a phrase's text for a place that has this rule, or None if it cannot be there."""
        boxes = self._value(phrase, Symbol(rule, False), None)
        return None if boxes is None else " ".join(map(self._routes.layout.text, boxes))

    # Each of these returns the boxes of a value, or None if it has no text in that place.

    def _value(self, value: Any, symbol: Symbol, follower: Follower) -> list[Box] | None:
        if isinstance(value, Placeholder):
            return self._verbatim(value.text)
        if (attempt := (id(value), symbol, follower)) in self._failures:
            return None
        for way in self._routes.ways(symbol, self._routes.grammar.key(value), follower):
            if isinstance(way.target, Production):
                boxes = self._made(value, way.target, way.follower)
            elif way.target.is_terminal:
                boxes = self._token(value, way.target)
            else:
                boxes = self._foreign(value, way.target, way.follower)
            if boxes is not None:
                if not (way.left or way.right):
                    return boxes
                items = [*way.left, *boxes, *way.right]
                return [self._routes.layout.phrase("()", items, [False] * len(items), NO_WORDS)]
        self._failures[attempt] = value
        return None

    def _token(self, value: Any, terminal: Symbol) -> list[Box] | None:
        if terminal == ABSENT:
            return []
        text = token_text(self, self._routes.grammar, terminal.name, value)
        return None if text is None else [token(terminal.name, text)]

    def _foreign(self, phrase: Node, symbol: Symbol, follower: Follower) -> list[Box]:
        routes = self._routes
        assert routes.foreign
        level: Any = routes.foreign.level(symbol.name, routes.grammar)
        boxes = self._verbatim(self.operand(phrase, level))
        ends_alike = any(sort_of(type(p)) is sort_of(type(phrase)) for p in children(phrase)[-1:])
        may_dangle = follower and level == ATOM and ends_alike
        if may_dangle and (brackets := routes.foreign.brackets(symbol.name)):
            items = [routes.word(brackets[0].name), *boxes, routes.word(brackets[1].name)]
            return [routes.layout.phrase("()", items, [False] * len(items), NO_WORDS)]
        return boxes

    def _verbatim(self, text: str) -> list[Box]:
        if not text.strip():
            return []
        first = self._routes.grammar.terminals_in(text.split(None, 1)[0])
        return [verbatim(str(text), first[0][0] if first else "")]

    def _made(self, value: Any, production: Production, follower: Follower) -> list[Box] | None:
        routes = self._routes
        if (production.number, follower) in routes.refused:
            return None
        if type(value) in SEQUENCES:
            found = self._parts(value, production, follower)
            return found and found[0]
        is_bare = routes.foreign and not routes.is_foreign(Symbol(production.rule, False))
        is_derived = is_bare and production in routes.grammar.lists and not value._is_declared
        if (clause := getattr(self, type(value).__name__, None)) and not is_derived:
            may_swallow = self._may_swallow(production, follower)
            return None if may_swallow else self._verbatim(clause(value))
        self._phrases += 1
        if self._phrases > MOST_PHRASES:  # shared parts can make a small value's text huge
            raise Limit("output", MOST_PHRASES, "phrases")
        fields = routes.grammar.lists.get(production)
        if not fields or (parts := fields.parts(value)) is None:
            return None
        if (found := self._parts(parts, production, follower)) is None:
            return None
        return [routes.layout.phrase(production.name, *found, fields.words)] if found[0] else []

    def _may_swallow(self, production: Production, follower: Follower) -> bool:
        """True if the last part of a phrase that Python prints might take the next token."""
        last = production.written[-1:]
        return bool(follower and last) and self._routes.is_open(last[0], follower)

    def _parts(
        self, parts: Sequence[Any], production: Production, follower: Follower
    ) -> tuple[list[Box], list[bool]] | None:
        """Return the boxes of a production's words and parts, and which of them are in a list."""
        routes, left = self._routes, len(parts)
        steps = routes.arranged(production, parts)
        if steps is None or (production.may_pass and left == 1):
            return None
        fields, items, listed = production.fields, list[Box](), list[bool]()
        repeated = range(0)
        if fields and fields.starred is not None:
            repeated = range(fields.starred, left - len(fields.names) + fields.starred + 1)
        for step in steps:
            if isinstance(step, Production):
                if (step.number, follower) in routes.refused:
                    return None
                continue
            if not step.is_kept:
                boxes, is_list = [routes.word(step.name)], False
            elif (found := self._value(parts[left := left - 1], step, follower)) is not None:
                boxes, is_list = found, left in repeated or type(parts[left]) in SEQUENCES
            else:
                return None
            for box in reversed(boxes):
                items.append(box)
                listed.append(is_list and bool(box.name))
                follower = box.terminal if box.terminal in routes.awkward else None
        return items[::-1], listed[::-1]


def token_text(printer: Printer, grammar: Grammar, terminal: str, value: Any) -> str | None:
    """Return the text of the token that is read as a value, or None if a terminal has none."""
    if spell := getattr(printer, terminal, None):
        text: str = spell(value)
    else:
        text = grammar.literals.get(terminal) or (numeral if type(value) is int else str)(value)
    try:
        is_right = grammar.is_token(terminal, text) and grammar.converted(terminal, text) == value
    except ValueError:
        return None
    return text if is_right else None
