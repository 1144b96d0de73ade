"""The small steps that rules are flattened into.

Variables are renamed after where their values come from: `_s` is the subject, `_c0` the first
context, `_2` the second value computed, `_2__left` a part of it. Premises that are the same up to
renaming therefore become equal steps, which is how rules come to share them.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping

import attrs

from semantics.rules.notation import Claim, Premise, Rule

SUBJECT = "_s"

Facts = dict[Hashable, frozenset[Hashable]]
"""What is known once a guard has passed. Each key is a question, such as the type of a local,
and maps to the answers that remain possible."""


@attrs.frozen
class Guard:
    """A test without effect. When it fails, the rule does not apply."""

    code: str
    facts: Facts = attrs.field(eq=False)
    about: str = attrs.field(eq=False, default="")
    """The local that a pattern is being matched against, for explanations."""
    tests_type_of: str = attrs.field(eq=False, default="")
    """If the guard only tests the type of a local, the name of that local."""

    def excludes(self, other: Guard) -> bool:
        """True if the facts of the two guards show that they can never both pass."""
        shared = self.facts.keys() & other.facts.keys()
        return any(not self.facts[question] & other.facts[question] for question in shared)


@attrs.frozen
class Compute:
    """Evaluates a term into the temporary `slot`."""

    slot: str
    code: str


@attrs.frozen
class Derive:
    """Derives a premise's judgment, and puts the result in the temporary `slot`."""

    slot: str
    judgment: str
    contexts: tuple[str, ...]
    subject: str
    smaller: bool
    """Whether the subject is a sub-phrase of the conclusion's, so that recursion on it ends."""


@attrs.frozen
class Require:
    """The step for `where ... or raise failure`. If false, it raises; no other rule is tried."""

    test: str
    failure: str


@attrs.frozen
class Effect:
    """The step for a `do` premise."""

    code: str


@attrs.frozen
class Cleanup:
    """An effect that happens when the rule ends, however it ends."""

    code: str


@attrs.frozen
class Loop:
    """The step for a `for` premise, which runs `body` once for each item."""

    item: str
    items: str
    body: tuple[Placed, ...]
    collected: tuple[str, str] | None
    """The list to collect into, and the slot to collect from."""
    together: bool = False


@attrs.frozen
class Fallback:
    """The step for `otherwise`."""


@attrs.frozen
class Conclude:
    """The last step of a rule, which returns or raises the conclusion's result."""

    rule: str
    code: str
    raises: bool


Step = Guard | Compute | Derive | Require | Effect | Cleanup | Loop | Fallback | Conclude


@attrs.frozen
class Placed:
    """A step, with the premise that it comes from and the bindings that precede it."""

    step: Step
    origin: Premise | Claim = attrs.field(eq=False)
    bindings: tuple[tuple[str, str], ...] = ()
    """The locals to set before the step, each with its value."""
    tail: bool = attrs.field(eq=False, default=False)
    """True if the step is a tail call: the rule concludes with the result that it derives."""


@attrs.frozen(eq=False)
class Flat:
    """A rule flattened into a sequence of steps."""

    rule: Rule
    steps: tuple[Placed, ...]
    constructors: frozenset[type]
    """The classes that the subject's pattern names."""
    subject_types: frozenset[Hashable] | None
    """The types of subject that the rule can apply to, or None for any."""
    makes_closures: bool
    variables: Mapping[str, str] = attrs.Factory(dict)
    """The local that holds each variable, for explanations."""

    def without(self, count: int) -> Flat:
        """Return the rule without its first `count` steps."""
        return attrs.evolve(self, steps=self.steps[count:])


def ended(slot: str, abruptly: bool) -> Guard:
    """Return the guard that tests whether the derivation into `slot` ended abruptly or normally."""
    code = f"{'' if abruptly else 'not '}{slot}_raised"
    return Guard(code, {("ended", slot): frozenset([abruptly])}, slot)
