"""Recognises and makes the steps that give a variable a value, without knowing the language."""

from __future__ import annotations

import collections
from collections.abc import Callable, Iterable

import attrs

from proofs.variation.anatomy import Anatomy, Place, plain_values, with_field
from semantics.syntax.sites import Field
from semantics.syntax.tree import Node


@attrs.frozen
class Assignment:
    """A step such as `x := 3`, which serves as the model of all others."""

    model: Anatomy
    name: Place
    field: str
    """The field of `name` that holds the variable's name."""
    literal: Place

    @property
    def step(self) -> Node:
        return self.model.places[0].node

    def of(self, name: str, value: Node) -> Node:
        """Return the step that gives a value to a variable."""
        with_value = Anatomy(self.model.changed([(self.literal, value)]))
        holder = with_value.places[self.name.number]
        return with_value.changed([(holder, with_field(holder.node, self.field, name))])

    def target(self, step: Node) -> str | None:
        """Return the name that a step assigns, or None if it is no assignment to a bare name."""
        holder: object = step
        for place in reversed(list(self.name.ancestry())):
            if place.owner:
                holder = getattr(holder, place.field[1])
            if type(holder) is not type(place.node):
                return None
        return str(getattr(holder, self.field))


def commonest_assignment(
    steps: Iterable[Place], holds_names: Callable[[Field], bool]
) -> Assignment | None:
    """Return the commonest shape of step that has just one name and then one integer.

    Programs begin by setting their variables, so no other such shape is as common.
    """
    found = collections.defaultdict(list)
    for step in steps:
        if assignment := _as_assignment(Anatomy(step.node), holds_names):
            found[tuple([type(each.node) for each in assignment.model.places])].append(assignment)
    return max(found.values(), key=len)[0] if found else None


def _as_assignment(model: Anatomy, holds_names: Callable[[Field], bool]) -> Assignment | None:
    texts = [(place, field) for place in model.places for field, _ in plain_values(place.node, str)]
    names, last = [each for each in texts if holds_names(each[1])], model.places[-1]
    if len(names) != 1 or any(place.path for place in model.places):
        return None
    [(name, field)] = names
    is_subscript = name.owner and name is last.owner
    if is_subscript or not plain_values(last.node, int):
        return None
    return Assignment(model, name, field[1], last)
