"""Edits that make one dimension of a program large: the length of a list, or a depth."""

from __future__ import annotations

from typing import Any

from proofs.variation.anatomy import Anatomy, Change, Place, plain_values, with_values
from proofs.variation.editor import Editor, NoPlace
from semantics.syntax.sites import Field
from semantics.syntax.tree import Node

MOST_ADDED = 1500
"""The most nodes that one edit may add."""


def stretch(e: Editor) -> list[Change]:
    """Put many copies of an item beside it. The copies of a declaration get new names and uses."""
    item = e.near(lambda place: place.is_item and place.size < 25)
    names = [name for field, name in plain_values(item.node, str) if e.survey.holds_names(field)]
    if names and e.survey.declares(type(item.node)):
        return _declared_again(e, item, names[0])
    count = e.choices.many(MOST_ADDED // item.size)
    copies = [_counted_on(e, item.node, n) for n in range(1, count + 1)]
    return [(item, _beside(e, item.node, copies))]


def _beside(e: Editor, original: Node, copies: list[Node]) -> list[Node]:
    return [original, *copies] if e.choices.chance(0.5) else [*copies, original]


def _counted_on(e: Editor, phrase: Node, n: int) -> Node:
    """Return a copy with its first number raised by n, so that all the copies differ."""
    is_first = True

    def change(field: Field, value: Any) -> Any:
        nonlocal is_first
        if type(value) is not int or not is_first:
            return value
        is_first = False
        return min(value + n, e.survey.largest(field))

    return with_values(phrase, change)


def _declared_again(e: Editor, declaration: Place, name: str) -> list[Change]:
    uses = _first_and_last_use(e, declaration, name)
    count = e.choices.many(MOST_ADDED // sum(place.size for place in (declaration, *uses)))
    changes: list[Change] = []
    is_after = e.choices.chance(0.5)
    for place in (declaration, *uses):
        copies = [e.renamed(place.node, {name: f"{name}{n}"}) for n in range(10, 10 + count)]
        if place is not declaration:
            copies = [_counted_on(e, copy, n) for n, copy in enumerate(copies, 1)]
        changes.append((place, [place.node, *copies] if is_after else [*copies, place.node]))
    return changes + _arguments(e, declaration, count)


def _first_and_last_use(e: Editor, declaration: Place, name: str) -> list[Place]:
    """Return the small steps that first and last mention a name: most often, a write and a read."""
    assert declaration.owner
    steps = [
        next((step for step in place.ancestry() if step.is_item), declaration)
        for place, _, each in e.names_in(declaration.owner)
        if each == name
    ]
    small = [step for step in steps if step.size < 25 and step.field != declaration.field]
    return list(dict.fromkeys(small[:1] + small[-1:]))


def _arguments(e: Editor, item: Place, count: int) -> list[Change]:
    """If an item may be a parameter, stretch the same position in each call of its routine."""
    assert item.owner
    if not (names := [name for _, name in plain_values(item.owner.node, str)]):
        return []
    return [
        (place, [place.node, *[_counted_on(e, place.node, n) for n in range(1, count + 1)]])
        for place in e.anatomy.places
        if place.owner
        and place.path == item.path
        and place.field != item.field
        and len(place.siblings) == len(item.siblings)
        and names[0] in [name for _, name in plain_values(place.owner.node, str)]
    ]


def nest(e: Editor) -> list[Change]:
    """Put a phrase inside many copies of the phrase that is around it."""
    inner = e.near(lambda place: place.size < 60)
    around = [each for each in inner.ancestry() if 0 < each.size - inner.size < 15]
    if not (outers := [each for each in around if e.survey.fits(each.node, inner)]):
        raise NoPlace
    outer = outers[0]
    shell = Anatomy(outer.node)
    hole, nested = shell.places[inner.number - outer.number], outer.node
    for _ in range(e.choices.many(MOST_ADDED // (outer.size - inner.size))):
        nested = shell.changed([(hole, nested)])
    return [(outer, nested)]
