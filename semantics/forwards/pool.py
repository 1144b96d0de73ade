"""The phrases that the checker has accepted for one judgment in some contexts."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator, Sequence
from typing import Any, NamedTuple

import attrs

from semantics.forwards.holes import Hole
from semantics.forwards.sketches import keys_of
from semantics.forwards.tuning import TUNING
from semantics.grammars.kinds import Kind
from semantics.logic.checking import StaticGoal
from semantics.logic.shapes import SEQUENCES
from semantics.rules.notation import Judgment
from semantics.runtime.choices import Choices
from semantics.syntax.tree import Node

MOST_USES = 3
"""How many uses of a pool's variable count towards an entry's merit."""


@attrs.frozen(eq=False)
class Mark:
    """Stands for all the values that are equal to one, and so is quick to hash and to compare."""

    size: int
    """How many nodes it has."""
    words: tuple[Hashable, ...]
    """The tokens in it."""
    bulk: float = 0
    """Its size, in which the nodes of types count for less."""


class Marks:
    def __init__(self, types: Collection[str]) -> None:
        self._types = types
        self._by_identity: dict[int, tuple[Mark, Any]] = {}  # which keeps the values alive
        self._by_parts: dict[Hashable, Mark] = {}

    def __call__(self, value: Any) -> Mark:
        if known := self._by_identity.get(id(value)):
            return known[0]
        cls = tuple if type(value) in SEQUENCES else type(value)
        if (parts := _parts(value)) is None:
            key: Any = cls, value if isinstance(value, Hashable) else id(value)
            mark = self._by_parts.get(key) or Mark(0, (value,) if cls in (str, int) else ())
        else:
            marks = [self(part) for part in parts]
            key = cls, *marks
            mark = self._by_parts.get(key) or self._joined(value, marks)
        self._by_parts[key], self._by_identity[id(value)] = mark, (mark, value)
        return mark

    def _joined(self, value: Any, parts: list[Mark]) -> Mark:
        own = isinstance(value, Node)
        bulk = TUNING.type_node if type(value).__name__ in self._types else own
        size, words = own + sum([p.size for p in parts]), sum([p.words for p in parts], ())
        return Mark(size, words, bulk + sum([part.bulk for part in parts]))


def _parts(value: Any) -> Sequence[Any] | None:
    if isinstance(value, dict):
        return [each for pair in value.items() for each in pair]
    if type(value) is Hole:
        return ()
    if hasattr(type(value), "__match_args__"):
        return [getattr(value, name) for name in value.__match_args__]
    return value if type(value) in SEQUENCES else None


@attrs.define(eq=False)
class Entry:
    pool: Pool
    term: Node
    result: Any
    size: int
    type: Mark
    """The mark of the result."""
    cost: float
    """How much it is avoided as a part."""
    is_spent: bool = False
    """True if nothing more is to be had from taking it apart."""


class Scope(NamedTuple):
    """A binder in the `outer` pool, with a hole for its body, which the `inner` pool can fill."""

    outer: Pool
    sketch: Node
    hole: Hole
    inner: Pool


class Pool:
    """Under a binder, a pool has the phrases that use the new name. Others come from `outer`."""

    def __init__(
        self,
        judgment: Judgment,
        contexts: Sequence[Any],
        kind: Kind,
        outer: Pool | None,
        marks: Marks,
    ) -> None:
        self.judgment, self.contexts, self.kind = judgment, contexts, kind
        self.outer, self.marks = outer, marks
        self.own_words = self._own_words()
        """The names that these contexts add to those of the outer pool."""
        self.entries: list[Entry] = []
        self.groups: dict[Mark, list[Entry]] = {}
        """The entries that are small enough to be parts, by their results."""
        self.types: list[Node] = []
        self.scopes: list[Scope] = []
        self.seen: set[Mark] = set()

    def _own_words(self) -> frozenset[Hashable]:
        if not self.outer or len(self.outer.contexts) != len(self.contexts):
            return frozenset(keys_of(self.contexts[-1]) if self.contexts else ())
        words: set[Hashable] = set()
        for inner, outer in zip(self.contexts, self.outer.contexts, strict=True):
            keys, old = keys_of(inner), keys_of(outer)
            if isinstance(inner, dict) and isinstance(outer, dict):
                shadowing = (k for k in keys if self.marks(inner[k]) is not self.marks(outer[k]))
                words.update(inner.keys() - outer.keys() or shadowing)
            else:  # a list of types has its new entries in front
                words.update(set(keys) - set(old) if 0 not in keys else range(len(keys) - len(old)))
        return frozenset(words)

    @property
    def richness(self) -> int:
        """How many uses its variable may have, judging by the size of its type."""
        size = self.entries[0].type.size if self.entries else 0
        return min(size or TUNING.richest // 2, TUNING.richest)

    def goal(self, subject: Any) -> StaticGoal:
        return StaticGoal(self.judgment, self.contexts, subject)

    def uses(self, term: Node) -> int:
        """Return how often a phrase has one of the pool's own names."""
        return sum(map(self.marks(term).words.count, self.own_words))

    def entry(self, term: Node, result: Any) -> Entry:
        """Return an entry for a phrase, without adding it."""
        size, type_ = round(self.marks(term).bulk), self.marks(result)
        is_known = type_ in self.groups and not self.own_words
        cost = TUNING.node_cost * size + TUNING.known_type_cost * is_known
        merit = TUNING.own_word_merit * min(self.uses(term), MOST_USES)
        return Entry(self, term, result, size, type_, cost - merit)

    def add(self, term: Node, result: Any) -> Entry | None:
        """Add a phrase, unless it is here already or is too large."""
        entry, mark = self.entry(term, result), self.marks(term)
        if (
            mark in self.seen
            or entry.size > TUNING.largest
            or entry.type.size > TUNING.largest_type
        ):
            return None
        self.seen.add(mark)
        self.entries.append(entry)
        if entry.size <= TUNING.largest_part:
            self.types += [result] * (isinstance(result, Node) and entry.type not in self.groups)
            self.groups.setdefault(entry.type, []).append(entry)
        return entry

    def remove(self, entry: Entry) -> None:
        self.entries.remove(entry)
        if entry in (group := self.groups.get(entry.type, [])):
            group.remove(entry)
            if not group:
                del self.groups[entry.type]

    def in_sight(self) -> list[list[Entry]]:
        """Return its groups, and those of the pools around it."""
        outer = self.outer.in_sight() if self.outer and self.outer.kind == self.kind else []
        return [*self.groups.values(), *outer]


def one_of_each(groups: list[list[Entry]], choices: Choices) -> Iterator[Entry]:
    """Yield an entry of each group, in a random order that favours the cheap ones.

    A rule mostly looks only at the results of its parts, so one of each is enough to try.
    """
    groups = list(groups)
    while groups:
        here, there = choices.below(len(groups)), choices.below(len(groups))
        one, other = cheap(groups[here], choices), cheap(groups[there], choices)
        del groups[there if other.cost < one.cost else here]
        yield other if other.cost < one.cost else one


def cheap(entries: Sequence[Entry], choices: Choices) -> Entry:
    """Return the cheapest of two random entries and the newest."""
    best = entries[-1]
    for other in (choices.pick(entries), choices.pick(entries)) if len(entries) > 1 else ():
        best = other if other.cost < best.cost else best
    return best
