"""Searches for a loop or a recursion that goes round a few times and ends.

Chance alone seldom gives one, since a counter, a step and a test must all fit together.
"""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from proofs.growth.building import Tagged
from proofs.growth.editor import Edit, Editor
from proofs.growth.features import Feature
from proofs.growth.forms import Slot
from proofs.growth.gaps import Gap, step_before
from proofs.growth.grower import Grower, Try
from proofs.growth.habitat import ILL_FORMED
from proofs.growth.plant import Plant
from proofs.growth.spots import Spot
from proofs.growth.stamps import stamped
from proofs.growth.tags import DONE, is_plain
from semantics.syntax.tree import Node, all_nodes

TRIED_STEPS, TRIED_LOOPS, TRIED_RECURSIONS, REPEATS = 15, 25, 40, 3
STORED_SHARE, NUMBERED_SHARE = 0.85, 0.85
NUMBER, UNLIKE_TEST = 8, 5
"""How much likelier a counter is if it is a number, and a test if it is not."""
NAMED_STORE, UNNAMED_STORE = 5, 2


def promise_as_counter(variable: Spot) -> float:
    cls = type(variable.value)
    return NUMBER if cls in (int, float) else float(is_plain(variable.value) and cls is not bool)


def restarted(editor: Editor) -> Edit:
    """Draw the literals again, and mostly make the counter that is aimed at a number."""
    experience, counter, others = editor.experience, editor.aimed, {}
    richest = max(experience.richness, key=experience.richness.__getitem__, default=None)
    if counter and counter.tag != richest and editor.choices.chance(NUMBERED_SHARE):
        for spot in [each for each in editor.live if each.tag == counter.tag and each.size == 1]:
            literals = editor.repertoire.literals(spot.slot)
            forms = [form for form in literals if experience.yields.get(form.name) == richest]
            if forms and not spot.form.named:
                others[id(spot.node)] = editor.at(spot).built(forms[0], 0).value
    return Edit(editor.grower.idioms.recast(editor.plant.tree, editor.grower.drawer, others=others))


class CounterSearch:
    """One search, in which a variable of a plant is to be the counter."""

    def __init__(self, grower: Grower, plant: Plant, variable: Spot) -> None:
        self.grower, self.plant, self.variable = grower, plant, variable
        self.choices, self.experience, self.forms = grower.choices, grower.experience, grower.forms
        self.repertoire, self.editor = grower.habitat.repertoire, Editor(grower, plant)
        known = self.experience.operations.get(variable.tag or "", {})
        self.operations = {key: [i for i in idioms if i.computes] for key, idioms in known.items()}
        self.tests = [key for key, idioms in self.operations.items() if idioms]
        self.steps = [key for key in self.tests if self.operations[key][0].gives == variable.tag]

    def chosen(self, purpose: str, keys: Sequence[Any], weights: Sequence[float] = ()) -> Any:
        rates = [self.experience.rate((purpose, key), 0.3) for key in keys]
        pairs = itertools.zip_longest(rates, weights, fillvalue=1)
        return self.choices.weighted(keys, [rate * weight for rate, weight in pairs])

    def chosen_test(self) -> Any:
        weights = [1 if key in self.steps else UNLIKE_TEST for key in self.tests]
        return self.chosen("ends", self.tests, weights)

    def applied(self, key: Hashable) -> Tagged:
        """Return an operation on the variable."""
        idiom, variable = self.choices.pick(self.operations[key]), stamped(self.variable.node)
        return Tagged(self.grower.idioms.filled(idiom, variable, self.grower.drawer), idiom.gives)


class LoopSearch(CounterSearch):
    """First it finds a step: an item that gives a new value each time that it is repeated.

    Then it puts the step and a test into slots that endless runs have repeated.
    """

    @staticmethod
    def suits(counter: Feature) -> bool:
        return not counter[-1]

    def tries(self) -> Iterator[Try]:
        gap = step_before(self.plant, self.variable)
        for _ in range(TRIED_STEPS if gap and self.steps and self._frames(gap) else 0):
            assert gap
            step, store = self._step(gap, key := self.chosen("moves", self.steps))
            if step:
                twins = [stamped(step) for _ in range(REPEATS)]
                edit = Edit(gap.filled(*twins), twins[-1])
                yield (tried := self.grower.tried(self.plant, edit))
                moves = bool(tried.plant and _moves(tried.plant, twins))
                self.experience.note([("stores", store), ("moves", key)], moves)
                if moves:
                    yield from self._around(gap, step, store)
                    return

    def _step(self, gap: Gap, operation: Hashable) -> tuple[Node | None, Hashable]:
        """Return an item that computes from the variable and may store into it, and its store."""
        phrase, variable, proposer = self.applied(operation), self.variable, self.editor.at(gap)
        stores = {(a.key, b.key): (a, b) for a, b in self._stores(type(phrase.value).__name__)}
        store = None
        if stores and self.choices.chance(STORED_SHARE):
            weights = [self._promise(*pair) for pair in stores.values()]
            value, place = stores[store := self.chosen("stores", list(stores), weights)]
            name = getattr(variable.node, variable.form.named[0].field)
            target = Tagged(name if place.names else stamped(variable.node), variable.tag)
            form = self.forms[value.constructor]
            phrase = proposer.built(form, 0, {place: target, value: phrase})
        return self.editor.fitted(proposer, phrase, gap.slot.admits), store

    def _stores(self, constructor: str) -> Iterator[tuple[Slot, Slot]]:
        """Yield the slots for a value and for its place, of each node that may be an assignment."""
        for value in self.repertoire.holders(constructor):
            form, place = self.forms[value.constructor], self.forms[value.constructor].slots[0]
            if form.is_store and not form.has_body:
                yield value, form.named[0]
            elif form.nested == [place, value] and self.variable.form.name in place.admits:
                yield from [] if form.lists else [(value, place)]

    def _promise(self, value: Slot, place: Slot) -> float:
        """A store is likeliest by a name that it does not declare, and least so by an operator."""
        if place.names:
            return 1 if self.experience.declaring.get(place.key) else NAMED_STORE
        return 1 if self.forms[value.constructor].choices else UNNAMED_STORE

    def _frames(self, gap: Gap) -> list[tuple[Slot, Slot]]:
        """Return the pairs of slots of one node that may repeat a step and a test."""
        forms, repeated = [self.forms[name] for name in gap.slot.admits], self.experience.repeated
        slots = [[slot for slot in form.nested if slot.key in repeated] for form in forms]
        pairs = [pair for own in slots for pair in itertools.permutations(own, 2)]
        return [(a, b) for a, b in pairs if b.has_atoms and not b.is_list]

    def _around(self, gap: Gap, step: Node, store: Hashable) -> Iterator[Try]:
        frames, proposer = self._frames(gap), self.editor.at(gap)
        proposer.focus = None
        for _ in range(TRIED_LOOPS):
            body, condition = self.choices.weighted(frames, list(map(self._interest, frames)))
            if not (inner := self.editor.fitted(proposer, Tagged(step, DONE), body.admits)):
                continue
            given = {body: Tagged(inner, DONE), condition: self.applied(test := self.chosen_test())}
            loop = proposer.built(self.forms[body.constructor], 0, given).value
            yield (tried := self.grower.tried(self.plant, Edit(gap.filled(loop), step)))
            ends = bool(tried.plant and tried.plant.by_stamp[id(step.span)].runs > 1)
            self.experience.note([("ends", test), ("ends", body.key, condition.key)], ends)
            if ends:
                return
            if tried.outcome is ILL_FORMED and self.choices.chance(0.5):
                break
        self.experience.note([("stores", store)], False)  # it may only declare anew

    def _interest(self, frame: tuple[Slot, Slot]) -> float:
        """The simplest loop is tried first, and the others once it has been made to end."""
        body, condition = frame
        wins = self.experience.counts.get(("ends", body.key, condition.key), (0, 0))[0]
        is_usual = body.number > condition.number or not body.has_atoms
        return float(self.forms[body.constructor].bulk ** -5 * (1 + wins) ** -3 * (is_usual + 0.1))


def _moves(plant: Plant, twins: list[Node]) -> bool:
    """True if the same part of each twin has had another value, of the same class."""
    for parts in zip(*map(all_nodes, twins), strict=True):
        spots = [plant.by_stamp[id(part.span)] for part in parts]
        values = {repr(spot.value) for spot in spots if is_plain(spot.value)}  # NaN equals nothing
        differ = len(values) == len(twins)
        if differ and len({spot.tag for spot in spots}) == 1:
            return True
    return False


class RecursionSearch(CounterSearch):
    """The variable is in a body that a call has run. A copy of that call goes into the body, with
    a step for its argument, in a slot that a test can skip.
    """

    @staticmethod
    def suits(counter: Feature) -> bool:
        return bool(counter[-1])

    def tries(self) -> Iterator[Try]:
        body = next(
            (
                spot
                for spot in self.variable.ancestry()
                if spot.caller and not spot.caller.holds(spot)
            ),
            None,
        )
        if not (body and body.caller and self.steps):
            return
        call, inside = body.caller, self.variable.ancestry()
        parts = self.plant.spots[call.number + 1 : call.number + call.size]
        arguments = [spot for spot in parts if spot.tag == self.variable.tag and spot.owner is call]
        for _ in range(TRIED_RECURSIONS if arguments else 0):
            step, test = self.chosen("recurs", self.steps), self.chosen_test()
            others = {id(self.choices.pick(arguments).node): self.applied(step).value}
            again = self.grower.idioms.recast(call.node, self.grower.drawer, 0, others=others)
            place = self.choices.pick(inside[: inside.index(body) + 1])
            if edit := self._guarded(place, Tagged(again, call.tag), self.applied(test)):
                yield (tried := self.grower.tried(self.plant, edit))
                ends = bool(tried.plant and tried.plant.by_stamp[id(again.span)].nesting)
                self.experience.note([("recurs", step), ("ends", test)], ends)
                if ends:
                    return

    def _guarded(self, place: Spot, call: Tagged, test: Tagged) -> Edit | None:
        """Put a conditional with the call before a spot, or with both in the spot's place."""
        editor = Editor(self.grower, self.plant)
        gap = None if place.slot.has_atoms else step_before(self.plant, place)
        admits = gap.slot.admits if gap else self.repertoire.in_place_of(place)
        if not (branches := {s.key: s for s in self._branches(admits, type(test.value).__name__)}):
            return None
        slot = branches[self.chosen("guards", list(branches))]
        form, proposer = self.forms[slot.constructor], editor.at(gap or place)
        editor.keys.append(("guards", slot.key))
        outer = proposer.operated_on(call, call.tag) or call
        if not (inner := editor.fitted(proposer, outer, slot.admits)):
            return None
        given = {form.nested[0]: test, slot: Tagged(inner, call.tag)}
        others = [s for s in form.nested[1:] if s is not slot and place.form.name in s.admits]
        given |= {other: Tagged(place.node, place.tag) for other in others[: not gap]}
        new = proposer.built(form, 0, given).value
        return editor.edit(gap.filled(new) if gap else place.replaced(new), call.value)

    def _branches(self, constructors: Sequence[str], test: str) -> Iterator[Slot]:
        """Yield the slots that a test can skip, but not those of loops."""
        skipped, repeated = self.experience.skipped, self.experience.repeated
        for form in map(self.forms.__getitem__, constructors):
            if form.nested and not form.named and test in form.nested[0].admits:
                yield from [
                    s for s in form.nested[1:] if s.key in skipped and s.key not in repeated
                ]
