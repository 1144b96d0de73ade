"""The edits that make the parts of a plant depend on each other.

They are the tests that one would write by hand for scope, sharing and the order of evaluation, but
they are put in terms of what experience has shown, and of no language.
"""

from __future__ import annotations

from proofs.growth.building import Tagged
from proofs.growth.editor import Edit, Editor
from proofs.growth.features import passed_on
from proofs.growth.gaps import Gap, step_before
from proofs.growth.plant import Mention
from proofs.growth.proposals import Proposer
from proofs.growth.spots import Spot
from proofs.growth.stamps import changed, stamped
from proofs.growth.tags import ABRUPT, DONE, UNKNOWN, is_plain
from semantics.syntax.tree import Node

CHANGED_SHARE, ANY_TAG_SHARE = 0.6, 0.4
ASSIGNMENT = 5
"""How much likelier a store is to be chosen if it does not declare its name."""
IDENTITY = 5
"""How much likelier a value is to be chosen if it can be changed in place."""
LARGEST_REPEATED, LARGEST_ECHO = 20, 8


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
    """Assign a variable, store into it, or declare it anew."""
    gap = editor.gap()
    name = editor.some_name(gap.position) if gap and gap.slot.holds_steps else None
    return editor.put(gap, change(editor, gap, name)) if gap and name else None


def change(editor: Editor, gap: Gap, name: str) -> Node | None:
    """Return a statement that changes a variable, or the value that it has."""
    proposer, grower = editor.at(gap), editor.grower
    proposer.focus = None  # or it would mostly be given its own value
    variable = proposer.about(name, editor.repertoire.variables)
    changes = variable and editor.experience.changes.get(variable.tag)
    if variable and changes and editor.choices.chance(CHANGED_SHARE):
        new = grower.idioms.filled(editor.choices.pick(changes), variable.value, grower.drawer)
        return editor.fitted(proposer, Tagged(new, UNKNOWN), gap.slot.admits)
    return assignment(editor, proposer, gap, name)


def assignment(
    editor: Editor, proposer: Proposer, gap: Gap, name: str, value: Tagged | None = None
) -> Node | None:
    """Return a statement that stores into a variable and that mostly declares none."""
    if not (stores := [*editor.repertoire.stores, *editor.repertoire.targets]):
        return None
    trust, declaring, forms = (
        editor.experience.trust,
        editor.experience.declaring,
        editor.repertoire.forms,
    )
    weights = [
        trust(("writes", s.key))
        * forms[s.constructor].bulk ** -5
        * (1 if declaring.get(s.key) else ASSIGNMENT)
        for s in stores
    ]
    editor.keys.append(("writes", (slot := editor.choices.weighted(stores, weights)).key))
    return editor.store(proposer, gap, [slot], name, value)


def share(editor: Editor) -> Edit | None:
    """Give a variable's value a second name, and print it by that. Best is one with an identity."""
    stores = [each for each in editor.declarations if each.spot.form.is_store and each.spot.runs]
    if not (stores := [each for each in stores if each.spot.children]):
        return None
    weights = [1 if is_plain(each.spot.children[-1].value) else IDENTITY for each in stores]
    name, spot, slot, _ = editor.choices.weighted(stores, weights)
    if not (gap := editor.soon_after(spot)):
        return None
    proposer, repertoire, second = editor.at(gap), editor.repertoire, editor.new_name(slot)
    variable = proposer.about(name, repertoire.variables)
    if not (variable and (item := editor.declaration(proposer, gap, second, variable))):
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
    item = next((each for each in spot.ancestry() if each.is_step), None)
    if not (item and (gap := step_before(editor.plant, item))):
        return None
    proposer, name = editor.at(gap), editor.new_name(slot)
    use = editor.variable(proposer, name)
    first = editor.declaration(proposer, gap, name, Tagged(spot.node, spot.tag))
    if not (first and use):
        return None
    second = editor.recast(
        item.node, 0, others={id(spot.node): editor.repertoire.coerced(use.value, spot.slot.admits)}
    )
    return Edit(item.spliced(first, second), second, focus=name, aim=second)


# Names


def rename(editor: Editor) -> Edit | None:
    """Give a name another's spelling everywhere, so that the two clash."""
    names = {each.name: each.slot.names for each in editor.declarations}
    old, new, *_ = *editor.choices.sample(list(names), 2), "", ""
    if not new or names[old] != names[new]:
        return None
    return Edit(editor.repertoire.renamed(editor.plant.tree, {old: new}), focus=new)


def shadow(editor: Editor) -> Edit | None:
    """Declare a name of an inner scope outside it too, so that it shows if the two are mixed up."""
    inner = [(each, item) for each in editor.declarations if (item := _enclosing(each))]
    if not inner:
        return None
    mention, item = editor.choices.pick(inner)
    if not (gap := step_before(editor.plant, item)):
        return None
    edit = editor.put(gap, editor.declaration(editor.at(gap), gap, mention.name))
    return edit and edit._replace(focus=mention.name)


def _enclosing(mention: Mention) -> Spot | None:
    """Return the statement inside which a name is declared, or None at the top."""
    is_own = mention.slot.is_list or not mention.spot.form.is_routine
    has_scope = is_own and (mention.slot.is_list or mention.spot.form.has_body)
    items = [spot for spot in mention.spot.ancestry() if spot.owner and spot.is_step]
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


# Doing things twice


def repeat(editor: Editor) -> Edit | None:
    """Copy a statement to a later place, where it may meet other values."""
    items = [s for s in editor.live if s.is_step and s.size <= LARGEST_REPEATED]
    spot = editor.spot("repeat", items)
    if not (spot and (gap := editor.gap([spot.form.name], spot.number + spot.size))):
        return None
    return editor.put(gap, editor.recast(spot.node))


def clone(editor: Editor) -> Edit | None:
    """Give a variable a twin that does the same with other literals, in turns with it.

    It shows if two instances, or two closures of one function, share what they should not.
    """
    stores = [m for m in editor.declarations if m.spot.form.is_store and m.spot.is_item]
    if not (stores := [each for each in stores if each.spot.is_live and each.spot.size > 2]):
        return None
    name, spot, slot, _ = editor.choices.pick(stores)
    assert spot.owner
    names, nodes = {name: editor.new_name(slot)}, list[Node]()
    users = [each.spot for each in editor.plant.mentions if each.name == name]
    for item in [each for each in spot.owner.children if each.slot is spot.slot]:
        nodes.append(item.node)
        if item.size <= LARGEST_REPEATED and any(map(item.holds, users)):
            nodes.append(editor.recast(item.node, 1, names))
    tree = spot.owner.replaced(changed(spot.owner.node, spot.slot.field, tuple(nodes)))
    return Edit(tree, focus=name)


# The order of evaluation


def echo(editor: Editor) -> Edit | None:
    """Put each operand of a node into a phrase that prints and passes it on."""
    echoes = [(s, hole) for s in editor.live if s.size <= LARGEST_ECHO and (hole := passed_on(s))]
    if not echoes:
        return None
    model, hole = editor.choices.pick(echoes)
    tags = None if editor.choices.chance(ANY_TAG_SHARE) else [hole.tag]
    spots = [s for s in editor.live if len(_operands(s, tags)) > 1 and not model.holds(s)]
    later = [spot for spot in spots if spot.number + spot.size > model.number]
    if not (spot := editor.spot("echo", later or spots)):
        return None
    others = {
        id(each.node): editor.recast(model.node, 1, others={id(hole.node): each.node})
        for each in _operands(spot, tags)
    }
    return editor.put(spot, editor.recast(spot.node, 0, others=others))


def trap(editor: Editor) -> Edit | None:
    """Make an operand that is skipped one that would fault, so that it shows if it is evaluated."""
    spots = [s for s in editor.plant.spots if s.owner and s.owner.is_live and not s.is_live]
    spots = [s for s in spots if s.slot.has_atoms and s.slot.key in editor.experience.skipped]
    if not (spots and editor.experience.traps):
        return None
    spot, pick, idioms = editor.choices.pick(spots), editor.choices.pick, editor.grower.idioms
    phrase = editor.recast(idioms.unpacked(pick(editor.experience.traps).packed), 0)
    wanted = spot.owner.children[0].tag if spot.owner else None
    known = [each[0] for alike in editor.experience.operations.values() for each in alike.values()]
    known = [
        each for each in known if each.gives == wanted and type(phrase).__name__ in each.admits
    ]
    if known and not editor.choices.chance(ANY_TAG_SHARE):
        phrase = idioms.filled(pick(known), phrase, editor.grower.drawer)
    return Edit(spot.replaced(phrase)) if type(phrase).__name__ in spot.slot.admits else None


def _operands(spot: Spot, tags: list[str | None] | None) -> list[Spot]:
    parts = [part for each in spot.children for part in (each.children if each.is_pair else [each])]
    parts = [s for s in parts if s.slot.has_atoms and s.tag and not s.slot.holds_steps]
    return [s for s in parts if not s.is_callee and (tags is None or s.tag in tags)]
