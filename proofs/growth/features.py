"""The features of a run. A small program that has a new one is worth keeping."""

from __future__ import annotations

from collections.abc import Collection, Hashable
from typing import Any, NamedTuple

from proofs.growth.plant import ABRUPT, DONE, Plant, Spot

Feature = tuple[Hashable, ...]
"""Its first item is its family."""
MOST_COUNTED = 3
FALSY = (int, float, str, bool, list)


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
    found: dict[Feature, Spot] = {("rule", rule): plant.spots[0] for rule in plant.rules}
    regions, shades = [Region()], list(map(_shade, plant.spots))
    for name, spot, _, _ in plant.mentions:
        shades[spot.number] = name if name in words and not spot.children else shades[spot.number]
    for spot in plant.spots[1:]:
        assert spot.owner
        regions.append(region := _region(spot, spot.owner, regions[spot.owner.number]))
        if spot.is_live:
            found |= dict.fromkeys(_of_spot(spot, spot.owner, region, shades), spot)
        elif spot.owner.is_live:
            found["dormant", spot.slot.key, spot.form.name] = spot.owner
    return found | _uses_of_names(plant, regions, words)


def _of_spot(spot: Spot, owner: Spot, region: Region, shades: list[Any]) -> list[Feature]:
    name, place = spot.form.name, spot.slot.key
    found: list[Feature] = [
        ("shape", place, name, spot.rule),
        ("flow", place, shades[spot.number]),
        ("within", region.body, name, spot.rule),
        _operation(spot, shades),
    ]
    found += [("rule", spot.rule)] if spot.rule else []
    if spot.tag == ABRUPT:
        found.append(("exit", region.outer, region.body, name))
    elif spot.tag not in (None, DONE) and not spot.path:
        found.append(("value", spot.tag, name))
    if region.body == place:
        found.append(("body", place))
    if spot.is_called:
        found.append(("body", place, *[_outline(each, False) for each in owner.ancestry()[:2]]))
        found.append(("call", region.calls, region.escapes, min(spot.runs, 2)))
        found.append(("call", place, _outline(owner)))
    elif _is_repeated(spot, owner):
        found.append(("loop", place, min(spot.runs // owner.entries, MOST_COUNTED)))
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


def _is_repeated(spot: Spot, owner: Spot) -> bool:
    """True for a part that has run in two rounds of a loop. A test runs once more than that."""
    if spot.runs < 2 * owner.entries:
        return False
    return spot.tag == DONE or spot.runs > 2 * owner.entries or spot is owner.children[-1]


def _outline(spot: Spot, has_lengths: bool = True) -> tuple[Any, ...]:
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
    operands = [
        shades[each.number] for each in spot.children[:MOST_COUNTED] if not each.slot.holds_steps
    ]
    return "operation", _outline(spot), *[each for each in operands if each != DONE]


def _shade(spot: Spot) -> Any:
    """Return a spot's tag, and whether its value is false, as zero and an empty list are."""
    return (spot.tag, False) if type(spot.value) in FALSY and not spot.value else spot.tag


def _uses_of_names(
    plant: Plant, regions: list[Region], words: Collection[str]
) -> dict[Feature, Spot]:
    """Pair each mention of a name with the first, and with the one before it."""
    found, first, latest = dict[Feature, Spot](), dict[str, Any](), dict[str, str]()
    for name, spot, slot, trait in plant.mentions:
        if spot.is_live and name in words:
            found["word", name, slot.key] = spot
        elif spot.is_live:
            region = regions[spot.number]
            if name in first:
                source, depth, arity = first[name]
                distance = len(region.calls) - depth, region.escapes
                found["scope", slot.key, source, bool(depth), *distance] = spot
                found |= (
                    {} if spot.form.nested else {("value", spot.tag, spot.form.name, arity): spot}
                )
                found["name", slot.key, latest[name], spot.tag] = spot
            else:
                found["declaration", slot.key, trait] = spot
                first[name] = slot.key, len(region.calls), type(trait[-1]) is int and trait[-1]
            latest[name] = slot.key
    return found
