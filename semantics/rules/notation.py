"""Rules as they are written. Terms and patterns are kept as spans of their file."""

from __future__ import annotations

import attrs

from semantics.text.source import Span


class Done:
    """The type of `done`, the unit result of a judgment that produces no value."""

    def __repr__(self) -> str:
        return "done"


DONE = Done()


@attrs.frozen
class Judgment:
    """The declaration of a judgment form, such as `judgment eval   env |- expression => value`."""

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
    """A declaration such as `state store = Store()`.

    The value is created anew for each run, and is visible in every rule.
    """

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
    collects: bool = False  # True for a result written `*vs` under `for`


@attrs.frozen
class Where:
    """A side condition: `where pattern = term` or `where term`, optionally `or raise failure`."""

    span: Span
    pattern: Span | None
    term: Span
    failure: Span | None


@attrs.frozen
class Do:
    """A premise `do statement`, which performs an effect."""

    span: Span
    statement: Span


@attrs.frozen
class Finally:
    """A premise `finally statement`, whose effect happens however the rule ends."""

    span: Span
    statement: Span


@attrs.frozen
class For:
    """A premise `for pattern in items: premise`, which runs once for each item."""

    span: Span
    pattern: Span
    items: Span
    premise: Claim | Where | Do
    together: bool = False
    """True for `together for`, which runs each item as a process and interleaves them."""


@attrs.frozen
class Otherwise:
    """The premise `otherwise`, which holds if no sibling rule applies from this point."""

    span: Span


Premise = Claim | Where | Do | Finally | For | Otherwise


@attrs.frozen
class Rule:
    name: str
    premises: tuple[Premise, ...]
    conclusion: Claim
    span: Span
    """The rule's text, from the word `rule` to the end of the conclusion."""

    def __str__(self) -> str:
        above = [premise.span.text for premise in self.premises]
        below = self.conclusion.span.text
        bar = "-" * max(len(row) for line in (*above, below) for row in line.split("\n"))
        return "\n  ".join([f"rule {self.name}", *above, bar, below])


@attrs.frozen
class Definition:
    """The judgments, states and rules of a rules file, including those of the files it extends."""

    judgments: dict[str, Judgment] = attrs.Factory(dict)
    states: dict[str, State] = attrs.Factory(dict)
    rules: dict[str, Rule] = attrs.Factory(dict)
