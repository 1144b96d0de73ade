"""Rules as they are written. Terms and patterns are kept as spans of their file."""

from __future__ import annotations

import attrs

from semantics.text.source import Span


class Done:
    """The result of a judgment that has none."""

    def __repr__(self) -> str:
        return "done"


DONE = Done()


@attrs.frozen
class Judgment:
    """`judgment eval   env |- expression => value`"""

    name: str
    contexts: tuple[str, ...]
    subject: str
    arrow: str
    result: str
    span: Span

    @property
    def gives_done(self) -> bool:
        return self.result == "done"

    @property
    def form(self) -> str:
        turnstile = f"{', '.join(self.contexts)} |- " if self.contexts else ""
        return f"{turnstile}{self.subject} {self.arrow} {self.result}"


@attrs.frozen
class State:
    """`state store = Store()`: made afresh for each run, and visible in every rule."""

    name: str
    term: Span
    span: Span


@attrs.frozen
class Claim:
    """An instance of a judgment, as a premise or as a conclusion."""

    span: Span
    judgment: Judgment
    contexts: tuple[Span, ...]
    subject: Span
    result: Span
    raises: bool = False
    collects: bool = False  # `*vs`, under `for`


@attrs.frozen
class Where:
    """`where pattern = term` or `where term`, either with `or raise failure`."""

    span: Span
    pattern: Span | None
    term: Span
    failure: Span | None


@attrs.frozen
class Do:
    span: Span
    statement: Span


@attrs.frozen
class Finally:
    span: Span
    statement: Span


@attrs.frozen
class For:
    span: Span
    pattern: Span
    items: Span
    premise: Claim | Where | Do
    together: bool = False
    """Whether each item is a process, and all are interleaved."""


@attrs.frozen
class Otherwise:
    span: Span


Premise = Claim | Where | Do | Finally | For | Otherwise


@attrs.frozen
class Rule:
    name: str
    premises: tuple[Premise, ...]
    conclusion: Claim
    span: Span
    """From the word `rule` to the end of the conclusion."""

    def __str__(self) -> str:
        above = [premise.span.text for premise in self.premises]
        below = self.conclusion.span.text
        bar = "-" * max(len(row) for line in (*above, below) for row in line.split("\n"))
        return "\n  ".join([f"rule {self.name}", *above, bar, below])


@attrs.frozen
class Definition:
    """What a rules file says, together with what the files that it extends said."""

    judgments: dict[str, Judgment] = attrs.Factory(dict)
    states: dict[str, State] = attrs.Factory(dict)
    rules: dict[str, Rule] = attrs.Factory(dict)
