"""The deterministic automaton of a grammar's token classes, by the subset construction."""

from __future__ import annotations

import itertools
from collections.abc import Iterable

from languages.cocol import syntax as s
from languages.cocol.charsets import CharSet
from languages.cocol.runtime.scanner import Accepted, Lexicon, Move, folded
from semantics.text.diagnostics import error

MOST_STATES = 20_000


class Automaton:
    """State 0 begins every class. A term with a context has two more starts, for its two halves."""

    def __init__(self, grammar: s.Grammar) -> None:
        self.grammar = grammar
        self.moves: list[tuple[Move, ...]] = []
        self.accepts: dict[int, Accepted] = {}
        self.overlaps: dict[s.Token, tuple[s.Token, str]] = {}
        """For a class that matches some text of an earlier class: that class, and the text."""
        # The nondeterministic automaton: each state's edges, on a set or on no character at all.
        self._edges: list[list[tuple[CharSet | None, int]]] = []
        self._ends: dict[int, tuple[s.Token, s.Term]] = {}
        self._numbers: dict[frozenset[int], int] = {}
        self._subsets: list[tuple[frozenset[int], str]] = []
        classes = [token for token in grammar.tokens if token.literal is None]
        terms = [(token, term) for token in classes for term in token.terms]
        self._number([self._start(token, term, term.body, term.context) for token, term in terms])
        self._halves = {
            term: (
                self._number([self._start(token, s.Term(term.body), term.body)]),
                self._number([self._start(token, s.Term(term.context), term.context)]),
            )
            for token, term in terms
            if term.context
        }
        for subset, text in self._subsets:
            self._accept(len(self.moves), subset, text)
            self.moves.append(self._moves_from(subset, text))

    def lexicon(self) -> Lexicon:
        """Return the tables from which the scanner works."""
        grammar = self.grammar
        spelling = folded if grammar.ignore_case else str
        comments = sorted(grammar.comments, key=lambda comment: -len(comment.opener))
        ignored = grammar.ignored | CharSet.of(" ")
        return Lexicon(
            ignore_case=grammar.ignore_case,
            ignored=tuple((chr(low), chr(high)) for low, high in ignored.ranges),
            comments=tuple((each.opener, each.closer, each.nested) for each in comments),
            literals={spelling(t.literal): t.name for t in grammar.tokens if t.literal},
            pragmas=tuple(token.name for token in grammar.tokens if token.is_pragma),
            moves=dict(enumerate(self.moves)),
            accepts=self.accepts,
        )

    def _state(self) -> int:
        self._edges.append([])
        return len(self._edges) - 1

    def _start(self, token: s.Token, term: s.Term, *phrases: s.Node | None) -> int:
        start = end = self._state()
        for phrase in phrases:
            end = self._add(phrase, end) if phrase else end
        self._ends[end] = token, term
        return start

    def _add(self, phrase: s.Node, start: int) -> int:
        """Add the states that match a phrase from `start`, and return the state after it."""
        match phrase:
            case s.Characters():
                return self._edge(start, phrase.members)
            case s.Text():
                for character in folded(phrase.text) if self.grammar.ignore_case else phrase.text:
                    start = self._edge(start, CharSet.of(character))
                return start
            case s.Repeat():
                loop = self._edge(start, None)
                self._edges[self._add(phrase.alternatives[0], loop)].append((None, loop))
                return self._edge(loop, None)
            case s.Choice():
                end = self._state()
                for alternative in phrase.alternatives:
                    self._edges[self._add(alternative, start)].append((None, end))
                return end
        for item in s.parts(phrase):
            start = self._add(item, start)
        return start

    def _edge(self, start: int, members: CharSet | None) -> int:
        self._edges[start].append((members, end := self._state()))
        return end

    def _number(self, states: Iterable[int], text: str = "") -> int:
        """Return the deterministic state for some states, which `text` leads to."""
        reached = set(waiting := list(states))
        while waiting:
            for members, target in self._edges[waiting.pop()]:
                if members is None and target not in reached:
                    reached.add(target)
                    waiting.append(target)
        if (subset := frozenset(reached)) not in self._numbers:
            if len(self._subsets) >= MOST_STATES:
                token, _ = self._ends[min(end for end in self._ends if end >= max(subset))]
                raise error(f"the scanner needs more than {MOST_STATES:,} states", token.span)
            self._numbers[subset] = len(self._subsets)
            self._subsets.append((subset, text))
        return self._numbers[subset]

    def _moves_from(self, subset: frozenset[int], text: str) -> tuple[Move, ...]:
        ranges = [
            (low, high, target)
            for state in subset
            for members, target in self._edges[state]
            for low, high in (members.ranges if members else ())
        ]
        bounds = sorted({bound for low, high, _ in ranges for bound in (low, high + 1)})
        moves: list[Move] = []
        for first, after in itertools.pairwise(bounds):
            if targets := [target for low, high, target in ranges if low <= first <= high]:
                number, start = self._number(targets, text + chr(first)), chr(first)
                if moves and moves[-1][2] == number and ord(moves[-1][1]) + 1 == first:
                    start = moves.pop()[0]
                moves.append((start, chr(after - 1), number))
        return tuple(moves)

    def _accept(self, number: int, subset: frozenset[int], text: str) -> None:
        ends = [self._ends[state] for state in sorted(subset) if state in self._ends]
        if not ends:
            return
        token = ends[0][0]
        for other, _ in ends:
            if other is not token:
                self.overlaps.setdefault(other, (token, text))
        # Where two terms of one token match, the one without a context makes the longer token.
        term = min((term for _, term in ends), key=lambda term: term.context is not None)
        self.accepts[number] = token.name, self._halves.get(term)
