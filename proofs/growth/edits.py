"""The edits by which a plant grows. Each proposes a tree, which may well be refused."""

from __future__ import annotations

from collections.abc import Hashable, Iterator

from proofs.growth.editor import Edit, Editor
from proofs.growth.gaps import Gap, gaps_of
from proofs.growth.plant import DONE, Plant, Spot, changed, stamped
from proofs.growth.proposals import UNKNOWN, Made, Tagged
from proofs.growth.repertoire import Slot
from semantics.grammars.kinds import Phrase
from semantics.syntax.tree import Node

REPLACED_SIZES, LARGEST_REPEATED = (1, 1, 1, 3, 6), 20
TWO_LAYERS_SHARE, RUN_SHARE = 0.25, 0.5
CHANGED_SHARE, EXERCISES, DEPTHS = 0.6, (1, 1, 2), (1, 1, 2, 2, 3)
SLICED = 25
MOST_DUMPED, LIKELY = 5, 0.6


# New phrases


def insert(editor: Editor) -> Edit | None:
    """Put a new item into a list."""
    if not (gap := editor.gap()):
        return None
    proposer, slot = editor.at(gap), gap.slot
    if slot.is_list and not isinstance(slot.kind.item, Phrase):
        return editor.put(gap, proposer.filling(slot, slot.kind.item, (), 0, editor.keys).value)
    near = [each for each in gap.owner.children if each.slot is slot][: gap.index + 1]
    near = [gap.seam[1]] if gap.seam else near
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


def reuse(editor: Editor) -> Edit | None:
    """Put a variable, or a copy of an earlier phrase, in the place of a leaf with its tag."""
    leaves = [spot for spot in editor.live if spot.size == 1 and spot.tag not in (None, DONE)]
    if not (spot := editor.spot("reuse", leaves)):
        return None
    proposer = editor.at(spot)
    ready = proposer.ready(editor.repertoire.in_place_of(spot))
    options = [*ready.get(spot.tag or UNKNOWN, ()), *ready.get(UNKNOWN, ())]
    options = [each for each in options if each.name or each.spot]
    return editor.put(spot, proposer.taken(options)[0]) if options else None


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
    return new and editor.edit(gap.filled(new, over=len(items)), new)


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


def show(editor: Editor) -> Edit | None:
    """Print something that is at hand, or something that is computed from it."""
    printers = editor.experience.printers
    if not (printers and (gap := editor.gap([(printer := printers[0]).constructor]))):
        return None
    proposer = editor.at(gap)
    phrase = editor.operated_on(proposer, editor.seed(proposer), editor.choices.pick((0, 1, 1)))
    shown = editor.fitted(proposer, phrase, printer.admits)
    return editor.put(gap, shown and proposer.printing(shown, gap.slot.admits))


def exercise(editor: Editor) -> Edit | None:
    """Print a few computations, each a chain of idioms on something at hand."""
    printers = editor.experience.printers
    if not (printers and (gap := editor.gap([printers[0].constructor]))):
        return None
    proposer, items = editor.at(gap), []
    for _ in range(editor.choices.pick(EXERCISES)):
        phrase = proposer.computation(printers[0].admits, editor.choices.pick(DEPTHS))
        items += filter(None, [phrase and proposer.printing(phrase.value, gap.slot.admits)])
    return editor.edit(gap.filled(*items), items[-1]) if items else None


def dump(editor: Editor, is_last: bool = False) -> Edit | None:
    """Print several variables, at some gap or at the last one of the outermost body."""
    if not (printers := editor.experience.printers):
        return None
    gaps = [g for g in gaps_of(editor.plant) if printers[0].constructor in g.slot.admits]
    gaps = [gap for gap in gaps if gap.is_reached and gap.slot.holds_steps]
    if not gaps:
        return None
    gap = max(gaps, key=lambda each: each.position) if is_last else editor.choices.pick(gaps)
    proposer, rate = editor.at(gap), editor.experience.rate
    groups = proposer.ready(printers[0].admits).items()
    options = [
        each for tag, group in groups if rate((printers[0].slot, tag)) >= 0.5 for each in group
    ]
    routines = {m.name for m in editor.plant.mentions if m.spot.form.has_body and m.spot.form.lists}
    options = [o for o in options if o.name and o.name.text not in routines]
    options = [
        o
        for o in options
        if o.name and o.chance > LIKELY and o.name.text not in editor.repertoire.words
    ]
    shown = [proposer.taken([each])[0] for each in editor.choices.sample(options, MOST_DUMPED)]
    items = list(filter(None, [proposer.printing(each, gap.slot.admits) for each in shown]))
    return editor.edit(gap.filled(*items), items[-1]) if items else None


# Old phrases


def repeat(editor: Editor) -> Edit | None:
    """Copy a statement to a later place, where it may meet other values."""
    items = [s for s in editor.live if s.slot.holds_steps and s.size <= LARGEST_REPEATED]
    spot = editor.spot("repeat", items)
    if not (spot and (gap := editor.gap([spot.form.name], spot.number + spot.size))):
        return None
    return editor.put(gap, editor.grower.idioms.recast(spot.node, editor.grower.drawer))


def write(editor: Editor) -> Edit | None:
    """Do to a variable what is known to change one: assign it, store into it, or declare it again."""
    if not (gap := editor.gap()) or not gap.slot.holds_steps:
        return None
    proposer = editor.at(gap)
    if not (name := editor.some_name(gap.position)):
        return None
    variable = proposer.about(name, editor.repertoire.variables)
    changes = variable and editor.experience.changes.get(variable.tag)
    if variable and changes and editor.choices.chance(CHANGED_SHARE):
        new = editor.grower.idioms.filled(
            editor.choices.pick(changes), variable.value, editor.grower.drawer
        )
        return editor.put(gap, editor.fitted(proposer, Tagged(new, UNKNOWN), gap.slot.admits))
    phrase = proposer.about(name, editor.repertoire.stores)
    return editor.put(gap, editor.fitted(proposer, phrase, gap.slot.admits))


def share(editor: Editor) -> Edit | None:
    """Give the value of a variable a second name, and print it by that."""
    if not (
        (gap := editor.gap()) and gap.slot.holds_steps and (name := editor.some_name(gap.position))
    ):
        return None
    proposer, repertoire = editor.at(gap), editor.repertoire
    stores = [slot for slot in repertoire.stores if editor.experience.declaring.get(slot.key)]
    if not (stores and (variable := proposer.about(name, repertoire.variables))):
        return None
    slot = editor.choices.weighted(
        stores, [repertoire.forms[s.constructor].bulk ** -3 for s in stores]
    )
    form, taken = repertoire.forms[slot.constructor], [each.name for each in editor.plant.mentions]
    new, value = (
        proposer.new_name(slot.names or "", taken),
        next(s for s in form.nested if s.has_atoms),
    )
    store = proposer.built(form, 0, {slot: Tagged(new, None), value: variable})
    if not (item := editor.fitted(proposer, store, gap.slot.admits)):
        return None
    shown = proposer.printing(
        repertoire.renamed(stamped(variable.value), {name: new}), gap.slot.admits
    )
    return editor.edit(gap.filled(*filter(None, [item, shown])), item)


def rename(editor: Editor) -> Edit | None:
    """Give a name another's spelling everywhere, so that the two clash."""
    words = editor.repertoire.words
    names = {m.name: m.slot.names for m in editor.plant.mentions if m.name not in words}
    old, new, *_ = *editor.choices.sample(list(names), 2), "", ""
    if not new or names[old] != names[new]:
        return None
    return Edit(editor.repertoire.renamed(editor.plant.tree, {old: new}))


def christen(editor: Editor, word: str | None = None) -> Edit | None:
    """Give a name a spelling that the definition quotes, such as `init`."""
    words = editor.repertoire.words
    word = word or editor.choices.pick(list(words) or [""])
    mentions = [each for each in editor.plant.mentions if each.slot.names == words.get(word)]
    if not (names := list(dict.fromkeys([m.name for m in mentions if m.name not in words]))):
        return None
    tree = editor.repertoire.renamed(editor.plant.tree, {editor.choices.pick(names): word})
    return Edit(tree, words=[word])


# Smaller plants


def prune(editor: Editor) -> Edit | None:
    return editor.choices.pick(list(prunings(editor)) or [None])


def prunings(editor: Editor) -> Iterator[Edit]:
    """Yield the plant without an item, or with a part in the place of a phrase, largest first.

    The spot that is aimed at stays, and so do the first mentions of its names.
    """
    plant, aimed = editor.plant, editor.aimed
    first = {each.name: each.spot for each in reversed(plant.mentions)}
    inside = plant.spots[aimed.number : aimed.number + aimed.size] if aimed else []
    needed = {first[each.name] for each in plant.mentions if each.spot in inside}.union(inside[:1])
    holders = {outer for spot in needed for outer in spot.ancestry()}
    if aimed and plant.size > SLICED and (tree := _slice(plant, aimed)):
        yield Edit(tree)
    for spot in sorted(plant.spots[1:], key=lambda each: -each.size):
        if spot not in holders and _is_spare(editor, spot):
            yield Edit(spot.replaced([]))
        admits = editor.repertoire.in_place_of(spot)
        below = plant.spots[spot.number + 1 : spot.number + spot.size]
        parts = [each for each in below if each.owner is spot or each.tag == spot.tag != DONE]
        parts = [each for each in parts if each.form.name in admits and each.is_live]
        parts = [
            each
            for each in parts
            if spot not in holders or each in holders or (spot is aimed and each.tag == spot.tag)
        ]
        yield from [
            Edit(spot.replaced(each.node))
            for each in parts[:2]
            if spot is aimed or spot not in needed
        ]


def _slice(plant: Plant, aimed: Spot) -> Node | None:
    """Keep only those outermost items that lead to a spot, or that declare what those mention."""
    item = next((each for each in reversed(aimed.ancestry()) if len(each.path) == 1), None)
    if not (item and item.owner):
        return None
    items = [each for each in item.owner.children if each.slot is item.slot]
    own = {each: [m.name for m in plant.mentions if each.holds(m.spot)] for each in items}
    kept, wanted = [item], set(own[item])
    if not item.runs or any(each.is_called for each in aimed.ancestry()):  # a later item runs it
        kept += [
            each for each in items if each.number > item.number and wanted & set(own[each][:2])
        ][:2]
        wanted.update(*[own[each] for each in kept])
    for each in reversed(items):
        if each not in kept and each.number < kept[-1].number and wanted & set(own[each][:1]):
            kept.insert(0, each)
            wanted.update(own[each])
    nodes = tuple([each.node for each in items if each in kept])
    return (
        item.owner.replaced(changed(item.owner.node, item.slot.field, nodes))
        if len(kept) < len(items)
        else None
    )


def _is_spare(editor: Editor, spot: Spot) -> bool:
    if not (spot.slot.is_list and len(spot.path) == 1 and spot.owner):
        return False
    return len(getattr(spot.owner.node, spot.slot.field)) > editor.repertoire.least(spot.slot)


def instrument(editor: Editor) -> Edit | None:
    """Print a literal at the start of a body that prints nothing, so that the output shows it."""
    printers, gaps = editor.experience.printers, gaps_of(editor.plant)
    for gap in gaps if printers else ():
        body = [gap.seam[1]] if gap.seam else [s for s in gap.owner.children if s.slot is gap.slot]
        is_start = (
            not gap.index and gap.owner.owner and not (gap.seam and gap.owner.form is gap.seam[0])
        )
        if is_start and gap.slot.holds_steps and not any(_is_printer(editor, s) for s in body):
            if item := editor.at(gap).tracer(gap.slot.admits):
                return Edit(gap.filled(item))
    return None


def _is_printer(editor: Editor, item: Spot) -> bool:
    """True for an item that has printed or, in dead code, that looks as if it would."""
    if item.form.slots and item.form.slots[0].holds_steps and not item.form.lists:
        return any(_is_printer(editor, each) for each in item.children)
    printer = editor.experience.printers[0]
    return bool(item.prints) or (
        not item.is_live and item.form.name == printer.constructor and item.size > printer.size
    )


def reveal(editor: Editor) -> Edit | None:
    """Print the phrase that is aimed at: in the place of its statement, or just before that."""
    spot = editor.aimed
    item = spot and next((each for each in spot.ancestry() if each.slot.holds_steps), None)
    if not (spot and item):
        return None
    if item is spot.owner and len(item.form.slots) == 1:
        return editor.put(item, editor.at(item).printing(spot.node, item.slot.admits))
    gaps = [g for g in gaps_of(editor.plant) if g.slot is item.slot and g.position == item.number]
    if not gaps:
        return None
    return editor.put(gaps[-1], editor.at(gaps[-1]).printing(stamped(spot.node), item.slot.admits))
