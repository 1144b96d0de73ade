"""What every edit works with: a tree, a part of it to stay near, and the names in use there."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator
from typing import Any

from proofs.variation.anatomy import Anatomy, Place, plain_values, with_values
from proofs.variation.survey import Survey
from semantics.runtime.choices import Choices
from semantics.syntax.sites import Field
from semantics.syntax.tree import Node, fields

FARTHEST = 120
LARGEST_COPY = 60


class NoPlace(Exception):
    """The tree has nothing that an edit could be applied to."""


class Editor:
    """Picks places near the `focus`. Edits that are close together are likely to interact."""

    def __init__(self, survey: Survey, anatomy: Anatomy, choices: Choices, focus: int) -> None:
        self.survey, self.anatomy, self.choices, self.focus = survey, anatomy, choices, focus

    def around(self, number: int) -> Iterator[Place]:
        """Yield the places near the one with a number, the nearest first. The root is left out."""
        places = self.anatomy.places
        for distance in range(FARTHEST):
            for at in (number - distance, number + distance + 1):
                if 0 < at < len(places):
                    yield places[at]

    def near(
        self, suits: Callable[[Place], object], to: Place | None = None, spread: int = 0
    ) -> Place:
        """Return a suitable place that is near another, or by default near or inside the focus."""
        centre = to or self.anatomy.places[self.focus]
        if not to and self.choices.chance(0.4):
            number = centre.number + self.choices.below(min(centre.size, 8))
        else:
            spread = spread or self.choices.pick((1, 4, 12, 40))
            number = centre.number + self.choices.between(-spread, spread)
        number = min(max(number, 0), len(self.anatomy.places) - 1)
        for place in self.around(number):
            if suits(place):
                return place
        raise NoPlace

    def focused(self, suits: Callable[[Place], object]) -> Place:
        """Return the focus itself more often than not, and otherwise a place near it."""
        focus = self.anatomy.places[self.focus]
        return focus if suits(focus) and self.choices.chance(0.7) else self.near(suits)

    def step(self) -> Place:
        """Return an item of a tuple near the focus, and prefer a statement to an argument."""
        items = [place for place in self.near(bool).ancestry() if place.is_item]
        if not items:
            return self.near(lambda place: place.is_item)
        return items[min(self.choices.pick((0, 0, 0, 1, 1, 2)), len(items) - 1)]

    def statement_around(self, phrase: Place) -> Place:
        """Return the innermost item around a phrase that an assignment could stand beside."""
        if model := self.survey.assignment:
            for place in phrase.ancestry():
                if place.is_item and self.survey.fits(model.step, place):
                    return place
        raise NoPlace

    @functools.cached_property
    def variables(self) -> dict[str, Place]:
        """The names that look like variables, each with the first step that assigns it."""
        model, found = self.survey.assignment, dict[str, Place]()
        for place in self.anatomy.places:
            if model and place.is_item and (name := model.target(place.node)):
                found.setdefault(name, place)
        return found

    def declared_variable(self) -> tuple[Place, Place, str]:
        """Return a variable in scope at the focus: its declaration, first assignment and name."""
        for scope in self.anatomy.places[self.focus].ancestry():
            items = [p for p in self.anatomy.children(scope) if p.is_item and p.size == 1]
            for item in filter(lambda item: self.survey.declares(type(item.node)), items):
                for _, name in plain_values(item.node, str)[:1]:
                    if name in self.variables and self.variables[name].number > scope.number:
                        return item, self.variables[name], name
        raise NoPlace

    def uses(self, name: str) -> Iterator[Place]:
        for place in self.anatomy.places:
            if place.size == 1 and name in fields(place.node):
                yield place

    def texts(self, field: Field) -> list[str]:
        places = self.anatomy.places
        return [getattr(place.node, field[1]) for place in places if type(place.node) is field[0]]

    def names_in(self, place: Place) -> list[tuple[Place, Field, str]]:
        """Return each occurrence of a name in a phrase."""
        return [
            (each, field, name)
            for each in self.anatomy.within(place)
            for field, name in plain_values(each.node, str)
            if self.survey.holds_names(field)
        ]

    def name_near(self, place: Place, field: Field, other_than: str = "") -> str:
        """Return a name that stands in the same field nearby, and so is likely to fit there."""

        def has_another(each: Place) -> bool:
            return type(each.node) is field[0] and getattr(each.node, field[1]) != other_than

        return str(getattr(self.near(has_another, place).node, field[1]))

    def adopted(self, phrase: Node, place: Place) -> Node:
        """Return a phrase from another program, with names that are in use near a place."""
        names: dict[str, str] = {}
        share = self.choices.pick((1, 1, 0))

        def renamed(field: Field, value: Any) -> Any:
            if not (share and type(value) is str and self.survey.holds_names(field)):
                return value
            if value not in names:
                try:
                    names[value] = self.name_near(place, field)
                except NoPlace:
                    names[value] = value
            return names[value]

        return with_values(phrase, renamed)

    def renamed(self, phrase: Node, names: dict[str, str]) -> Node:
        def change(field: Field, value: Any) -> Any:
            is_name = type(value) is str and value in names and self.survey.holds_names(field)
            return names[value] if is_name else value

        return with_values(phrase, change)

    def donor(self, place: Place) -> tuple[Anatomy, Place]:
        """Return a phrase of another program that fits a place. Every constructor is as likely."""
        survey = self.survey
        kinds = [k for k in survey.fitting(place.field, type(place.node)) if k in survey.donors]
        if not kinds:
            raise NoPlace
        donors = survey.donors[self.choices.pick(kinds)]
        some = [self.choices.pick(donors) for _ in range(2)]
        return min(some, key=lambda donor: donor[1].size)
