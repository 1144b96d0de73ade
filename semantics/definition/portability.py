"""What a language's book defines, and what an ordinary implementation of it can hold."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from semantics.syntax.clauses import Clauses
from semantics.syntax.tree import Node, all_nodes, fields


class Portability(Clauses):
    """Says which programs `--portable` keeps. The defaults suit any language.

    A method that is named after a node returns whether a phrase of that kind is portable.
    """

    longest_line = 120
    longest_text = 60
    """Of a name or a string."""
    largest_literal = 2**31 - 1
    largest_count = 12
    """How large a generator may make a dimension, such as the number of parameters."""
    deepest = 2000
    """How many judgments may wait at once."""
    faults: Collection[str] | None = None
    """The kinds of fault that the book defines. None means all."""
    rules: Collection[str] = ()
    """The rules that state a ruling or an addition of ours."""
    primitives: Mapping[str, Any] = {}
    """Stricter primitives, which raise `Undefined` where the book leaves the result open."""

    def allows_tree(self, tree: Node) -> bool:
        return all(map(self._allows_phrase, all_nodes(tree)))

    def allows_input(self, text: str) -> bool:
        """Whether the part of an input that a run has read is portable."""
        return True

    def allows_output(self, text: str) -> bool:
        return True

    def _allows_phrase(self, phrase: Node) -> bool:
        clause = getattr(self, type(phrase).__name__, None)
        return all(map(self._allows_value, fields(phrase))) and (not clause or clause(phrase))

    def _allows_value(self, value: object) -> bool:
        if isinstance(value, str):
            return len(value) <= self.longest_text and value.isascii()
        return not isinstance(value, int | float) or abs(value) <= self.largest_literal
