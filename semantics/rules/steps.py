"""The small steps that rules are flattened into.

Variables are renamed after where their values come from: `_s` is the subject, `_c0` the first
context, `_2` the second value computed, `_2__left` a part of it. Premises that are the same up to
renaming therefore become equal steps, which is how rules come to share them.
"""

from __future__ import annotations

from collections.abc import Hashable

import attrs

from semantics.rules.notation import Claim, Premise, Rule

SUBJECT = "_s"

Facts = dict[Hashable, frozenset[Hashable]]
"""What is known once a guard has passed: for each question, the answers that remain possible."""


@attrs.frozen
class Guard:
    """A test without effect. When it fails, the rule does not apply."""

    code: str
    facts: Facts = attrs.field(eq=False)
    about: str = attrs.field(eq=False, default="")
    """The local that a pattern is being matched against, for explanations."""
    tests_type_of: str = attrs.field(eq=False, default="")
    """A local, if testing its type is all that the guard does."""

    def excludes(self, other: Guard) -> bool:
        """Whether the two can plainly never both pass."""
        shared = self.facts.keys() & other.facts.keys()
        return any(not self.facts[question] & other.facts[question] for question in shared)


@attrs.frozen
class Compute:
    slot: str
    code: str


@attrs.frozen
class Derive:
    slot: str
    judgment: str
    contexts: tuple[str, ...]
    subject: str
    smaller: bool
    """Whether the subject is a sub-phrase of the conclusion's, so that recursion on it ends."""


@attrs.frozen
class Require:
    """`where ... or raise failure`. It cannot make its rule inapplicable."""

    test: str
    failure: str


@attrs.frozen
class Effect:
    code: str


@attrs.frozen
class Cleanup:
    """An effect that happens when the rule ends, however it ends."""

    code: str


@attrs.frozen
class Loop:
    item: str
    items: str
    body: tuple[Placed, ...]
    collected: tuple[str, str] | None
    """The list to collect into, and the slot to collect from."""
    together: bool = False


@attrs.frozen
class Fallback:
    """`otherwise`."""


@attrs.frozen
class Conclude:
    rule: str
    code: str
    raises: bool


Step = Guard | Compute | Derive | Require | Effect | Cleanup | Loop | Fallback | Conclude


@attrs.frozen
class Placed:
    """A step in its rule."""

    step: Step
    origin: Premise | Claim = attrs.field(eq=False)
    bindings: tuple[tuple[str, str], ...] = ()
    """The locals to set before the step, each with its value."""
    tail: bool = attrs.field(eq=False, default=False)
    """Whether this derives a result that the rule only hands on."""


@attrs.frozen(eq=False)
class Flat:
    """A rule as steps."""

    rule: Rule
    steps: tuple[Placed, ...]
    constructors: frozenset[type]
    """The classes that the subject's pattern names."""
    subject_types: frozenset[Hashable] | None
    """The types of subject that the rule can apply to, or None for any."""
    makes_closures: bool

    def without(self, count: int) -> Flat:
        return attrs.evolve(self, steps=self.steps[count:])


def ended(slot: str, abruptly: bool) -> Guard:
    """The guard that follows each derivation, and tells a result from an abrupt outcome."""
    code = f"{'' if abruptly else 'not '}{slot}_raised"
    return Guard(code, {("ended", slot): frozenset([abruptly])}, slot)
