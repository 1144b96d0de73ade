"""Parses a phrase of any rule, by starting the language's own LALR parser part of the way in."""

from __future__ import annotations

import functools
from typing import Any

import attrs
from lark import Tree
from lark.exceptions import UnexpectedInput
from lark.parsers.lalr_analysis import Shift

from semantics.grammars.grammar import Grammar
from semantics.syntax.productions import Symbol
from semantics.text.diagnostics import reject_if_any
from semantics.text.source import Source

LONGEST_ENDING = 10_000


@attrs.define
class Unreadable(Exception):
    """A text is no phrase of a rule. `offset` is where the parser stopped."""

    offset: int


class Excerpts:
    """Reads phrases exactly as they are read inside a program, conflicts and builder included."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        tables: Any = grammar.lark.parse_interactive("").parser_state.parse_conf
        self.table, self.callbacks, self.start = tables.states, tables.callbacks, tables.start_state
        self._lexed = functools.lru_cache(maxsize=1)(self._tokens)
        self._endings = functools.cache(self._productions_ending)

    @functools.cached_property
    def entries(self) -> dict[str, Any]:
        """For each rule, the nearest state in which a phrase of it may begin."""
        entries: dict[str, Any] = {}
        states, seen = [self.start], {self.start}
        for state in states:
            moves = {symbol: to for symbol, (how, to) in self.table[state].items() if how is Shift}
            entries |= dict.fromkeys(moves.keys() - entries.keys(), state)
            new = [target for _, target in sorted(m for m in moves.items() if m[1] not in seen)]
            states += new
            seen.update(new)
        return entries

    @functools.cached_property
    def outermost(self) -> list[str]:
        """The rules that are not just a tighter level of another."""
        grammar = self.grammar
        rules = [rule for rule in grammar.of if not rule.startswith("_") and rule in self.entries]
        frames = [frame for rule in rules if rule != "start" for frame in grammar.frames(rule)]
        tighter = {grammar.inner(frame) for frame in frames if len(frame) == 2}
        return [rule for rule in rules if Symbol(rule, False) not in tighter]

    def read(self, rule: str, text: str) -> Any:
        """Return the value of a phrase. Raises Unreadable, or Rejected if the builder objects."""
        builder = self.grammar.parser.builder_for(Source("phrase", text))
        value = self._recognised(rule, text)
        built = builder._build(value) if isinstance(value, Tree) else builder._token(value)
        reject_if_any(builder.diagnostics)
        return built

    def _recognised(self, rule: str, text: str) -> Any:
        states, values = [self.entries[rule]], list[Any]()
        tokens, stray = self._lexed(text)
        for token in tokens:
            self._take(token, states, values)
        if stray is not None:
            raise Unreadable(stray)
        # No token follows, so try each production that may end here.
        goal, waiting = [states[0], self.table[states[0]][rule][1]], [(states, values)]
        for _ in range(LONGEST_ENDING + len(states)):
            if not waiting:
                break
            stack, parts = waiting.pop()
            if stack == goal:
                return parts[0]
            for ending in self._endings(stack[-1]):
                copies = list(stack), list(parts)
                waiting += [copies] if self._reduce(ending, *copies) else []
        raise Unreadable(len(text))

    def _tokens(self, text: str) -> tuple[list[Any], int | None]:
        """Return the tokens of a text, and the offset of any character that begins none."""
        tokens: list[Any] = []
        try:
            tokens += self.grammar.lexed(text)
        except UnexpectedInput as problem:
            return tokens, problem.pos_in_stream or 0
        return tokens, None

    def _productions_ending(self, state: Any) -> list[Any]:
        actions = sorted(self.table[state].items())
        return list(dict.fromkeys(rule for _, (action, rule) in actions if action is not Shift))

    def _take(self, token: Any, states: list[Any], values: list[Any]) -> None:
        while token.type in self.table[states[-1]]:
            action, target = self.table[states[-1]][token.type]
            if action is Shift:
                states.append(target)
                values.append(token)
                return
            if not self._reduce(target, states, values):
                break
        raise Unreadable(token.start_pos)

    def _reduce(self, rule: Any, states: list[Any], values: list[Any]) -> bool:
        """End a production, unless it began before the phrase did."""
        if (count := len(rule.expansion)) >= len(states):
            return False
        parts = values[len(values) - count :]
        del states[len(states) - count :], values[len(values) - count :]
        values.append(self.callbacks[rule](parts))
        states.append(self.table[states[-1]][rule.origin.name][1])
        return True
