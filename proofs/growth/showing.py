"""The edits that print what a plant does, since only the output is compared."""

from __future__ import annotations

from proofs.growth.editor import Edit, Editor
from proofs.growth.gaps import Gap, gaps_of, last_gap, steps_for
from proofs.growth.spots import Spot

LAYERS, EXERCISES, DEPTHS = (0, 1, 1), (1, 1, 2), (1, 1, 2, 2, 3)
DUMPED, PARAMETER_SHARE = (2, 5, 5, 6), 0.7
LIKELY, PRINTABLE = 0.5, 0.25
"""The least chances of a variable to be in scope, and of its tag to be printed, for a dump."""


def show(editor: Editor) -> Edit | None:
    """Print something that is at hand, or something that is computed from it."""
    printer = editor.experience.printer
    if not (printer and (gap := editor.gap([printer.constructor]))):
        return _add_to_result(editor)
    proposer = editor.at(gap)
    phrase = editor.operated_on(proposer, editor.seed(proposer), editor.choices.pick(LAYERS))
    shown = editor.fitted(proposer, phrase, printer.admits)
    return editor.put(gap, shown and proposer.printing(shown, gap.slot.admits))


def exercise(editor: Editor) -> Edit | None:
    """Print a few computations, each a chain of idioms on something at hand."""
    printer = editor.experience.printer
    if not (printer and (gap := editor.gap([printer.constructor]))):
        return None
    proposer, pick = editor.at(gap), editor.choices.pick
    phrases = [proposer.computation(printer.admits, pick(DEPTHS)) for _ in range(pick(EXERCISES))]
    return editor.put_all(gap, [p and proposer.printing(p.value, gap.slot.admits) for p in phrases])


def dump(editor: Editor) -> Edit | None:
    """Print several variables."""
    printer = editor.experience.printer
    gaps = steps_for(editor.plant, [printer.constructor]) if printer else []
    return _dump(editor, editor.choices.pick(gaps)) if gaps else None


def dump_at_end(editor: Editor) -> Edit | None:
    printer = editor.experience.printer
    gap = last_gap(editor.plant, [printer.constructor]) if printer else None
    return _dump(editor, gap) if gap else _add_to_result(editor)


def _add_to_result(editor: Editor) -> Edit | None:
    """Where nothing else prints, let the result hold a variable, or what is got from one."""
    if not (tails := editor.tails if editor.has_only_result else []):
        return None
    spot = editor.choices.weighted(tails, [(1 + depth) ** 2 for depth in range(len(tails))])
    proposer, name = editor.at(spot), editor.some_name(spot.number)
    phrase = editor.variable(proposer, name) if name else None
    for _ in range(editor.choices.pick(DEPTHS) - 1):
        phrase = phrase and (proposer.operated_on(phrase, share=1) or phrase)
    return editor.adjoined(spot, proposer, phrase) if phrase else None


def _dump(editor: Editor, gap: Gap) -> Edit | None:
    proposer, experience = editor.at(gap), editor.experience
    assert experience.printer
    routines = {
        m.name for m in editor.plant.mentions if m.spot.form.is_routine and not m.slot.is_list
    }
    hidden = routines.union(editor.repertoire.words)
    variables = [
        (tag, each)
        for tag, group in proposer.ready(experience.printer.admits).items()
        if experience.rate(("prints", tag)) > PRINTABLE
        for each in group
        if each.name and each.chance > LIKELY and each.name.text not in hidden
    ]
    chosen = editor.choices.sample(variables, editor.choices.pick(DUMPED))
    editor.keys += [("prints", tag) for tag, _ in chosen]
    shown = [proposer.taken([each])[0] for _, each in chosen]
    return editor.put_all(gap, [proposer.printing(each, gap.slot.admits) for each in shown])


def instrument(editor: Editor) -> Edit | None:
    """Start a body that prints nothing by printing a parameter or a literal."""
    for gap in gaps_of(editor.plant) if editor.experience.printer else ():
        if gap.is_start and not any(_is_printer(editor, each) for each in gap.neighbours):
            proposer, names = editor.at(gap), _parameters(editor, gap)
            if names and gap.is_reached and editor.choices.chance(PARAMETER_SHARE):
                variable = proposer.about(editor.choices.pick(names), editor.repertoire.variables)
                item = variable and proposer.printing(variable.value, gap.slot.admits)
            else:
                item = proposer.tracer(gap.slot.admits)
            if item:
                return Edit(gap.filled(item))
    return None


def _parameters(editor: Editor, gap: Gap) -> list[str]:
    """Return the names in the heading of a body: parameters, or the variable of a loop."""
    head = gap.owner if len(gap.owner.form.slots) > 1 else gap.owner.owner or gap.owner
    mentions = [m for m in editor.plant.mentions if head.number <= m.spot.number < gap.position]
    own = head.form.named[0] if head.form.is_routine and head.form.named else None
    names = [each.name for each in mentions if each.slot is not own or each.slot.is_list]
    return [name for name in names if name not in editor.repertoire.words]


def _is_printer(editor: Editor, item: Spot) -> bool:
    """True for an item that has printed or, in dead code, that looks as if it would."""
    if item.form.slots and item.form.slots[0].holds_steps and not item.form.lists:
        return any(_is_printer(editor, each) for each in item.children)
    printer = editor.experience.printer
    if item.is_live or not printer:
        return bool(item.prints)
    return item.form.name == printer.constructor and item.size > printer.size


def reveal(editor: Editor) -> Edit | None:
    """Print the phrase that is aimed at: in the place of its statement, or just before that."""
    spot = editor.aimed
    item = spot and next((s for s in spot.ancestry() if s.slot.holds_steps or s.is_step), None)
    if not (spot and item):
        return None
    if item is spot.owner and len(item.form.slots) == 1:
        return editor.put(item, editor.at(item).printing(spot.node, item.slot.admits))
    gaps = [g for g in gaps_of(editor.plant) if g.slot is item.slot and g.position == item.number]
    if not gaps:
        return None
    copy = editor.grower.idioms.recast(spot.node, editor.grower.drawer, 0)
    return editor.put(gaps[0], editor.at(gaps[0]).printing(copy, item.slot.admits))


def salvage(editor: Editor) -> Edit | None:
    """Print a value that a statement computes and throws away."""
    for spot in editor.live:
        item = spot if spot.slot.holds_steps else spot.owner
        if item and item.owner and spot.is_discarded:
            return editor.put(item, editor.at(item).printing(spot.node, item.slot.admits))
    return None
