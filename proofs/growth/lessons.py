"""What experience takes from a new witness: idioms, the way to print, and what slots are for."""

from __future__ import annotations

from proofs.growth.experience import Experience
from proofs.growth.features import Feature
from proofs.growth.grower import MOST_STEPS
from proofs.growth.habitat import Habitat
from proofs.growth.idioms import Idiom, Routine, idiom, packed
from proofs.growth.plant import Plant
from proofs.growth.spots import Spot
from proofs.growth.stamps import stamped
from proofs.growth.tags import ABRUPT, DONE
from semantics.rules.trace import Trace

MOST_ALIKE, MOST_SAMPLES = 3, 8
LARGEST_PRINTER, LARGEST_MODEL = 4, 15


def _outermost(spot: Spot) -> Spot | None:
    return next((s for s in reversed(spot.ancestry()) if s.slot.is_body and s.is_item), None)


class Lessons:
    def __init__(self, habitat: Habitat, experience: Experience) -> None:
        self.habitat, self.experience = habitat, experience

    def of_feature(self, feature: Feature, plant: Plant, spot: Spot) -> None:
        match feature:
            case ("operation", *_) if spot.form.nested and spot.tag not in (None, ABRUPT):
                is_effect = spot.tag == DONE or spot.value is None
                (self._note_change if is_effect else self._note_operation)(plant, spot)
            case ("declaration" | "scope" as family, str(slot), *_):
                # A body may use a name that is declared after it, and before the body is called.
                is_sure = family == "declaration" and not any(s.is_called for s in spot.ancestry())
                self.experience.declaring[slot] = is_sure or self.experience.declaring.get(
                    slot, False
                )
            case ("dormant", str(slot), _) if spot.children[0].judgment:
                self.experience.skipped[slot] = None

    def of_output(self, plant: Plant) -> None:
        if plant.outcome.output and plant.size <= LARGEST_MODEL and not plant.faults:
            for spot in [each for each in plant.spots if each.prints_itself]:
                self._note_printer(plant, spot)
            self._note_routine(plant)

    def _note_routine(self, plant: Plant) -> None:
        """Keep the smallest pair of statements in which a routine is called to show a literal."""
        body = next((spot for spot in plant.spots if spot.caller), None)
        if not (body and body.caller and self.habitat.repertoire.variables):
            return
        first, second = _outermost(body), _outermost(body.caller)
        if not (first and second and first.slot is second.slot and first.number < second.number):
            return
        names = {m.name for m in plant.mentions if first.holds(m.spot) or second.holds(m.spot)}
        names, hole, old = (
            names - self.experience.words.keys(),
            plant.inside(first)[-1],
            self.experience.routine,
        )
        is_printed = any(spot.prints_itself for spot in hole.ancestry() if first.holds(spot))
        is_returned = second.prints and not body.caller.prints and body.caller.value == hole.value
        is_literal = hole.tag and not hole.form.named and hole.slot.has_atoms
        is_smaller = not old or first.size + second.size <= old.declaration.size + old.call.size
        if len(names) == 1 and is_literal and is_smaller and (is_printed or is_returned):
            self.experience.routine = Routine(names.pop(), packed(first, hole), packed(second))

    def of_mishap(self, plant: Plant) -> None:
        spot, traps = plant.guilty, self.experience.traps
        is_operand = spot and spot.slot.has_atoms and spot.children and not spot.slot.holds_steps
        is_closed = not any(spot and spot.holds(each.spot) for each in plant.mentions)
        if spot and is_operand and is_closed and (found := self._idiom(plant, spot, None)):
            alike = [each for each in traps if each.constructor == found.constructor]
            traps += [found] if len(alike) < MOST_ALIKE else []

    def _idiom(self, plant: Plant, spot: Spot, hole: Spot | None) -> Idiom | None:
        return idiom(plant, spot, hole, self.experience.words)

    def _note_operation(self, plant: Plant, spot: Spot) -> None:
        experience, tag = self.experience, spot.tag or ""
        if sample := not spot.prints and self._idiom(plant, spot, None):
            known = sorted(experience.samples.get(tag, ()), key=lambda each: each.size)
            experience.samples[tag] = *known[:MOST_SAMPLES], sample
        words = [each for each in plant.mentions if each.name in experience.words]
        callees = [each for each in words if spot in (each.spot, each.spot.owner)][:1]
        constants = [getattr(spot.node, slot.field) for slot in spot.form.choices]
        key = spot.form.name, *constants, *[each.name for each in callees], tag
        for hole in [s for s in spot.children if all(each.spot is not s for each in callees)]:
            if found := hole.tag not in (None, ABRUPT, DONE) and self._idiom(plant, spot, hole):
                alike = experience.operations.setdefault(hole.tag or "", {})
                known = sorted(alike.get(key, ()), key=lambda each: (not each.computes, each.size))
                alike[key] = *known[:MOST_ALIKE], found
                if found.computes and hole.tag == tag and not any(each.computes for each in known):
                    experience.richness[tag] = experience.richness.get(tag, 0) + 1

    def _note_change(self, plant: Plant, spot: Spot) -> None:
        words = [
            m.spot for m in plant.mentions if m.name in self.experience.words and spot.holds(m.spot)
        ]
        holes = [each for each in spot.children if each not in words]
        is_simple = all(each.slot.has_atoms and each.tag for each in spot.children)
        may_change = spot.tag == DONE or (spot.form.is_call and bool(words))
        if is_simple and len(holes) > 1 and may_change and not spot.prints:
            changes, tag = self.experience.changes, holes[0].tag or ""
            if found := self._idiom(plant, spot, holes[0]):
                changes[tag] = *changes.get(tag, ())[-MOST_SAMPLES:], found

    def _note_printer(self, plant: Plant, spot: Spot) -> None:
        """Keep the smallest statement that prints a literal, as the model for printing anything."""
        item = next((each for each in spot.ancestry() if each.slot.holds_steps), spot)
        hole, old = plant.inside(spot)[-1], self.experience.printer
        is_literal = hole is not spot and hole.tag and not hole.form.named and hole.slot.has_atoms
        is_smaller = not old or item.size - 1 < old.size
        found = is_literal and is_smaller and self._idiom(plant, item, hole)
        if found and found.size <= LARGEST_PRINTER and self._prints_again(plant, item):
            self.experience.printer = found

    def _prints_again(self, plant: Plant, item: Spot) -> bool:
        """False for a statement such as `return print(1)`, whose twin after it would not run."""
        if not (item.is_item and item.owner):
            return bool(item.owner) and item.tag != ABRUPT
        twice = item.replaced([item.node, stamped(item.node)])
        outcome = self.habitat.tried(twice, plant.input, Trace(), MOST_STEPS).outcome
        return len(outcome.output) >= len(plant.outcome.output) + item.prints
