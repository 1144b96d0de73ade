"""The edits that are tried in turn on each new find, since chance would take long to try them all.

A new class of value goes into every slot. A new kind of declaration has its name used by every node
that has names. A new kind of body gets every constructor, and so does a run that nearly worked.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Hashable, Iterator
from typing import NamedTuple

from proofs.growth.edits import Edit, Editor
from proofs.growth.plant import DONE, Gap, Plant, Spot, stamped
from proofs.growth.proposals import Proposer, Tagged
from proofs.growth.repertoire import Form, Repertoire, Slot


class Experiment(NamedTuple):
    key: Hashable
    """The decision that it tries, as experience knows it."""
    edit: Callable[[Editor], Edit | None]
    constructor: str = ""
    """The node that it tries. If that has worked so, and seldom fails, it is not tried again."""


def with_value(repertoire: Repertoire, spot: Spot) -> Iterator[Experiment]:
    for slot in repertoire.holders(spot.form.name):
        yield Experiment((slot.key, spot.tag), functools.partial(_hold, slot), slot.constructor)


def with_declaration(repertoire: Repertoire, spot: Spot) -> Iterator[Experiment]:
    for form in repertoire.weighty:
        for slot in form.named if not (form.is_passive and form.nested) else ():
            for source in spot.form.named if not slot.is_list else ():
                again = form.name if form.nested else ""
                yield Experiment((slot.key, source.key), functools.partial(_use, slot), again)


def with_body(repertoire: Repertoire, spot: Spot) -> Iterator[Experiment]:
    for form in repertoire.weighty:
        if form.name in spot.slot.admits or not form.nested:
            yield Experiment((form.name,), functools.partial(_add, form), form.name)


def with_rule(repertoire: Repertoire, spot: Spot) -> Iterator[Experiment]:
    """A rule may have a sibling that is about a special name, such as `init`."""
    for word in repertoire.words_beside(spot.rule):
        yield from [Experiment(None, functools.partial(Editor.christen, word=word))] * 2


def with_lead(repertoire: Repertoire, plant: Plant) -> Iterator[Experiment]:
    """Add each node to each list, put each around the failed phrase, and draw its fields again."""
    yield from [Experiment(None, Editor.refill), Experiment(None, Editor.replace)] * 2
    gaps = [gap for gap in plant.gaps if not gap.index]
    for gap in sorted(gaps, key=lambda gap: (gap.is_reached, len(gap.slot.admits))):
        for name in gap.slot.admits if gap.slot.holds_steps else gap.slot.admits[:1]:
            yield Experiment(None, functools.partial(_supply, gap, repertoire.forms[name]))
    for spot in plant.guilty.ancestry()[:-1] if plant.guilty else ():
        for slot in repertoire.holders(spot.form.name):
            if (
                slot.constructor in spot.slot.admits
                and len(repertoire.forms[slot.constructor].nested) > 1
            ):
                yield Experiment(None, functools.partial(_catch, spot, slot))


def _hold(slot: Slot, editor: Editor) -> Edit | None:
    def made(proposer: Proposer) -> Tagged | None:
        assert editor.aimed
        return proposer.wrapped(Tagged(stamped(editor.aimed.node), editor.aimed.tag), [slot])

    return _beside(editor, made, may_replace=True)


def _use(slot: Slot, editor: Editor) -> Edit | None:
    names = [each.name for each in editor.plant.mentions if each.spot is editor.aimed]
    name = editor.choices.pick(names or [""])
    return _beside(editor, lambda proposer: proposer.about(name, [slot]))


def _add(form: Form, editor: Editor) -> Edit | None:
    return _beside(editor, lambda proposer: proposer.built(form, 0), may_replace=True)


def _beside(
    editor: Editor, make: Callable[[Proposer], Tagged | None], may_replace: bool = False
) -> Edit | None:
    """Put a phrase in an item after the spot that is aimed at, or else in the place of a spot."""
    aimed, choices = editor.aimed, editor.choices
    if not (aimed and aimed.owner):
        return None
    gaps = editor.steps_after(aimed)
    if gaps and not (may_replace and choices.chance(0.25)):
        gap = gaps[0] if choices.chance(0.7) else choices.pick(gaps)
        proposer = editor.at(gap.owner, gap.position)
        item = editor.as_item(proposer, make(proposer), gap.slot.admits)
        return item and editor.edit(gap.filled(item), item)
    later = [spot for spot in editor.plant.spots[aimed.number + 1 :] if spot.is_live and spot.tag]
    if not (spot := aimed if may_replace else choices.pick(later) if later else None):
        return None
    proposer = editor.at(spot.owner or spot, spot.number)
    new = editor.within(proposer, make(proposer), editor.repertoire.in_place_of(spot))
    return new and editor.edit(spot.replaced(new), new)


def _supply(gap: Gap, form: Form, editor: Editor) -> Edit | None:
    """Add a node that may declare what the failed phrase names."""
    proposer = editor.at(gap.owner, gap.position)
    names = [each for each in editor.plant.mentions if each.spot is editor.plant.guilty]
    slots = [s for s in form.named if names and s.names == names[0].slot.names and not s.is_list]
    item = proposer.built(form, 0, {slot: Tagged(names[0].name, None) for slot in slots[:1]}).value
    return editor.edit(gap.filled(item), item)


def _catch(spot: Spot, slot: Slot, editor: Editor) -> Edit | None:
    proposer = editor.at(spot.owner or spot, spot.number)
    new = proposer.wrapped(Tagged(spot.node, spot.tag or DONE), [slot])
    return new and editor.edit(spot.replaced(new.value), spot.node)
