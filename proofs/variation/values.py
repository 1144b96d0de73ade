"""Edits that change a number, a name or a text."""

from __future__ import annotations

from proofs.variation.anatomy import Anatomy, Change, Place, plain_values, with_field
from proofs.variation.editor import Editor, NoPlace
from semantics.syntax.tree import Node


def renumber(e: Editor) -> list[Change]:
    """Change a number to one at a boundary, or to one that is next to another."""
    choices, place = e.choices, e.near(lambda place: plain_values(place.node, int))
    field, _ = choices.pick(plain_values(place.node, int))
    number = choices.pick((choices.boundary(), choices.boundary(), choices.below(3)))
    if choices.chance(0.3):
        other = e.near(lambda other: plain_values(other.node, int), place)
        number = abs(plain_values(other.node, int)[0][1] + choices.pick((0, 0, 1, -1)))
    number = min(number, e.survey.largest(field))
    if choices.chance(0.2) and e.survey.schema.takes(field, -1):
        number = -number
    return [(place, with_field(place.node, field[1], number))]


def make_rare(e: Editor) -> list[Change]:
    """Replace a small phrase by a constant with a rare value, such as the least word or a NaN."""
    place = e.near(lambda place: place.size < 4)
    value = rare_value(e, place.owner or place)
    if not (value and e.survey.fits(value, place)):
        raise NoPlace
    return [(place, value)]


def with_another_number(e: Editor, step: Node, phrase: Place) -> Node:
    """Return a step with a small or a rare constant in the place of one of its literals."""
    anatomy = Anatomy(step)
    literals = [place for place in anatomy.places if plain_values(place.node, int)]
    small = e.survey.constant(e.choices.between(-1, 2))
    value = small if e.choices.chance(0.5) else rare_value(e, phrase)
    if literals and value and e.survey.fits(value, place := e.choices.pick(literals)):
        return anatomy.changed([(place, value)])
    return step


def rare_value(e: Editor, phrase: Place) -> Node | None:
    """Return a constant at which a phrase is likely to change its behaviour."""
    generator, choices = e.survey.language.generator, e.choices
    if generator and generator.oddities and choices.chance(0.3):
        return choices.pick(generator.oddities)
    inside = e.anatomy.within(phrase)[:30]
    numbers = [n for place in inside for _, n in plain_values(place.node, int)] or [0]
    a, b = choices.pick(numbers), choices.pick(numbers)
    edge = choices.pick((0, 0, 0, a, a, a * b, a + b, a - b, choices.boundary()))
    return e.survey.constant(choices.pick((1, 1, -1)) * edge + choices.pick((0, -1, 1)))


def rename(e: Editor) -> list[Change]:
    """Change one name to another from nearby, or one operator or text to another."""
    place = e.near(lambda place: plain_values(place.node, str))
    field, old = e.choices.pick(plain_values(place.node, str))
    if e.survey.holds_names(field):
        new = e.name_near(place, field, old)
    elif e.survey.holds_text(field) and e.choices.chance(0.5):
        new = _related_text(e, e.choices.pick([old, *e.texts(field)]))
    else:
        new = e.choices.pick([old, *e.survey.values[field]])
    return [(place, with_field(place.node, field[1], new))]


def _related_text(e: Editor, text: str) -> str:
    """Return a text that a pool of strings might confuse with this one."""
    longer = (text * 300)[: e.choices.many()]
    return e.choices.pick((text, text.swapcase(), text[1:], text[:-1], text[1:-1], longer))
