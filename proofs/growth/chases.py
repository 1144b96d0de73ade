"""The edits that aim at a rule which no run has reached, or that mend a run which nearly worked."""

from __future__ import annotations

import functools
from collections.abc import Iterator

from proofs.growth import closures, edits, interplay
from proofs.growth.building import Tagged
from proofs.growth.editor import Edit, Editor
from proofs.growth.experiments import Experiment, add, by_rule, hold, wake
from proofs.growth.forms import Form, Slot
from proofs.growth.gaps import Gap, gaps_of
from proofs.growth.spots import Spot
from proofs.growth.tags import DONE

NEAR_SHARE, HELD_SHARE, WILD_SHARE, CLOSE_AIM = 0.65, 0.7, 0.6, 30
BACKWARDS_SHARE, WAKING_SHARE = 0.4, 0.4


def with_lead(editor: Editor) -> Iterator[Experiment]:
    """Draw the guilty node's fields again, add each node to each list, and put each around it."""
    plant, repertoire = editor.plant, editor.repertoire
    yield from [Experiment(edits.refill), Experiment(edits.replace)] * 2
    gaps = [gap for gap in gaps_of(plant) if not gap.at]
    for gap in sorted(gaps, key=lambda gap: (gap.is_reached, len(gap.slot.admits))):
        for name in gap.slot.admits if gap.slot.holds_steps else gap.slot.admits[:1]:
            yield Experiment(functools.partial(_supply, gap, repertoire.forms[name]))
    for spot in plant.guilty.ancestry()[:-1] if plant.guilty else ():
        for slot in repertoire.holders(spot.form.name):
            if (
                slot.constructor in spot.slot.admits
                and len(repertoire.forms[slot.constructor].nested) > 1
            ):
                yield Experiment(functools.partial(_catch, spot, slot))


def chase(editor: Editor, rule: str, constructors: list[str]) -> Edit | None:
    """Make an edit that may lead to a rule about some constructors."""
    choices, forms, aimed = editor.choices, editor.repertoire.forms, editor.aimed
    if choices.chance(BACKWARDS_SHARE) and (
        edit := by_rule(editor, rule, constructors, editor.plant.spots[1:])
    ):
        return edit
    own = [spot for spot in editor.live if spot.form.name in constructors]
    if closures.idle_routines(editor) and choices.chance(WAKING_SHARE):
        return wake(editor)
    if not constructors or (own and choices.chance(NEAR_SHARE)):
        editor.aimed, editor.aim = choices.pick(own or [aimed]), CLOSE_AIM
        return choices.pick(CHASES)(editor)
    form = forms[choices.pick(constructors)]
    slots = [slot for slot in form.nested if aimed and aimed.form.name in slot.admits]
    if aimed and slots and choices.chance(HELD_SHARE):
        return hold(
            slots[0] if choices.chance(HELD_SHARE) else choices.pick(slots), aimed.tag, editor
        )
    if gap := editor.gap([form.name]):
        (proposer := editor.at(gap)).is_wild = choices.chance(WILD_SHARE)
        return editor.put(gap, proposer.built(form, choices.below(2)).value)
    return add(form, editor)


def _put_picky(editor: Editor) -> Edit | None:
    """Put in a statement that works only in some places, such as `break`."""
    if not (gap := editor.gap()) or not gap.slot.admits:
        return None
    weights = [1.05 - editor.experience.rate((name,)) for name in gap.slot.admits]
    forms = [editor.repertoire.forms[name] for name in gap.slot.admits]
    form = editor.choices.weighted(
        forms, [w * (f.weight or 1e-9) * f.bulk**-2 for w, f in zip(weights, forms, strict=True)]
    )
    return editor.put(gap, editor.at(gap).built(form, 0).value)


CHASES = (
    wake,
    edits.replace,
    edits.replace,
    edits.refill,
    edits.insert,
    interplay.reuse,
    _put_picky,
)


def _supply(gap: Gap, form: Form, editor: Editor) -> Edit | None:
    """Add a node that may declare what the guilty phrase names."""
    names = [each for each in editor.plant.mentions if each.spot is editor.plant.guilty]
    slots = [s for s in form.named if names and s.names == names[0].slot.names and not s.is_list]
    given = {slot: Tagged(names[0].name, None) for slot in slots[:1]}
    return editor.put(gap, editor.at(gap).built(form, 0, given).value)


def _catch(spot: Spot, slot: Slot, editor: Editor) -> Edit | None:
    new = editor.at(spot).wrapped(Tagged(spot.node, spot.tag or DONE), [slot])
    return new and editor.edit(spot.replaced(new.value), spot.node)
