"""Everything that is known about a grammar without running it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from languages.cocol import checks
from languages.cocol import syntax as s
from languages.cocol.automaton import Automaton
from languages.cocol.conflicts import conflicts
from languages.cocol.runtime.scanner import STRAY
from languages.cocol.sets import Sets, Terminals
from semantics.text.diagnostics import Diagnostic


class Analysis:
    def __init__(self, grammar: s.Grammar) -> None:
        self.grammar = grammar
        self.automaton = Automaton(grammar)
        self.flaws = [*checks.undefined(grammar), *checks.duplicates(grammar, self.automaton)]
        self.sets = None if self.flaws else Sets(grammar)
        """None if a name is undefined or a duplicate, for then the sets have no meaning."""
        self.conflicts = list(conflicts(self.sets)) if self.sets else []
        self.left_recursive = checks.left_recursive(self.sets) if self.sets else set()
        if self.sets:
            self.flaws += checks.useless(grammar, self.sets)

    def errors(self) -> list[Diagnostic]:
        found = [flaw.diagnostic for flaw in self.flaws]
        return sorted(found, key=lambda each: each.span.start if each.span else 0)

    def obstacles(self) -> list[Diagnostic]:
        """Return the reasons for which the grammar gets no parser."""
        return self.errors() or list(self._obstacles_of_a_sound_grammar())

    def _obstacles_of_a_sound_grammar(self) -> Iterator[Diagnostic]:
        for token in self.grammar.tokens:
            if not token.terms:
                message = f"{token.name} has no structure, so no scanner can be made"
                yield Diagnostic(message, token.span, f"write {token.name} = ... .")
        for production in self.grammar.productions:
            if production.name in self.left_recursive:
                message = f"{production.name} is left-recursive, so its parser would never return"
                yield Diagnostic(message, production.span, "write A = b { c } for A = A c | b")

    def summary(self) -> dict[str, Any]:
        """Return the report as plain data."""
        sets = self.sets
        bodies = sorted(sets.bodies.items()) if sets else []
        errors = sorted({(flaw.kind, flaw.name) for flaw in self.flaws})
        return {
            "goal": self.grammar.goal.name,
            "nullable": [name for name, body in bodies if sets and sets.nullable(body)],
            "first": {name: in_order(sets.first[body]) for name, body in bodies if sets},
            "follow": {name: in_order(sets.follow[body]) for name, body in bodies if sets},
            "conflicts": sorted({conflict.production for conflict in self.conflicts}),
            "errors": [{"kind": kind, "name": name} for kind, name in errors],
        }


def in_order(terminals: Terminals) -> list[str]:
    """Return a set as reports give it. A stray character is in no set, although ANY takes it."""
    return sorted(terminals - {STRAY})
