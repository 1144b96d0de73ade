"""Breaks one static rule in a good program, by small edits and the language's own checker."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

from proofs.comparison.harness import only_error, static_rule
from proofs.comparison.program import Program
from proofs.variation import edits, values
from proofs.variation.anatomy import Anatomy, Change, plain_values, with_field
from proofs.variation.editor import Editor, NoPlace
from proofs.variation.survey import Survey
from semantics.definition.schema import UNLIKELY_NAME
from semantics.runtime.choices import Choices
from semantics.runtime.limits import deep_recursion
from semantics.syntax.tree import Node

ATTEMPTS = 40


def broken(survey: Survey, program: Program, choices: Choices) -> Program | None:
    """Return a program that parses and has just one static error, or None if no edit gives one.

    Each rule that some edit breaks is as likely as another, however easy it is to break.
    """
    by_rule: dict[str, Node] = {}
    with deep_recursion():
        for tree in _edited(survey, Anatomy(program.tree), choices):
            if message := only_error(Program(survey.language, tree)):
                by_rule.setdefault(static_rule(message), tree)
    for rule in choices.sample(list(by_rule), len(by_rule)):
        if survey.language.reads_back(by_rule[rule]):
            return Program(survey.language, by_rule[rule], program.input)
    return None


def _edited(survey: Survey, anatomy: Anatomy, choices: Choices) -> Iterator[Node]:
    for _ in range(ATTEMPTS):
        editor = Editor(survey, anatomy, choices, choices.below(len(anatomy.places)))
        with contextlib.suppress(NoPlace, TypeError, ValueError):
            yield anatomy.changed(choices.pick(BREAKING)(editor))


def misname(e: Editor) -> list[Change]:
    """Put an unknown name, or one of any kind from anywhere, in the place of a name."""
    everywhere = e.names_in(e.anatomy.places[0])
    place = e.near(lambda place: plain_values(place.node, str) and e.names_in(place))
    field, _ = e.choices.pick(plain_values(place.node, str))
    name = UNLIKELY_NAME if e.choices.chance(0.15) else e.choices.pick(everywhere)[2]
    return [(place, with_field(place.node, field[1], name))]


def enlarge(e: Editor) -> list[Change]:
    """Make a literal too large for a word."""
    place = e.near(lambda place: plain_values(place.node, int))
    field, _ = e.choices.pick(plain_values(place.node, int))
    return [(place, with_field(place.node, field[1], 1 << e.choices.pick((31, 7, 15, 63))))]


def double(e: Editor) -> list[Change]:
    """Repeat a declaration or an argument."""
    item = e.near(lambda place: place.is_item and place.size < 30)
    return [(item, [item.node, item.node])]


def displace(e: Editor) -> list[Change]:
    """Copy a phrase from anywhere in the program to a place with another scope or type."""
    place = e.near(lambda place: place.size < 20)
    others = [p.node for p in e.anatomy.places if p.size < 6 and e.survey.fits(p.node, place)]
    if not others:
        raise NoPlace
    kind = type(e.choices.pick(list({type(each): each for each in others}.values())))
    return [(place, e.choices.pick([each for each in others if type(each) is kind]))]


BREAKING = (
    *(misname, misname, double, displace, displace, enlarge),
    *(edits.delete, edits.graft, edits.reshape, edits.hoist, values.rename),
)
