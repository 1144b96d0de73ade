"""The edits that bring new phrases into a plant. Each proposes a tree, which may be refused."""

from __future__ import annotations

from collections.abc import Hashable

from proofs.growth.building import Made, Tagged
from proofs.growth.editor import Edit, Editor
from proofs.growth.forms import Slot
from proofs.growth.gaps import Gap
from proofs.growth.spots import Spot
from proofs.growth.stamps import changed, stamp
from proofs.growth.tags import DONE
from semantics.grammars.kinds import Phrase

REPLACED_SIZES = (1, 1, 1, 3, 6)
TWO_LAYERS_SHARE, RUN_SHARE = 0.25, 0.5


def insert(editor: Editor) -> Edit | None:
    """Put a new item into a list."""
    if not (gap := editor.gap()):
        return None
    proposer, slot = editor.at(gap), gap.slot
    if slot.is_list and not isinstance(slot.kind.item, Phrase):
        return editor.put(gap, proposer.filling(slot, slot.kind.item, (), 0, editor.keys).value)
    near = gap.neighbours[: gap.at + 1]
    item = editor.by_rules(near[-1], keeps_result=False) if near else None
    return editor.put(gap, item or editor.by_grammar(proposer, slot, slot.admits))


def replace(editor: Editor) -> Edit | None:
    """Put a new phrase in the place of one that is mostly small."""
    largest = editor.choices.pick(REPLACED_SIZES)
    if not (spot := editor.spot("replace", [s for s in editor.live if s.size <= largest])):
        return None
    proposer, admits = editor.at(spot), editor.repertoire.in_place_of(spot)
    new = editor.by_rules(spot, keeps_result=True)
    return editor.put(spot, new or editor.by_grammar(proposer, spot.slot, admits))


def surround(editor: Editor) -> Edit | None:
    """Put a new node around a phrase, or around a few items of a list."""
    if not (spot := editor.spot("surround", editor.live)):
        return None
    if spot.slot.is_list and spot.slot.holds_steps and editor.choices.chance(RUN_SHARE):
        return _surround_items(editor, spot)
    proposer, admits = editor.at(spot), editor.repertoire.in_place_of(spot)
    phrase = Tagged(spot.node, spot.tag)
    if (known := proposer.operated_on(phrase, spot.tag)) and type(known.value).__name__ in admits:
        return editor.put(spot, known.value)
    if editor.choices.chance(TWO_LAYERS_SHARE):
        phrase = proposer.wrapped(phrase, editor.repertoire.holders(spot.form.name)) or phrase
    holders = editor.repertoire.holders(type(phrase.value).__name__)
    direct = [slot for slot in holders if slot.constructor in admits]
    outer = proposer.wrapped(phrase, direct) or proposer.fitted(phrase, admits)
    return editor.put(spot, outer and outer.value)


def _surround_items(editor: Editor, first: Spot) -> Edit | None:
    assert first.owner
    proposer, slot = editor.at(first), first.slot
    items = getattr(first.owner.node, slot.field)[first.path[0] :]
    items = items[: editor.choices.pick((1, 2, 3, len(items)))]
    lists = [
        s
        for s in editor.repertoire.holders(first.form.name)
        if s.is_list and s.admits == slot.admits
    ]
    new = editor.fitted(proposer, proposer.wrapped(Tagged(items, DONE), lists), slot.admits)
    gap = Gap(first.owner, slot, first.path[0], first.number)
    return editor.edit(gap.filled(new, over=len(items)), new) if new else None


def embrace(editor: Editor) -> Edit | None:
    """Put a statement that is a whole body into a block, where others can join it."""
    spots = [s for s in editor.live if s.form.is_statement and not (s.slot.is_list or s.form.lists)]
    for spot in editor.choices.sample(spots, len(spots)):
        for slot in editor.repertoire.holders(spot.form.name):
            form = editor.repertoire.forms[slot.constructor]
            if slot.is_body and form.slots == [slot] and form.name in spot.slot.admits:
                return editor.put(spot, form.cls((spot.node,), span=stamp()))
    return None


def refill(editor: Editor) -> Edit | None:
    """Draw one field again: an operator, a name, a literal, or a part that is absent."""
    options = [(s, slot) for s in editor.live for slot in s.form.slots if _is_plain(s, slot)]
    if not options:
        return None
    spot, slot = editor.choices.weighted(options, [editor.aim_at(spot) for spot, _ in options])
    proposer, keys = editor.at(spot), list[Hashable]()
    context = tuple([child.tag for child in spot.children[:1]])
    new = changed(spot.node, slot.field, proposer.filling(slot, slot.kind, context, 0, keys).value)
    proposer.made[id(new.span)] = Made(new, keys, None)
    return editor.put(spot, new)


def _is_plain(spot: Spot, slot: Slot) -> bool:
    return slot.has_variety and not (slot.admits and getattr(spot.node, slot.field))


def christen(editor: Editor, word: str | None = None) -> Edit | None:
    """Give a name a spelling that the definition quotes, such as `init`."""
    words = editor.repertoire.words
    word = word or editor.choices.pick(list(words) or [""])
    mentions = [each for each in editor.plant.mentions if each.slot.names == words.get(word)]
    mentions = [each for each in mentions if each.name not in words]
    routine = editor.aimed.owner if editor.aimed and editor.aimed.caller else None
    if not (
        names := [m.name for m in mentions if m.spot is routine][:1] or [m.name for m in mentions]
    ):
        return None
    tree = editor.repertoire.renamed(editor.plant.tree, {editor.choices.pick(names): word})
    return Edit(tree, keys=[("christen", word)], words=[word])
