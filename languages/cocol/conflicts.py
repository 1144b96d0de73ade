"""LL(1) conflicts: the choices that one token of lookahead does not decide."""

from __future__ import annotations

from collections.abc import Iterator

import attrs

from languages.cocol import syntax as s
from languages.cocol.sets import Sets, Terminals


@attrs.frozen
class Conflict:
    """Two alternatives of a choice that the same terminals select. The parser takes the earlier."""

    production: str
    choice: s.Choice
    earlier: s.Node
    later: s.Node
    terminals: Terminals
    rule: int
    """Terry's Rule 1 if both can begin alike or both can be empty, and otherwise his Rule 2."""


def conflicts(sets: Sets) -> Iterator[Conflict]:
    for name, body in sets.bodies.items():
        for phrase in s.walk(body):
            if isinstance(phrase, s.Choice):
                yield from _of_choice(name, phrase, sets)


def _of_choice(name: str, choice: s.Choice, sets: Sets) -> Iterator[Conflict]:
    """Set each alternative against those that take a terminal from it, and not against all."""
    taken_by: dict[str, int] = {}
    for number, later in enumerate(choice.alternatives):
        lost: dict[int, set[str]] = {}
        for terminal in sets.selection(later):
            if (taker := taken_by.setdefault(terminal, number)) != number:
                lost.setdefault(taker, set()).add(terminal)
        for taker, terminals in sorted(lost.items()):
            earlier = choice.alternatives[taker]
            both_empty = sets.nullable(earlier) and sets.nullable(later)
            by_rule_1 = (
                terminals if both_empty else terminals & sets.first[earlier] & sets.first[later]
            )
            for rule, shared in (1, by_rule_1), (2, terminals - by_rule_1):
                if shared:
                    yield Conflict(name, choice, earlier, later, frozenset(shared), rule)
