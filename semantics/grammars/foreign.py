"""Learns what a hand-written builder and printer do, by trying them on short sentences.

An extension's lists of fields use rules of its base. This finds the sort of each such rule and the
precedence level at which the base's printer shows it.
"""

from __future__ import annotations

import contextlib
import functools
from typing import Any

from semantics.grammars.excerpts import Excerpts, Unreadable
from semantics.grammars.grammar import Grammar
from semantics.syntax.printer import ATOM, Printer
from semantics.syntax.productions import Production, Symbol
from semantics.syntax.tree import Node, sort_of
from semantics.text.diagnostics import Rejected


class Foreign:
    """The rules of a base language whose nodes and printer are written in Python."""

    def __init__(self, grammar: Grammar, printer: type[Printer]) -> None:
        self.grammar, self.printer, self.excerpts = grammar, printer, Excerpts(grammar)
        self.samples = functools.cache(self._samples)
        self.is_printed = functools.cache(self._is_printed)
        self.brackets = functools.cache(self._brackets)
        self._level = functools.cache(self._own_level)

    def _read(self, rule: str, text: str) -> Any:
        with contextlib.suppress(Unreadable, Rejected):
            return self.excerpts.read(rule, text)
        return None

    def _sample(self, production: Production) -> Any:
        sentence = self.grammar.sentence(production.written, self.grammar.shortest_visible)
        return self._read(production.rule, self.grammar.text(sentence or ()))

    def _samples(self, rule: str) -> list[Node]:
        """Return a node for each production of a rule and of its tighter levels."""
        if rule not in self.grammar.of or rule.startswith("_"):
            return []
        values = [self._sample(p) for level in self._levels(rule) for p in self.grammar.of[level]]
        return [value for value in values if isinstance(value, Node)]

    def _levels(self, rule: str, grammar: Grammar | None = None) -> list[str]:
        """Return a rule, and those that it hands on without brackets."""
        levels, grammar = [rule], grammar or self.grammar
        for level in levels:
            inner = [grammar.inner(frame) for frame in grammar.frames(level) if len(frame) == 2]
            levels += [s.name for s in inner if not s.is_terminal and s.name not in levels]
        return levels

    def _is_printed(self, rule: str) -> bool:
        """True if the base's printer gives phrases of this rule.

        It does not for a rule such as `test: "(" expression ")"`, whose brackets a parent prints.
        """
        samples = self.samples(rule)
        texts = [self.printer().show(sample) for sample in samples]
        return any(self._read(rule, str(t)) == s for s, t in zip(samples, texts, strict=True))

    def sort(self, rule: str, extended: Grammar) -> type[Node] | None:
        """Return the sort of the base that a rule of the extended grammar is a level of."""
        above = [other for other in extended.of if rule in self._levels(other, extended)]
        for level in (rule, *above, *self._levels(rule, extended)):
            if samples := self.samples(level):
                return sort_of(type(samples[0]))
        return None

    def level(self, rule: str, extended: Grammar) -> float:
        """Return the precedence level of a rule. A new one is just looser than what it hands on."""
        if self.samples(rule):
            return self._level(rule)
        inner = [extended.inner(frame) for frame in extended.frames(rule) if len(frame) == 2]
        levels = [self.level(s.name, extended) for s in inner if not s.is_terminal]
        return min(levels) - 0.125 if levels else ATOM

    def _own_level(self, rule: str) -> float:
        return min(getattr(self.printer().show(s), "level", ATOM) for s in self.samples(rule))

    def _brackets(self, rule: str) -> tuple[Symbol, Symbol] | None:
        """Return two tokens that may stand around a phrase of a rule and leave no trace."""
        plain = self.grammar.text(self.grammar.shortest_visible[rule])
        for production in (p for level in self._levels(rule) for p in self.grammar.of[level]):
            if [symbol.is_terminal for symbol in production.written] == [True, False, True]:
                opener, _, closer = production.written
                left, right = self.grammar.spelling(opener.name), self.grammar.spelling(closer.name)
                if self._read(rule, f"{left} {plain} {right}") == self._read(rule, plain):
                    return opener, closer
        return None
