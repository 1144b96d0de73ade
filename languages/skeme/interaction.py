"""Forms evaluated one at a time in one global frame, for the REPL."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from languages.skeme import domains, reader
from languages.skeme.effects import warn_of_misreadings
from languages.skeme.syntax import Datum, Program
from machines.secd.printing import written
from semantics.definition.language import Language
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits, Meter
from semantics.runtime.outcomes import Limit, Outcome, interruption
from semantics.syntax.parser import Parser
from semantics.text.source import Source


class Interaction:
    def __init__(self, language: Language, io: IO, limits: Limits) -> None:
        self.language, self.io, self.limits = language, io, limits
        self.env = domains.global_environment(io, Program(()))

    @staticmethod
    def suits(language: Language) -> bool:
        return language.nodes.get("Program") is Program

    @staticmethod
    def entry(lines: Iterator[str], parser: Parser | None = None) -> str:
        """Lines up to one that ends outside any datum, or as many as there are."""
        taken, depth, last = [], 0, ""
        for line in lines:
            taken.append(line)
            for last in reader.tokens(line, parser):
                depth += (last == "(") - (last == ")")
            if depth <= 0 and last not in reader.MARKS:
                break
        return "".join(taken)

    def data(self, text: str) -> tuple[Datum, ...]:
        """Raises Rejected if the text cannot be read."""
        program: Any = self.language.check(self.language.parse(Source("input", text)))
        warn_of_misreadings(self.io, program)
        return tuple(program.data)

    def evaluate(self, datum: Datum) -> tuple[Outcome, str | None]:
        """How a form ends, and its value as text. It has none if it fails or quits."""
        rules = self.language.ruleset
        outcome, values = domains.at_top_level(rules, self.env, datum, self.io, self.limits)
        try:
            with Meter(self.limits):
                return outcome, written(values[0]) if values else None
        except Limit as limit:
            return interruption(limit, datum.span) or outcome, None
