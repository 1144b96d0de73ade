"""The features of a run. A small program that has a new one is worth keeping."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any, NamedTuple

from proofs.growth.plant import Mention, Plant
from proofs.growth.spots import Spot
from proofs.growth.tags import ABRUPT, DONE, is_plain

Feature = tuple[Any, ...]
"""Its first item is its family."""
MOST_COUNTED = 3
FALSY = (int, float, str, bool, list, dict, tuple)


class Region(NamedTuple):
    """Where a node is."""

    body: str = ""
    """The slot of the innermost body around it: that of a function, a loop or a branch."""
    outer: str = ""
    """The slot of the body around that one."""
    calls: tuple[str, ...] = ()
    """The slots of the two innermost bodies that were called."""
    escapes: bool = False
    """True if the inner of those ran when the outer had finished, as a closure's body may."""


def features(plant: Plant, words: Collection[str]) -> dict[Feature, Spot]:
    """Return a plant's features, each with the spot that has it."""
    found: dict[Feature, Spot] = {("rule", rule): spot for rule, spot in plant.rules.items()}
    regions, shades = [Region()], list(map(shade, plant.spots))
    for name, spot, _, _ in plant.mentions:
        if name in words and spot.is_callee:
            shades[spot.number] = name
    for spot in plant.spots[1:]:
        assert spot.owner
        regions.append(region := _region(spot, spot.owner, regions[spot.owner.number]))
        if plant.faults and spot.tag == ABRUPT and all(s.tag != ABRUPT for s in spot.children):
            found["caught", spot.form.name, region.body] = spot
        if spot.tag == ABRUPT and not spot.rule and not spot.slot.holds_steps:
            continue  # something has only passed through it
        if spot.is_live:
            found |= dict.fromkeys(_of_spot(spot, spot.owner, region, shades), spot)
        elif spot.owner.is_live and spot.owner.tag != ABRUPT:
            found["dormant", spot.slot.key, spot.form.name] = spot.owner
    found[("start",)] = plant.spots[0]
    return found | _uses_of_names(plant, regions, words) | _flows(plant, regions, words)


def _of_spot(spot: Spot, owner: Spot, region: Region, shades: list[Any]) -> list[Feature]:
    name, place = spot.form.name, spot.slot.key
    found: list[Feature] = [
        ("shape", place, name, spot.rule),
        ("flow", place, shades[spot.number]),
        ("within", region.body, name, spot.rule),
        _operation(spot, shades),
    ]
    if spot.tag == ABRUPT:
        is_origin = spot.rule and not any([each.tag == ABRUPT for each in spot.children])
        found += [("exit", region.outer, region.body, name)] if is_origin else []
    elif spot.tag not in (None, DONE) and (spot.slot.has_atoms or not spot.slot.holds_steps):
        found.append(("value", shade(spot), name))
    if spot.prints and len(operands := [s for s in spot.children if s.slot.has_atoms]) > 1:
        found.append(("effect", name, *[bool(each.prints) for each in operands[:MOST_COUNTED]]))
    if hole := passed_on(spot):
        found.append(("echo", name, hole.tag))
    if region.body == place:
        found.append(("body", place))
    if spot.is_called:
        found.append(("body", place, *[outline(each, False) for each in owner.ancestry()[:2]]))
        found.append(("call", region.calls, region.escapes, min(spot.runs, 2)))
        found.append(("call", place, outline(owner), _is_in_routine(spot)))
    elif is_repeated(spot, owner):
        found.append(("loop", place, min(spot.entries // owner.entries, MOST_COUNTED)))
    if spot.nesting and region.calls:
        found.append(("recursion", region.calls[-1], name, min(spot.nesting, MOST_COUNTED)))
    return found


def _region(spot: Spot, owner: Spot, outer: Region) -> Region:
    place = spot.slot.key
    if spot.is_called:
        return Region(place, outer.body, (*outer.calls[-1:], place), spot.escapes)
    is_step = spot.tag in (DONE, ABRUPT) and bool(owner.owner) and len(owner.form.slots) > 1
    is_body = is_step or spot.runs > owner.entries
    return Region(place, outer.body, outer.calls, outer.escapes) if is_body else outer


def is_repeated(spot: Spot, owner: Spot) -> bool:
    """True for a part that has run in two rounds of a loop. A test runs once more than that."""
    if spot.entries < 2 * owner.entries or any(s.is_called and s.nesting for s in spot.ancestry()):
        return False
    return spot.tag == DONE or spot.entries > 2 * owner.entries or spot is owner.children[-1]


def outline(spot: Spot, has_lengths: bool = True) -> tuple[Any, ...]:
    """Return a node's constructor and constants, its lengths, and which parts it leaves out."""
    found: list[Any] = [spot.form.name]
    for slot in spot.form.slots:
        value = getattr(spot.node, slot.field)
        if slot.is_choice or value is None:
            found.append(value)
        elif slot.is_list and has_lengths:
            found.append(min(len(value), 2))
    return tuple(found)


def _operation(spot: Spot, shades: list[Any]) -> Feature:
    """Return a node's operator or built-in callee, its outline, and the shades of its operands."""
    operands = [each for each in spot.children[:MOST_COUNTED] if not each.slot.holds_steps]
    own = [shades[each.number] for each in operands if each.tag != DONE]
    callee = [each for each in own[:1] if type(each) is str and each != operands[0].tag]
    return "operation", (*outline(spot, False), *callee), outline(spot), *own


def passed_on(spot: Spot) -> Spot | None:
    """Return the operand whose value a phrase gives, if the phrase also prints something."""
    if not (spot.prints and spot.slot.has_atoms and is_plain(spot.value)):
        return None
    alike = [each for each in spot.children if each.tag == spot.tag and each.value == spot.value]
    return alike[-1] if alike and not alike[-1].prints else None


def shade(spot: Spot) -> Any:
    """Return a spot's tag, and whether its value is negative, or false as an empty list is."""
    if (cls := type(spot.value)) in (int, float) and spot.value < 0:
        return spot.tag, "negative"
    return (spot.tag, False) if cls in FALSY and not spot.value else spot.tag


def _uses_of_names(
    plant: Plant, regions: list[Region], words: Collection[str]
) -> dict[Feature, Spot]:
    """Pair each mention of a name with the first, and with the one before it."""
    found, first, latest = dict[Feature, Spot](), dict[str, Mention](), dict[str, str]()
    for mention in plant.mentions:
        name, spot, slot, trait = mention
        if spot.is_live and name in words:
            found["word", name, slot.key] = spot
            found |= {} if spot.children else {("value", name, spot.form.name): spot}
        elif (spot.is_live or spot.is_dormant) and name not in first:
            found["declaration", slot.key, trait], first[name] = spot, mention
        elif spot.is_live:
            origin, region = first[name], regions[spot.number]
            depth, source = len(regions[origin.spot.number].calls), origin.slot.key
            reach = bool(depth), len(region.calls) - depth, region.escapes, _is_in_routine(spot)
            found["scope", slot.key, source, *reach] = spot
            found["name", slot.key, latest[name], spot.tag] = spot
            if not spot.form.nested:
                arity = origin.trait[-1] if type(origin.trait[-1]) is int else None
                found["value", spot.tag, spot.form.name, arity] = spot
            if not spot.form.nested and (spot.is_fetched or not spot.form.fetch):
                found["counter", spot.tag, source, reach[-1]] = spot
        latest[name] = slot.key
    return found


def _is_in_routine(spot: Spot) -> bool:
    """True inside a body that is called from elsewhere, and so has a name to call it by again."""
    return any(each.caller and not each.caller.holds(each) for each in spot.ancestry())


def _flows(plant: Plant, regions: list[Region], words: Collection[str]) -> dict[Feature, Spot]:
    """Pair each variable with the last thing that the run did to its name, or to its value."""
    found, writes, handled = dict[Feature, Spot](), dict[str, Mention](), dict[int, Mention]()
    declared, values = set[str](), dict[str, int]()
    ran = [each for each in plant.mentions if each.spot.until and each.name not in words]
    for mention in sorted(ran, key=lambda each: each.spot.until):
        name, spot = mention.name, mention.spot
        if spot.form.nested:
            writes |= {name: mention} if name in declared else {}
        elif write := writes.get(name):
            there, here = regions[write.spot.number], regions[spot.number]
            place = there.body, here.calls[-1:], write.spot.number > spot.number
            found[
                "order",
                write.slot.key,
                *place,
                bool(write.spot.owner and write.spot.owner.holds(spot)),
            ] = spot
        if not spot.form.nested and spot.value is not None and not is_plain(spot.value):
            values[name] = id(spot.value)
            if (other := handled.get(values[name])) and other.name != name and other.spot.owner:
                touch = other.slot if other.spot.form.nested else other.spot.slot
                found["alias", spot.tag, touch.key] = spot
        if name in values:
            handled[values[name]] = mention
        declared.add(name)
    return found
