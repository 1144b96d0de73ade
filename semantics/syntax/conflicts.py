"""Finds the conflicts in a grammar's LALR tables, and explains each with a sentence."""

from __future__ import annotations

import functools
import heapq
import itertools
import json
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import attrs
import lark
from lark.common import ParserConf
from lark.exceptions import UnexpectedInput
from lark.parsers.lalr_analysis import LALR_Analyzer

from semantics.syntax import parser_cache
from semantics.syntax.parser import refusals_key
from semantics.syntax.productions import Production, Productions, Sentence, Symbol
from semantics.text.diagnostics import Diagnostic
from semantics.text.source import Source

END = "$END"


class Conflict(NamedTuple):
    """In one state and before one terminal, the parser could end a production, but does not."""

    state: Any
    terminal: str
    loser: Production
    winner: Production | None
    """The production that is ended in its place, or None if the terminal is shifted."""
    is_settled: bool
    """False if Lark cannot choose, and refuses the grammar."""


@attrs.frozen
class Example:
    """A sentence in which the losing production must end, between `before` and `after`."""

    before: Sentence
    after: Sentence
    culprit: Production
    """The outermost production that ends there, units such as `sum: term` aside."""


@attrs.frozen
class Report:
    diagnostic: Diagnostic
    key: str
    """The same for the same conflict in a grammar and in its extensions."""
    is_harmful: bool


def refusals(productions: Productions) -> frozenset[tuple[int, str]]:
    """Return the pairs of a production's number and a terminal before which it never ends."""
    if (saved := parser_cache.recall(key := refusals_key(productions.lark))) is None:
        pairs = {(c.loser.number, c.terminal) for c in Automaton(productions).conflicts()}
        parser_cache.remember(key, saved := json.dumps(sorted(pairs)).encode())
    return frozenset(map(tuple, json.loads(saved)))


def collisions(grammars: Sequence[Source], read: lark.Lark) -> Iterator[Diagnostic]:
    """Explain the reduce/reduce conflicts for which Lark has refused a grammar."""
    productions = Productions(grammars, read)
    automaton, seen = Automaton(productions), set()
    for conflict in automaton.conflicts():
        pair = conflict.loser, conflict.winner
        if conflict.winner and not conflict.is_settled and pair not in seen:
            seen.add(pair)
            both = f"`{productions.shown(conflict.winner)}` and `{productions.shown(pair[0])}`"
            message = f"in the grammar: before {_word(productions, conflict)}, {both} may both end"
            example = automaton.examples(conflict.terminal, frozenset()).get(conflict[:3])
            where = f", as in `{_marked(productions, example)}`" if example else ""
            hint = "the parser sees one token ahead; merge the two, or make them differ sooner"
            yield Diagnostic(message + where, productions.place(conflict.loser), hint)


def reports(productions: Productions) -> Iterator[Report]:
    """Explain the conflicts that Lark settles by shifting, once for each production to blame."""
    automaton, blamed = Automaton(productions), set[Production]()
    conflicts = [conflict for conflict in automaton.conflicts() if conflict.winner is None]
    for conflict in conflicts:
        while example := automaton.examples(conflict.terminal, frozenset(blamed)).get(conflict[:3]):
            blamed.add(example.culprit)
            if not (example.culprit.fields and "greedy" in example.culprit.fields.words):
                yield _report(productions, conflict, example)


def _report(productions: Productions, conflict: Conflict, example: Example) -> Report:
    culprit, symbols = example.culprit, example.culprit.written
    message = (
        f"in the grammar: before {_word(productions, conflict)}, `{productions.shown(culprit)}` "
        f"may end or go on, as in `{_marked(productions, example)}`"
    )
    is_harmful = True
    if not _parses(productions, example):
        message += "; the parser goes on, and so rejects that text"
        hint = "the parser sees one token ahead; let the two productions share their beginning"
    elif len(symbols) > 1 and symbols[0] == symbols[-1] and not symbols[0].is_terminal:
        message += "; the parser goes on, so every operator would group to the right"
        hint = 'give each level a rule, as in `?sum: term | sum "-" term`'
    else:
        message += "; the parser goes on, as it does for a dangling else"
        hint = "if that is meant, write `greedy` after the fields" if culprit.fields else ""
        is_harmful = False
    diagnostic = Diagnostic(message, productions.place(culprit), hint)
    return Report(diagnostic, productions.shown(culprit), is_harmful)


def _parses(productions: Productions, example: Example) -> bool:
    parser: Any = productions.lark.parse_interactive("")
    try:
        for terminal in (*example.before, *example.after):
            parser.feed_token(lark.Token(terminal, ""))
    except UnexpectedInput:
        return False
    return END in parser.accepts()


def _word(productions: Productions, conflict: Conflict) -> str:
    terminal = conflict.terminal
    return "the end" if terminal == END else productions.word(Symbol(terminal, True))


def _marked(productions: Productions, example: Example) -> str:
    return f"{productions.text(example.before)} • {productions.text(example.after)}".strip()


class Automaton:
    """The LR(0) states of a grammar, with their LALR lookaheads."""

    def __init__(self, productions: Productions) -> None:
        self.productions, rules = productions, productions.lark.rules
        analyzer: Any = LALR_Analyzer(ParserConf(rules, {}, ["start"]))
        analyzer.compute_lr0_states()
        analyzer.compute_reads_relations()
        analyzer.compute_includes_lookback()
        analyzer.compute_lookaheads()
        self.start, self.states = analyzer.lr0_start_states["start"], analyzer.lr0_itemsets
        self.moves = {s: {x.name: to for x, to in s.transitions.items()} for s in self.states}
        self.production = dict(zip(rules, productions.all, strict=True))
        self.examples = functools.cache(self._examples)

    def conflicts(self) -> list[Conflict]:
        found = []
        for state in self.states:
            for terminal, rules in state.lookaheads.items():
                ranked = sorted(rules, key=lambda r: (-_priority(r), self.production[r].number))
                first, *others = [self.production[rule] for rule in ranked]
                is_settled = not others or _priority(ranked[0]) > _priority(ranked[1])
                found += [Conflict(state, terminal.name, p, first, is_settled) for p in others]
                if terminal.name in self.moves[state]:
                    found.append(Conflict(state, terminal.name, first, None, True))
        return sorted(found, key=lambda conflict: (conflict.loser.number, conflict.terminal))

    def _examples(self, terminal: str, banned: frozenset[Production]) -> dict[Any, Example]:
        """Return, by state and production, a shortest sentence that ends it before a terminal.

        This is Dijkstra's search down the derivations. A place is a state, the rule that begins
        there, and whether the terminal follows that rule. No banned production may end there.
        """
        productions, found, seen = self.productions, dict[Any, Example](), set()
        beginnings, order = productions.shortest_from(terminal), itertools.count()
        queue: list[Any] = [(0, 0, (self.start, "start", terminal == END), (), (), None)]
        while queue:
            _, _, place, before, after, outermost = heapq.heappop(queue)
            if place in seen:
                continue
            seen.add(place)
            for production in productions.of[place[1]]:
                state, left, symbols = place[0], before, production.written
                if productions.sentence(symbols) is None:
                    continue
                ends = place[2] and production not in banned
                culprit = outermost or (production if len(symbols) > 1 else None)
                for at, symbol in enumerate(symbols):
                    rest = productions.sentence(symbols[at + 1 :]) or ()
                    tail = productions.beginning(symbols[at + 1 :], terminal, beginnings)
                    options: list[Any] = [(False, rest, None)]
                    options += [(True, tail, None)] if tail else []
                    options += [(True, rest, culprit)] if ends and not rest else []
                    for follows, right, blamed in () if symbol.is_terminal else options:
                        entry = (state, symbol.name, follows), left, right + after, blamed
                        heapq.heappush(queue, (len(left + right + after), next(order), *entry))
                    state = self.moves[state][symbol.name]
                    left += productions.sentence([symbol]) or ()
                if ends:
                    example = Example(left, after, culprit or production)
                    found.setdefault((state, terminal, production), example)
        return found


def _priority(rule: Any) -> int:
    return rule.options.priority or 0
