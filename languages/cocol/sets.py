"""Nullable phrases, and the FIRST, LAST, FOLLOW and selection sets of a grammar."""

from __future__ import annotations

import functools
import heapq
import itertools
from collections.abc import Callable, Iterable, Iterator

import networkx  # type: ignore[import-untyped, unused-ignore]

from languages.cocol import syntax as s
from languages.cocol.runtime.scanner import EOF, STRAY

Terminals = frozenset[str]
NONE: Terminals = frozenset()


def union(sets: Iterable[Terminals]) -> Terminals:
    """Return the union, which is shared and not copied when only one set has members."""
    filled = [each for each in sets if each]
    return filled[0] if len(filled) == 1 else NONE.union(*filled)


def least_solution(
    own: dict[str, Terminals], includes: dict[str, set[str]]
) -> dict[str, Terminals]:
    """Return the least sets that hold their `own` terminals and each set that they include.

    The names on a cycle have equal sets, so one pass over the graph of components is enough.
    """
    components = networkx.condensation(networkx.DiGraph(includes))
    solved: dict[int, Terminals] = {}
    for component in reversed(list(networkx.topological_sort(components))):
        members = [own[name] for name in components.nodes[component]["members"]]
        solved[component] = union([*members, *(solved[other] for other in components[component])])
    return {name: solved[components.graph["mapping"][name]] for name in own}


class Sets:
    """The sets of every phrase of a grammar in which each name has exactly one production."""

    def __init__(self, grammar: s.Grammar) -> None:
        self.bodies = {production.name: production.body for production in grammar.productions}
        self.root = s.Sequence(
            grammar.goal.span, (grammar.goal, s.Terminal(grammar.goal.span, EOF))
        )
        self.phrases = [each for top in (self.root, *self.bodies.values()) for each in s.walk(top)]
        self.users: dict[s.Node, list[s.Node]] = {phrase: [] for phrase in self.phrases}
        for phrase in self.phrases:
            for part in self.parts(phrase):
                self.users[part].append(phrase)
        self.lengths = self._shortest_lengths()
        """The length of the shortest string of each phrase that derives one, parts first."""
        self.wildcards = {each: NONE for each in self.phrases if isinstance(each, s.Wildcard)}
        self._solve()
        # What ANY stands for depends on the sets that the grammar has without it.
        if self.wildcards:
            everything = {STRAY, *(token.name for token in grammar.tokens if not token.is_pragma)}
            for wildcard, rivals in self._rivals_of_wildcards().items():
                self.wildcards[wildcard] = frozenset(everything - rivals)
            self._solve()

    def parts(self, phrase: s.Node) -> tuple[s.Node, ...]:
        """Return the phrases directly inside one. A non-terminal has its production's body."""
        return (self.bodies[phrase.name],) if isinstance(phrase, s.NonTerminal) else s.parts(phrase)

    def nullable(self, phrase: s.Node) -> bool:
        return self.lengths.get(phrase) == 0

    def selection(self, alternative: s.Node) -> Terminals:
        """Return the terminals on which a parser may take an alternative."""
        first = self.first[alternative]
        return union([first, self.follow[alternative]]) if self.nullable(alternative) else first

    def leading(self, phrase: s.Node, step: int = 1) -> Iterator[s.Node]:
        """Yield the parts that can begin a phrase, or with a step of -1 those that can end it."""
        for part in s.parts(phrase)[::step]:
            yield part
            if isinstance(phrase, s.Sequence) and not self.nullable(part):
                return

    def corners(self, phrase: s.Node, step: int = 1) -> list[s.Node]:
        """Return the phrases of one production, at any depth, that can begin or end a phrase."""
        found = [phrase]
        for each in found:
            found += self.leading(each, step)
        return found

    @functools.cached_property
    def last(self) -> dict[s.Node, Terminals]:
        return self._ends(-1)

    def _solve(self) -> None:
        self.first = self._ends(1)
        self.follow = self._followers()

    def _shortest_lengths(self) -> dict[s.Node, int]:
        """Settle phrases in order of length, as in Knuth's extension of Dijkstra's algorithm."""
        order = itertools.count()
        missing = {phrase: len(self.parts(phrase)) for phrase in self.phrases}
        ready: list[tuple[int, int, s.Node]] = sorted(
            (int(isinstance(phrase, s.Terminal | s.Wildcard)), next(order), phrase)
            for phrase in self.phrases
            if not missing[phrase]
        )
        lengths: dict[s.Node, int] = {}
        while ready:
            length, _, phrase = heapq.heappop(ready)
            if phrase in lengths:
                continue
            lengths[phrase] = length
            for user in self.users[phrase]:
                missing[user] -= 1
                if not isinstance(user, s.Sequence):
                    heapq.heappush(ready, (length, next(order), user))
                elif not missing[user]:
                    total = sum(lengths[item] for item in user.items)
                    heapq.heappush(ready, (total, next(order), user))
        return lengths

    def _own(self, phrase: s.Node) -> Terminals:
        if isinstance(phrase, s.Wildcard):
            return self.wildcards[phrase]
        return frozenset([phrase.name]) if isinstance(phrase, s.Terminal) else NONE

    def _ends(self, step: int) -> dict[s.Node, Terminals]:
        """Return FIRST of every phrase, or with a step of -1 LAST."""
        corners = {name: self.corners(body, step) for name, body in self.bodies.items()}
        of_name = least_solution(
            {name: union(map(self._own, found)) for name, found in corners.items()},
            {name: names_among(found) for name, found in corners.items()},
        )
        ends: dict[s.Node, Terminals] = {}
        for phrase in reversed(self.phrases):
            if isinstance(phrase, s.NonTerminal):
                ends[phrase] = of_name[phrase.name]
            else:
                inner = [ends[part] for part in self.leading(phrase, step)]
                ends[phrase] = union([self._own(phrase), *inner])
        return ends

    def _followers(self) -> dict[s.Node, Terminals]:
        """Return the terminals that may come after each phrase, at the place where it stands."""
        within = self._spread(lambda name: NONE)
        own = {
            name: union(within[use] for use in self.users[body])
            for name, body in self.bodies.items()
        }
        includes: dict[str, set[str]] = {name: set() for name in self.bodies}
        for name, body in self.bodies.items():
            for ending in names_among(self.corners(body, -1)):
                includes[ending].add(name)
        return self._spread(least_solution(own, includes).__getitem__)

    def _spread(self, after: Callable[[str], Terminals]) -> dict[s.Node, Terminals]:
        """Hand what comes after each production down to the phrases inside it."""
        follow = {self.root: NONE} | {body: after(name) for name, body in self.bodies.items()}
        for phrase in self.phrases:
            coming = follow[phrase]
            for part in reversed(s.parts(phrase)):
                follow[part] = coming
                if isinstance(phrase, s.Sequence):
                    coming = union([self.first[part], coming if self.nullable(part) else NONE])
            if isinstance(phrase, s.Repeat):
                follow[phrase.alternatives[0]] = union([self.first[phrase], coming])
        return follow

    def _rivals_of_wildcards(self) -> dict[s.Wildcard, set[str]]:
        """Return, for each ANY, the terminals that its production expects at the same point."""
        rivals: dict[s.Wildcard, set[str]] = {wildcard: set() for wildcard in self.wildcards}
        for phrase in self.phrases:
            expected = NONE
            for part in s.parts(phrase):
                for corner in self.corners(part):
                    if isinstance(corner, s.Wildcard):
                        rivals[corner] |= expected
                        if isinstance(phrase, s.Choice):
                            others = (each for each in phrase.alternatives if each is not part)
                            rivals[corner].update(*map(self.selection, others))
                if isinstance(phrase, s.Sequence):  # in `[ "a" ] ANY`, ANY does not stand for "a"
                    expected = expected | self.first[part] if self.nullable(part) else NONE
        return rivals


def names_among(phrases: Iterable[s.Node]) -> set[str]:
    return {phrase.name for phrase in phrases if isinstance(phrase, s.NonTerminal)}
