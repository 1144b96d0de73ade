"""Lark's LALR automaton, run on many stacks at once and without building trees."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Sequence
from typing import Any

from lark import Lark
from lark.parsers.lalr_analysis import Shift

END = "$END"
MOST_GUESSES = 5000

Stack = int
"""A stack of states. Equal stacks have the same number, so they are cheap to keep and compare."""
EMPTY: Stack = 0


class Stacks:
    """The automaton of one parser, with every stack that has been built on it so far."""

    def __init__(self, parser: Lark) -> None:
        table: Any = parser.parse_interactive("").parser_state.parse_conf
        self.actions, self.final = table.states, table.end_state
        self.terminals = sorted(terminal.name for terminal in parser.terminals)
        self._cells: list[tuple[Stack, Any]] = [(EMPTY, None)]
        self._numbers: dict[tuple[Stack, Any], Stack] = {}
        self.initial = self._push(EMPTY, table.start_state)

    def _push(self, below: Stack, state: Any) -> Stack:
        number = self._numbers.setdefault((below, state), len(self._cells))
        if number == len(self._cells):
            self._cells.append((below, state))
        return number

    def popped(self, stack: Stack, count: int) -> Stack:
        for _ in range(count):
            stack = self._cells[stack][0]
        return stack

    def after(self, stacks: Iterable[Stack], terminal: str) -> list[Stack]:
        """Return the distinct stacks, in order, that these become if they can take a terminal.

        A stack may lack its bottom. A reduction that reaches below it goes every way that it could.
        """
        taken: dict[Stack, None] = {}
        seen: set[Stack] = set()
        waiting = list(stacks)[::-1]
        while waiting:
            if (stack := waiting.pop()) in seen:
                continue
            seen.add(stack)
            state = self._cells[stack][1]
            action, target = self.actions[state].get(terminal, (None, None))
            if terminal == END and state == self.final:
                taken[stack] = None
            elif action is Shift:
                taken[self._push(stack, target)] = None
            elif action is not None:
                name, below = target.origin.name, self.popped(stack, len(target.expansion))
                if below == EMPTY:
                    waiting += self._entered_by.get(name, [])
                else:
                    waiting.append(self._push(below, self.actions[self._cells[below][1]][name][1]))
        return list(taken)

    def acceptable(self, stacks: Sequence[Stack]) -> set[str]:
        return {terminal for terminal in (*self.terminals, END) if self.after(stacks, terminal)}

    def can_occur(self, terminals: Sequence[str]) -> bool:
        """Whether some program might hold these terminals in a row. In doubt, it might."""
        stacks = self._entered_by.get(terminals[0], [])
        for terminal in terminals[1:]:
            if len(stacks) > MOST_GUESSES:
                break
            stacks = self.after(stacks, terminal)
        return bool(stacks)

    @functools.cached_property
    def _entered_by(self) -> dict[str, list[Stack]]:
        """For each symbol, the states that it can lead to, as stacks without a bottom."""
        entered: dict[str, set[Stack]] = {}
        for row in self.actions.values():
            for symbol, (action, target) in row.items():
                if action is Shift:
                    entered.setdefault(symbol, set()).add(self._push(EMPTY, target))
        return {symbol: sorted(stacks) for symbol, stacks in entered.items()}
