"""The edits that call routines, and that tie an inner body to a variable outside it."""

from __future__ import annotations

from proofs.growth import interplay
from proofs.growth.building import Tagged
from proofs.growth.editor import Edit, Editor
from proofs.growth.features import is_repeated
from proofs.growth.forms import Slot
from proofs.growth.gaps import Gap, step_before, steps_for
from proofs.growth.plant import Mention, Plant
from proofs.growth.proposals import Proposer
from proofs.growth.spots import Spot
from proofs.growth.stamps import changed, stamped
from proofs.growth.tags import UNKNOWN
from semantics.syntax.tree import Node

UNCALLED, CALLED = 3, 4
"""How much likelier a routine is if it is idle, and a body if it has been called."""
SELDOM, WRITTEN_SHARE = 0.1, 0.7


# Calls


def invoke(editor: Editor) -> Edit | None:
    """Call something that is declared with a body, or that is given a function."""
    plant, repertoire, choices = editor.plant, editor.repertoire, editor.choices
    routines = _routines(editor)
    if not (routines and repertoire.callees):
        return None
    weights = [1 if plant.inside(each.spot)[-1].is_live else UNCALLED for each in routines]
    name, spot, _, _ = choices.weighted(routines, weights)
    if not (gap := editor.soon_after(spot)):
        return None
    proposer = editor.at(gap)
    trusts = [editor.experience.trust(("invoke", each.key)) for each in repertoire.callees]
    editor.keys.append(("invoke", (slot := choices.weighted(repertoire.callees, trusts)).key))
    call = proposer.about(name, [slot] if slot.names else repertoire.variables)
    call = call if slot.names or not call else proposer.wrapped(call, [slot])
    return editor.put(gap, editor.as_item(proposer, call, gap.slot.admits))


def _routines(editor: Editor) -> list[Mention]:
    return [m for m in editor.declarations if not m.slot.is_list and _has_routine(m.spot)]


def idle_routines(editor: Editor) -> list[Mention]:
    return [each for each in _routines(editor) if not editor.plant.inside(each.spot)[-1].is_live]


def _has_routine(spot: Spot) -> bool:
    return any(each.form.is_routine for each in [spot, *spot.children[-1:]])


def nest(editor: Editor) -> Edit | None:
    """Let a routine be made, and returned, by a new one like it. So it outlives its scope."""
    options = [
        (routine, body, body.caller)
        for routine in _routines(editor)
        if routine.spot.is_item
        for body in editor.plant.inside(routine.spot)
        if body.caller and body.caller.form.is_call
    ]
    if not options:
        return None
    (name, item, slot, _), body, call = editor.choices.pick(options)
    if not (gap := step_before(editor.plant, item)):
        return None
    proposer, names = editor.at(gap), {name: editor.new_name(slot)}
    maker = editor.recast(item.node, 0, names, _returning(editor, proposer, names, item, body))
    made = Tagged(editor.recast(call.node, 0.5, names), UNKNOWN)
    second = editor.declaration(proposer, gap, name, made)
    return Edit(item.replaced([maker, second]), second, focus=name) if second else None


def _returning(
    editor: Editor, proposer: Proposer, names: dict[str, str], item: Spot, body: Spot
) -> dict[int, Node]:
    """Say what must replace which part of a routine, for it to declare and return itself."""
    routine, [name] = body.owner or body, names
    block = routine if body.is_item or len(body.form.slots) > 1 else body
    steps = next((slot for slot in block.form.lists if slot.is_body), None)
    if not (steps and (variable := proposer.about(name, editor.repertoire.variables))):
        return {id(body.node): stamped(routine.node)}
    items = item.node, _result(editor, proposer, variable, steps)
    return {id(block.node): changed(editor.recast(block.node, 0, names), steps.field, items)}


def _result(editor: Editor, proposer: Proposer, value: Tagged, steps: Slot) -> Node:
    """Return a last statement that may give a body its value. One that jumps is likeliest to."""
    forms, constructor = editor.repertoire.forms, type(value.value).__name__
    slots = [s for s in editor.repertoire.holders(constructor) if s.constructor in steps.admits]
    slots = [s for s in slots if len(forms[s.constructor].slots) == 1 and not s.is_list]
    if slots and constructor not in steps.admits:
        jumps = [1 - editor.experience.rate(("passes", s.constructor)) + SELDOM for s in slots]
        value = proposer.wrapped(value, [editor.choices.weighted(slots, jumps)]) or value
    result: Node = value.value
    return result


# New routines that read a variable


def capture(editor: Editor) -> Edit | None:
    """Declare a routine that shows a variable, mostly change the variable, and call the routine."""
    gap = editor.gap() if editor.experience.routine else None
    name = editor.some_name(gap.position) if gap else None
    if not (gap and name and (reader := _reader(editor, gap, name))):
        return None
    is_written = editor.choices.chance(WRITTEN_SHARE)
    change = interplay.change(editor, gap, name) if is_written else None
    return editor.put_all(gap, [reader[1], change, _call(editor, reader[0])])


def carry(editor: Editor) -> Edit | None:
    """Keep a routine from each round of a loop that shows a variable, and call it in the next."""
    gaps = steps_for(editor.plant, ()) if editor.experience.routine else []
    pairs = [(gap, loop) for gap in gaps if (loop := _loop_around(gap))]
    if not pairs:
        return None
    gap, loop = editor.choices.pick(pairs)
    names = [m.name for m in editor.plant.mentions if loop.number <= m.spot.number < gap.position]
    names = [name for name in names if name not in editor.repertoire.words]
    reader = _reader(editor, gap, editor.choices.pick(names)) if names else None
    first, before = _reader(editor, gap, None), step_before(editor.plant, loop)
    if not (reader and first and before):
        return None
    kept, proposer = first[0], editor.at(gap)
    store = interplay.assignment(editor, proposer, gap, kept, editor.variable(proposer, reader[0]))
    inner = Plant(
        gap.filled(*filter(None, [_call(editor, kept), reader[1], store])), editor.repertoire.forms
    )
    spot = inner.by_stamp[id(loop.node.span)]
    return Edit(spot.replaced([first[1], spot.node, _call(editor, kept)]), store)


def _loop_around(gap: Gap) -> Spot | None:
    bodies = [spot for spot in [*gap.neighbours[:1], gap.owner] if spot.owner]
    loops = [spot.owner for spot in bodies if spot.owner and is_repeated(spot, spot.owner)]
    return next((each for each in loops if each and each.is_item), None)


def _reader(editor: Editor, gap: Gap, variable: str | None) -> tuple[str, Node] | None:
    """Return the name and the declaration of a new routine that shows a variable, or a literal."""
    model, proposer = editor.experience.routine, editor.at(gap)
    if not (model and model.declaration.constructor in gap.slot.admits):
        return None
    shown = editor.variable(proposer, variable) if variable else None
    name = editor.new_name(editor.repertoire.variables[0])
    idiom = model.declaration if shown else model.declaration._replace(hole=None)
    filled = editor.grower.idioms.filled(
        idiom, shown and shown.value, editor.grower.drawer, {model.name: name}
    )
    return name, filled


def _call(editor: Editor, name: str) -> Node:
    model = editor.experience.routine
    assert model
    return editor.grower.idioms.filled(model.call, None, editor.grower.drawer, {model.name: name})


# An outer variable and an inner body. The later edits are aimed at the body.


def enclose(editor: Editor) -> Edit | None:
    """Declare a variable before a statement that holds a body."""
    bodies = [s for s in editor.live if s.is_called or (s.is_step and len(s.ancestry()) > 2)]
    if not (bodies and editor.repertoire.variables):
        return None
    body = editor.choices.weighted(bodies, [CALLED if each.is_called else 1 for each in bodies])
    items = [each for each in body.ancestry()[1:-1] if each.is_step]
    if not (items and (gap := step_before(editor.plant, editor.choices.pick(items)))):
        return None
    name = editor.new_name(editor.repertoire.variables[0])
    edit = editor.put(gap, editor.declaration(editor.at(gap), gap, name))
    return edit and edit._replace(focus=name, aim=(body.owner or body).node)


def read_inside(editor: Editor) -> Edit | None:
    """Print the variable in the body or, if that is an expression, make it a part of its value."""
    if not (editor.aimed and editor.focus):
        return None
    leaves = [s for s in editor.plant.inside(editor.aimed) if s.size == 1 and s.slot.has_atoms]
    if not (place := _gap_inside(editor) or (leaves[-1] if leaves else None)):
        return None
    if not (variable := editor.variable(proposer := editor.at(place), editor.focus)):
        return None
    if isinstance(place, Gap):
        return editor.put(place, proposer.printing(variable.value, place.slot.admits))
    return editor.put(place, variable.value)


def write_inside(editor: Editor) -> Edit | None:
    return _write(editor, _gap_inside(editor))


def write_after(editor: Editor) -> Edit | None:
    """Change the variable after the body has been declared, and mostly before it is called."""
    return _write(editor, editor.soon_after(editor.aimed) if editor.aimed else None)


def _write(editor: Editor, gap: Gap | None) -> Edit | None:
    return (
        editor.put(gap, interplay.change(editor, gap, editor.focus))
        if gap and editor.focus
        else None
    )


def _gap_inside(editor: Editor) -> Gap | None:
    aimed = editor.aimed
    gaps = [gap for gap in steps_for(editor.plant, ()) if aimed and aimed.holds(gap.owner)]
    gaps = [gap for gap in gaps if gap.slot.is_body]
    return editor.choices.pick(gaps) if gaps else None
