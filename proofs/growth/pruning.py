"""The edits that make a plant smaller, so that a witness has little but its feature."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from proofs.growth.editor import Edit, Editor
from proofs.growth.plant import Plant
from proofs.growth.spots import Spot
from proofs.growth.stamps import changed
from proofs.growth.tags import DONE
from semantics.syntax.tree import Node

SLICED = 25
"""From this size on, it pays to guess at once which items matter."""
MOST_PARTS, MOST_USERS = 2, 2


def prune(editor: Editor) -> Edit | None:
    return next(prunings(editor, is_shuffled=True), None)


def prunings(editor: Editor, is_shuffled: bool = False) -> Iterator[Edit]:
    """Yield the plant without an item, or with something smaller for a phrase, largest first.

    The spot that is aimed at stays, and so do the first mentions of its names.
    """
    plant, aimed = editor.plant, editor.aimed
    needed = _needed(plant, aimed) if aimed else set()
    holders = {outer for spot in needed for outer in spot.ancestry()}
    if aimed and plant.size > SLICED and not is_shuffled and (tree := _slice(plant, aimed)):
        yield Edit(tree)
    spots = sorted(plant.spots[1:], key=lambda each: -each.size)
    spots = editor.choices.sample(spots, len(spots)) if is_shuffled else spots
    for spot in spots:
        if spot not in holders and _is_spare(editor, spot):
            yield Edit(spot.replaced([]))
        if spot is aimed or spot not in needed:
            yield from map(Edit, _hoistings(editor, spot, holders))
        if spot not in holders and (simpler := _simpler(editor, spot)):
            yield Edit(spot.replaced(simpler))


def _needed(plant: Plant, aimed: Spot) -> set[Spot]:
    first = {each.name: each.spot for each in reversed(plant.mentions)}
    return {aimed, *[first[each.name] for each in plant.mentions if aimed.holds(each.spot)]}


def _is_spare(editor: Editor, spot: Spot) -> bool:
    if not (spot.is_item and spot.owner):
        return False
    return len(getattr(spot.owner.node, spot.slot.field)) > editor.repertoire.least(spot.slot)


def _hoistings(editor: Editor, spot: Spot, holders: Collection[Spot]) -> Iterator[Node]:
    """Yield the tree with a part of a spot in its place, or with the statements of its body."""
    admits = editor.repertoire.in_place_of(spot)
    parts = [s for s in editor.plant.inside(spot)[1:] if s.is_live and s.form.name in admits]
    if spot in holders and spot is not editor.aimed:
        parts = [each for each in parts if each in holders]
    if spot.is_item and (item := next((s for s in parts if s.slot.is_body and s.is_item), None)):
        assert item.owner
        yield spot.replaced(list(getattr(item.owner.node, item.slot.field)))
    parts = [
        each
        for each in parts
        if each.tag == spot.tag != DONE or (each.owner is spot and spot is not editor.aimed)
    ]
    yield from [spot.replaced(each.node) for each in parts[:MOST_PARTS]]


def _simpler(editor: Editor, spot: Spot) -> Node | None:
    """Return a literal for an operand, or a statement that prints one for any other."""
    if not spot.slot.has_atoms:
        printer = editor.experience.printer
        is_plainer = printer and not printer.is_like(spot)
        is_plainer = printer and is_plainer and (spot.size > printer.size or not spot.is_live)
        return editor.at(spot).tracer(spot.slot.admits) if is_plainer else None
    if not spot.form.nested:
        return None
    ready = (proposer := editor.at(spot)).ready(editor.repertoire.in_place_of(spot))
    literals = [each for each in ready.get(spot.tag or "", ()) if each.is_literal]
    return proposer.taken(literals)[0] if literals else None


def _slice(plant: Plant, aimed: Spot) -> Node | None:
    """Keep only those outermost items that lead to a spot, or that declare what those mention."""
    item = next((each for each in reversed(aimed.ancestry()) if each.is_item), None)
    if not (item and item.owner):
        return None
    items = [each for each in item.owner.children if each.slot is item.slot]
    own = {each: [m.name for m in plant.mentions if each.holds(m.spot)] for each in items}
    kept, wanted = [item], set(own[item])
    if not item.runs or any(each.is_called for each in aimed.ancestry()):  # a later item runs it
        later = items[items.index(item) + 1 :]
        kept += [each for each in later if wanted.intersection(own[each][:2])][:MOST_USERS]
        wanted.update(*[own[each] for each in kept])
    for each in reversed(items[: items.index(kept[-1])]):
        if each not in kept and wanted.intersection(own[each][:1]):
            kept.append(each)
            wanted.update(own[each])
    if len(kept) == len(items):
        return None
    nodes = tuple([each.node for each in items if each in kept])
    return item.owner.replaced(changed(item.owner.node, item.slot.field, nodes))
