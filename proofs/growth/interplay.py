"""The edits that make the parts of a plant depend on each other.

They are the tests that one would write by hand for scope, sharing and the order of evaluation, but
they are put in terms of what experience has shown, and of no language.
"""

from __future__ import annotations

from proofs.growth.editor import Edit, Editor
from proofs.growth.features import passed_on
from proofs.growth.gaps import Gap, step_before, steps_after, steps_for
from proofs.growth.plant import Mention, Spot, changed, stamped
from proofs.growth.proposals import Proposer, Tagged
from proofs.growth.tags import ABRUPT, DONE, UNKNOWN, is_plain
from semantics.syntax.tree import Node

CHANGED_SHARE, ASSIGNED_SHARE, ANY_TAG_SHARE, NEAREST_SHARE = 0.6, 0.8, 0.4, 0.65
IDENTITY, UNCALLED, CALLED = 5, 3, 4
"""How much likelier a value is if it has an identity, a routine if it is idle, a body if called."""
LARGEST_REPEATED, LARGEST_ECHO, SELDOM = 20, 8, 0.1


# Values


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


def write(editor: Editor) -> Edit | None:
    """Do to a variable what is known to change one: assign it, store into it, or declare it anew."""
    gap = editor.gap()
    name = editor.some_name(gap.position) if gap and gap.slot.holds_steps else None
    return _write(editor, gap, name)


def _write(editor: Editor, gap: Gap | None, name: str | None) -> Edit | None:
    if not (gap and name):
        return None
    proposer, grower, stores = editor.at(gap), editor.grower, editor.repertoire.stores
    proposer.focus = None  # or it would mostly be given its own value
    variable = proposer.about(name, editor.repertoire.variables)
    changes = variable and editor.experience.changes.get(variable.tag)
    if variable and changes and editor.choices.chance(CHANGED_SHARE):
        new = grower.idioms.filled(editor.choices.pick(changes), variable.value, grower.drawer)
        phrase: Tagged | None = Tagged(new, UNKNOWN)
    else:
        assignments = [each for each in stores if not editor.experience.declaring.get(each.key)]
        is_assigned = assignments and editor.choices.chance(ASSIGNED_SHARE)
        phrase = proposer.about(name, assignments if is_assigned else stores)
    return editor.put(gap, editor.fitted(proposer, phrase, gap.slot.admits))


def share(editor: Editor) -> Edit | None:
    """Give a variable's value a second name, and print it by that. Best is one with an identity."""
    stores = [each for each in _declarations(editor) if each.spot.form.is_store and each.spot.runs]
    if not (stores := [each for each in stores if each.spot.children]):
        return None
    weights = [1 if is_plain(each.spot.children[-1].value) else IDENTITY for each in stores]
    name, spot, slot, _ = editor.choices.weighted(stores, weights)
    if not (gap := _soon_after(editor, spot)):
        return None
    proposer, repertoire, second = editor.at(gap), editor.repertoire, editor.new_name(slot)
    variable = proposer.about(name, repertoire.variables)
    if not (variable and (item := _declaration(editor, proposer, gap, second, variable))):
        return None
    use = repertoire.renamed(stamped(variable.value), {name: second})
    edit = editor.put_all(gap, [item, proposer.printing(use, gap.slot.admits)])
    return edit and edit._replace(focus=editor.choices.pick([name, second]))


def extract(editor: Editor) -> Edit | None:
    """Keep an operand in a variable, so that it shows what its statement does to it."""
    spots = [s for s in editor.live if s.slot.has_atoms and s.tag not in (None, DONE, ABRUPT)]
    spots = [s for s in spots if s.children and not (s.slot.holds_steps or s.prints_itself)]
    spots = [s for s in spots if not (s.owner and s.owner.form.is_store)]
    if not (spots and editor.repertoire.variables):
        return None
    weights = [1 if is_plain(each.value) else IDENTITY for each in spots]
    spot, slot = editor.choices.weighted(spots, weights), editor.repertoire.variables[0]
    item = next((each for each in spot.ancestry() if each.slot.is_body and each.is_item), None)
    if not (item and (gap := step_before(editor.plant, item))):
        return None
    proposer, name = editor.at(gap), editor.new_name(slot)
    use = proposer.built(editor.repertoire.forms[slot.constructor], 0, {slot: Tagged(name, None)})
    if not (first := _declaration(editor, proposer, gap, name, Tagged(spot.node, spot.tag))):
        return None
    second = editor.grower.idioms.recast(
        item.node, editor.grower.drawer, 0, others={id(spot.node): use.value}
    )
    return Edit(item.replaced([first, second]), second, focus=name)


def _soon_after(editor: Editor, spot: Spot) -> Gap | None:
    gaps = [gap for gap in steps_after(editor.plant, spot) if not spot.holds(gap.owner)]
    if not gaps:
        return None
    return gaps[0] if editor.choices.chance(NEAREST_SHARE) else editor.choices.pick(gaps)


def _declaration(
    editor: Editor, proposer: Proposer, gap: Gap, name: str, value: Tagged | None = None
) -> Node | None:
    """Return an item that declares a variable, and perhaps with a given value."""
    forms, declaring = editor.repertoire.forms, editor.experience.declaring
    if not (slots := [slot for slot in editor.repertoire.stores if declaring.get(slot.key)]):
        return None
    weights = [forms[slot.constructor].bulk ** -5 for slot in slots]
    form = forms[(slot := editor.choices.weighted(slots, weights)).constructor]
    given = {slot: Tagged(name, None)} | ({form.operands[0]: value} if value else {})
    item: Node | None = editor.fitted(proposer, proposer.built(form, 0, given), gap.slot.admits)
    return item


# Names


def rename(editor: Editor) -> Edit | None:
    """Give a name another's spelling everywhere, so that the two clash."""
    names = {each.name: each.slot.names for each in _declarations(editor)}
    old, new, *_ = *editor.choices.sample(list(names), 2), "", ""
    if not new or names[old] != names[new]:
        return None
    return Edit(editor.repertoire.renamed(editor.plant.tree, {old: new}), focus=new)


def shadow(editor: Editor) -> Edit | None:
    """Declare a name of an inner scope outside it too, so that it shows if the two are mixed up."""
    inner = [(each, item) for each in _declarations(editor) if (item := _enclosing(each))]
    if not inner:
        return None
    mention, item = editor.choices.pick(inner)
    if not (gap := step_before(editor.plant, item)):
        return None
    edit = editor.put(gap, _declaration(editor, editor.at(gap), gap, mention.name))
    return edit and edit._replace(focus=mention.name)


def _enclosing(mention: Mention) -> Spot | None:
    """Return the statement inside which a name is declared, or None at the top."""
    is_own = mention.slot.is_list or not mention.spot.form.is_routine
    has_scope = is_own and (mention.slot.is_list or mention.spot.form.has_body)
    items = [spot for spot in mention.spot.ancestry() if spot.slot.holds_steps and spot.owner]
    return next((spot for spot in items if has_scope or spot is not mention.spot), None)


def mention(editor: Editor) -> Edit | None:
    """Put the name in focus in the place of a leaf, and mostly of one near a mention of it."""
    spots = [each.spot for each in editor.plant.mentions if each.name == editor.focus]
    leaves = [s for s in editor.live if s.size == 1 and s.slot.has_atoms and s not in spots]
    leaves = [
        leaf
        for leaf in leaves
        if not leaf.is_callee and spots and leaf.number > spots[0].number + 1
    ]
    if not (leaves and editor.focus):
        return None
    distances = [min(abs(leaf.number - spot.number) for spot in spots[-2:]) for leaf in leaves]
    leaf = editor.choices.weighted(leaves, [1 / each for each in distances])
    variable = editor.at(leaf).about(editor.focus, editor.repertoire.variables)
    return editor.put(leaf, variable and variable.value)


def _declarations(editor: Editor) -> list[Mention]:
    """Return the first mention of each name that the plant has chosen."""
    first = {each.name: each for each in reversed(editor.plant.mentions)}
    return [each for name, each in first.items() if name not in editor.repertoire.words]


# An outer variable and an inner body. The later edits are aimed at the body.


def enclose(editor: Editor) -> Edit | None:
    """Declare a variable before the statement that holds a body."""
    bodies = [
        s for s in editor.live if s.is_called or (s.slot.is_body and s.owner and s.owner.owner)
    ]
    if not (bodies and editor.repertoire.variables):
        return None
    body = editor.choices.weighted(bodies, [CALLED if each.is_called else 1 for each in bodies])
    items = [each for each in body.ancestry()[1:-1] if each.slot.holds_steps]
    if not (items and (gap := step_before(editor.plant, editor.choices.pick(items)))):
        return None
    name = editor.new_name(editor.repertoire.variables[0])
    edit = editor.put(gap, _declaration(editor, editor.at(gap), gap, name))
    return edit and edit._replace(focus=name, aim=(body.owner or body).node)


def read_inside(editor: Editor) -> Edit | None:
    """Print the variable in the body or, if that is an expression, make it a part of its value."""
    if not (editor.aimed and editor.focus):
        return None
    leaves = [s for s in editor.plant.inside(editor.aimed) if s.size == 1 and s.slot.has_atoms]
    if not (place := _gap_inside(editor) or (leaves[-1] if leaves else None)):
        return None
    proposer = editor.at(place)
    if not (variable := proposer.about(editor.focus, editor.repertoire.variables)):
        return None
    is_gap = isinstance(place, Gap)
    return editor.put(
        place, proposer.printing(variable.value, place.slot.admits) if is_gap else variable.value
    )


def write_inside(editor: Editor) -> Edit | None:
    return _write(editor, _gap_inside(editor), editor.focus)


def write_after(editor: Editor) -> Edit | None:
    """Change the variable after the body has been declared, and mostly before it is called."""
    gap = _soon_after(editor, editor.aimed) if editor.aimed else None
    return _write(editor, gap, editor.focus)


def _gap_inside(editor: Editor) -> Gap | None:
    aimed = editor.aimed
    gaps = [gap for gap in steps_for(editor.plant, ()) if aimed and aimed.holds(gap.owner)]
    gaps = [gap for gap in gaps if gap.slot.is_body]
    return editor.choices.pick(gaps) if gaps else None


# Doing things twice


def repeat(editor: Editor) -> Edit | None:
    """Copy a statement to a later place, where it may meet other values."""
    items = [s for s in editor.live if s.slot.holds_steps and s.size <= LARGEST_REPEATED]
    spot = editor.spot("repeat", items)
    if not (spot and (gap := editor.gap([spot.form.name], spot.number + spot.size))):
        return None
    return editor.put(gap, editor.grower.idioms.recast(spot.node, editor.grower.drawer))


def clone(editor: Editor) -> Edit | None:
    """Give a variable a twin that does the same with other literals, in turns with it.

    It shows if two instances, or two closures of one function, share what they should not.
    """
    stores = [m for m in _declarations(editor) if m.spot.form.is_store and m.spot.is_item]
    if not (stores := [each for each in stores if each.spot.is_live and each.spot.size > 2]):
        return None
    name, spot, slot, _ = editor.choices.pick(stores)
    assert spot.owner
    names, grower, nodes = {name: editor.new_name(slot)}, editor.grower, list[Node]()
    users = [each.spot for each in editor.plant.mentions if each.name == name]
    for item in [each for each in spot.owner.children if each.slot is spot.slot]:
        nodes.append(item.node)
        if item.size <= LARGEST_REPEATED and any(map(item.holds, users)):
            nodes.append(grower.idioms.recast(item.node, grower.drawer, 1, names))
    tree = spot.owner.replaced(changed(spot.owner.node, spot.slot.field, tuple(nodes)))
    return Edit(tree, focus=name)


# Calls


def invoke(editor: Editor) -> Edit | None:
    """Call something that is declared with a body, or that is given a function."""
    plant, repertoire, choices = editor.plant, editor.repertoire, editor.choices
    routines = [m for m in _declarations(editor) if not m.slot.is_list and _has_routine(m.spot)]
    if not (routines and repertoire.callees):
        return None
    weights = [1 if plant.inside(each.spot)[-1].is_live else UNCALLED for each in routines]
    name, spot, _, _ = choices.weighted(routines, weights)
    if not (gap := _soon_after(editor, spot)):
        return None
    proposer = editor.at(gap)
    trusts = [editor.experience.trust(("invoke", each.key)) for each in repertoire.callees]
    editor.keys.append(("invoke", (slot := choices.weighted(repertoire.callees, trusts)).key))
    call = proposer.about(name, [slot] if slot.names else repertoire.variables)
    call = call if slot.names or not call else proposer.wrapped(call, [slot])
    return editor.put(gap, editor.as_item(proposer, call, gap.slot.admits))


def _has_routine(spot: Spot) -> bool:
    return any(each.form.is_routine for each in [spot, *spot.children[-1:]])


def nest(editor: Editor) -> Edit | None:
    """Let a routine be made, and returned, by a new one like it. So it outlives its scope."""
    plant, recast, drawer = editor.plant, editor.grower.idioms.recast, editor.grower.drawer
    routines = [m for m in _declarations(editor) if m.spot.is_item and _has_routine(m.spot)]
    options = [(m, s) for m in routines for s in plant.inside(m.spot) if s.caller and s.owner]
    options = [
        (m, s) for m, s in options if s.caller and s.caller.form.is_call and not m.slot.is_list
    ]
    if not options:
        return None
    (name, item, slot, _), body = editor.choices.pick(options[:1] + options)
    if not (body.caller and body.owner and (gap := step_before(plant, item))):
        return None
    proposer, names = editor.at(gap), {name: editor.new_name(slot)}
    if not (inner := _returning(editor, proposer, names, item, body)):
        return None
    maker = recast(item.node, drawer, 0, names, {id(inner[0].node): inner[1]})
    call = Tagged(recast(body.caller.node, drawer, 0.5, names), UNKNOWN)
    second = _declaration(editor, proposer, gap, name, call)
    return Edit(item.replaced([maker, second]), second, focus=name) if second else None


def _returning(
    editor: Editor, proposer: Proposer, names: dict[str, str], item: Spot, body: Spot
) -> tuple[Spot, Node] | None:
    """Return a part of a routine, and what must replace it for the routine to give itself."""
    [name] = names
    block = (
        body if body.form.lists and len(body.form.slots) == 1 and not body.is_item else body.owner
    )
    steps = [slot for slot in block.form.lists if slot.is_body] if block else []
    if not (block and steps):
        return (body, stamped(body.owner.node)) if body.owner else None
    if not (result := proposer.about(name, editor.repertoire.variables)):
        return None
    holders = editor.repertoire.holders(type(result.value).__name__)
    slots = [s for s in holders if s.constructor in steps[0].admits and not s.is_list]
    slots = [s for s in slots if len(editor.repertoire.forms[s.constructor].slots) == 1]
    if slots and type(result.value).__name__ not in steps[0].admits:
        jumps = [1 - editor.experience.rate(("passes", s.constructor)) + SELDOM for s in slots]
        result = proposer.wrapped(result, [editor.choices.weighted(slots, jumps)]) or result
    shell = editor.grower.idioms.recast(block.node, editor.grower.drawer, 0, names)
    return block, changed(shell, steps[0].field, (item.node, result.value))


def echo(editor: Editor) -> Edit | None:
    """Put each operand of a node into a phrase that prints and passes it on, so that order shows."""
    echoes = [(s, hole) for s in editor.live if s.size <= LARGEST_ECHO and (hole := passed_on(s))]
    if not echoes:
        return None
    model, hole = editor.choices.pick(echoes)
    tags = None if editor.choices.chance(ANY_TAG_SHARE) else [hole.tag]
    spots = [s for s in editor.live if len(_operands(s, tags)) > 1 and not model.holds(s)]
    later = [spot for spot in spots if spot.number + spot.size > model.number]
    if not (spot := editor.spot("echo", later or spots)):
        return None
    recast, drawer = editor.grower.idioms.recast, editor.grower.drawer
    others = {
        id(each.node): recast(model.node, drawer, 1, others={id(hole.node): each.node})
        for each in _operands(spot, tags)
    }
    return editor.put(spot, recast(spot.node, drawer, 0, others=others))


def _operands(spot: Spot, tags: list[str | None] | None) -> list[Spot]:
    parts = [part for each in spot.children for part in (each.children if each.is_pair else [each])]
    parts = [s for s in parts if s.slot.has_atoms and s.tag and not s.slot.holds_steps]
    return [s for s in parts if not s.is_callee and (tags is None or s.tag in tags)]
