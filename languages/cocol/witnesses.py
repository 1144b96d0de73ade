"""Shortest sentences that bring a parser to an LL(1) conflict."""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Iterator

import attrs

from languages.cocol import syntax as s
from languages.cocol.conflicts import Conflict
from languages.cocol.runtime.scanner import STRAY
from languages.cocol.sets import Sets, Terminals

KEPT = 40


@attrs.frozen
class Words:
    """A string of terminals. It can be exponentially long, so only its two ends are kept."""

    length: int = 0
    head: tuple[str, ...] = ()
    tail: tuple[str, ...] = ()

    def __add__(self, other: Words) -> Words:
        if not (self.length and other.length):
            return self if self.length else other
        head, tail = self.head + other.head, self.tail + other.tail
        return Words(self.length + other.length, head[:KEPT], tail[-KEPT:])


NOTHING = Words()


@attrs.frozen
class Witness:
    """The terminals before and after a point of a sentence. The last of them is the end marker."""

    before: Words = NOTHING
    after: Words = NOTHING

    @property
    def length(self) -> int:
        return self.before.length + self.after.length

    def __add__(self, other: Witness) -> Witness:
        return Witness(self.before + other.before, self.after + other.after)


Task = tuple[str, s.Node] | None
"""To find a terminal that "begins" or that "follows" a phrase. None means that it is found."""


class Witnesses:
    def __init__(self, sets: Sets) -> None:
        self.sets = sets
        self.shortest: dict[s.Node, Words] = {}
        for phrase in sets.lengths:
            self.shortest[phrase] = self._shortest(phrase)
        self.beside = dict(self._neighbours())
        """The shortest strings to the left and right of each item of a terminating sequence."""
        self.around = self._contexts()
        """A shortest sentence around each phrase that some sentence uses."""
        self._solved: dict[Terminals, dict[Task, Witness]] = {}

    def of(self, conflict: Conflict) -> dict[s.Node, Witness]:
        """Return, by the alternative that it needs, each sentence that shows a conflict.

        If both alternatives begin with the terminal, each has a sentence. Otherwise the terminal
        must come after the choice, and the sentence needs an empty alternative.
        """
        sets, pair, found = self.sets, (conflict.earlier, conflict.later), {}
        if conflict.choice not in self.around:
            return {}
        around = self.around[conflict.choice]
        if starting := conflict.terminals & sets.first[pair[0]] & sets.first[pair[1]]:
            for alternative in pair:
                if inside := self._search(("begins", alternative), starting):
                    found[alternative] = inside + around
        elif whole := self._search(("follows", conflict.choice), conflict.terminals):
            found[pair[sets.nullable(conflict.later)]] = whole
        return found

    def _shortest(self, phrase: s.Node) -> Words:
        if isinstance(phrase, s.Terminal | s.Wildcard):
            return _word(self.sets.first[phrase])
        settled = [self.shortest[p] for p in self.sets.parts(phrase) if p in self.shortest]
        if isinstance(phrase, s.Choice):
            return min(settled, key=lambda words: words.length)
        return sum(settled, NOTHING)

    def _neighbours(self) -> Iterator[tuple[s.Node, Witness]]:
        for phrase in self.shortest:
            if isinstance(phrase, s.Sequence):
                words = [self.shortest[item] for item in phrase.items]
                lefts = itertools.accumulate(words, initial=NOTHING)
                rights = itertools.accumulate(words[:0:-1], lambda a, b: b + a, initial=NOTHING)
                for item, left, right in zip(phrase.items, lefts, [*rights][::-1], strict=False):
                    yield item, Witness(left, right)

    def _contexts(self) -> dict[s.Node, Witness]:
        order, around = itertools.count(1), dict[s.Node, Witness]()
        waiting: list[tuple[int, int, s.Node, Witness]] = [(0, 0, self.sets.root, Witness())]
        while waiting:
            _, _, phrase, outer = heapq.heappop(waiting)
            if phrase not in around and phrase in self.shortest:
                around[phrase] = outer
                for part in self.sets.parts(phrase):
                    near = self.beside.get(part, Witness())
                    inner = Witness(outer.before + near.before, near.after + outer.after)
                    heapq.heappush(waiting, (inner.length, next(order), part, inner))
        return around

    def _search(self, start: Task, wanted: Terminals) -> Witness | None:
        """Find the cheapest way to finish a task, by A*. Each step puts words in front."""
        solved = self._solved.setdefault(wanted, {None: Witness()})
        order, came = itertools.count(1), dict[Task, tuple[Task, Witness]]()
        waiting: list[tuple[int, int, int, Task, Task, Witness]] = [
            (0, 0, 0, start, None, Witness())
        ]
        while waiting:
            _, _, cost, task, source, step = heapq.heappop(waiting)
            if task in came:
                continue
            came[task] = source, step
            if task is None:
                break
            steps = [(None, solved[task])] if task in solved else self._steps(task, wanted)
            for then, step in steps:
                spent = cost + step.length
                bound = spent + (solved[then].length if then in solved else self._at_least(then))
                # Of equal bounds the newest goes first, which follows one path to its end.
                heapq.heappush(waiting, (bound, -next(order), spent, then, task, step))
        else:
            return None
        while task != start:  # every task on a cheapest path is solved too
            source, step = came[task]
            solved[source], task = solved[task] + step, source
        return solved[start]

    def _at_least(self, task: Task) -> int:
        assert task
        kind, phrase = task
        return (
            max(1, self.shortest[phrase].length) if kind == "begins" else self.around[phrase].length
        )

    def _steps(self, task: tuple[str, s.Node], wanted: Terminals) -> Iterator[tuple[Task, Witness]]:
        kind, phrase = task
        if kind == "follows":
            for user in self.sets.users[phrase]:
                if user in self.around:
                    yield from self._steps_out(phrase, user, wanted)
        elif isinstance(phrase, s.Terminal | s.Wildcard):
            yield None, Witness(after=_word(self.sets.first[phrase] & wanted))
        elif phrase in self.shortest:
            is_name = isinstance(phrase, s.NonTerminal)
            for part in self.sets.parts(phrase) if is_name else self.sets.leading(phrase):
                if self._can_begin(part, wanted):
                    yield ("begins", part), Witness(after=self.beside.get(part, Witness()).after)

    def _steps_out(
        self, phrase: s.Node, user: s.Node, wanted: Terminals
    ) -> Iterator[tuple[Task, Witness]]:
        """Yield the ways for a terminal to follow a part of `user`: inside it, or after it."""
        left, outer = self.beside.get(phrase, Witness()).before, self.around[user]
        later: tuple[s.Node, ...] = ()
        if isinstance(user, s.Sequence):
            later = user.items[user.items.index(phrase) + 1 :]
        elif isinstance(user, s.Repeat):
            later = user.alternatives[:1]
        for item in later:
            if self._can_begin(item, wanted):
                right = self.beside.get(item, Witness()).after
                yield ("begins", item), Witness(outer.before + left, right + outer.after)
            if isinstance(user, s.Sequence) and not self.sets.nullable(item):
                return
        if not wanted.isdisjoint(self.sets.follow[user]):
            yield ("follows", user), Witness(left)

    def _can_begin(self, phrase: s.Node, wanted: Terminals) -> bool:
        return phrase in self.shortest and not wanted.isdisjoint(self.sets.first[phrase])


def _word(terminals: Terminals) -> Words:
    name = min(terminals - {STRAY}, default=STRAY)
    return Words(1, (name,), (name,))
