"""The edits that are tried in turn on each new find, since chance would take long to try them all.

A new class of value goes into every slot. A new kind of declaration has its name used by every node
that has names. A new kind of body gets every constructor, and so does a run that nearly worked.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Hashable, Iterator
from typing import Any, NamedTuple

from proofs.growth import closures, edits, interplay, showing
from proofs.growth.building import Tagged
from proofs.growth.editor import Edit, Editor
from proofs.growth.features import shade
from proofs.growth.forms import Form, Slot
from proofs.growth.gaps import gaps_of, steps_after
from proofs.growth.proposals import Proposer
from proofs.growth.spots import Spot
from proofs.growth.stamps import changed, stamped
from proofs.growth.tags import is_plain

IN_PLACE_SHARE, NEAREST_SHARE = 0.25, 0.7
BESIDE_SHARE, DRAWS = 0.7, 6
PAIRINGS, WRITES, ARITIES = 25, 4, (1, 2, 2, 3)
CALL_RETRIES = 10
"""A built-in function may take many tries, since nothing says which arguments it needs."""


class Experiment(NamedTuple):
    edit: Callable[[Editor], Edit | None]
    key: Hashable = None
    """The decision that it tries, as experience knows it."""
    constructor: str = ""
    """The node that it tries. If that has worked so, and seldom fails, it is not tried again."""
    retries: int = 2


def with_value(editor: Editor) -> Iterator[Experiment]:
    if not (spot := editor.aimed):
        return
    is_word = any(
        m.spot is spot and m.name in editor.repertoire.words for m in editor.plant.mentions
    )
    tag = getattr(spot.node, spot.form.named[0].field) if is_word else shade(spot)
    if spot.form.named and not (spot.children or is_word or is_plain(spot.value)):
        yield Experiment(interplay.share)
    for slot in editor.repertoire.holders(spot.form.name):
        form = editor.repertoire.forms[slot.constructor]
        if is_word and (form.lists and not slot.is_list and not form.lists[-1].holds_steps):
            yield Experiment(functools.partial(hold, slot, tag), retries=CALL_RETRIES)
            for count, literal in itertools.product(
                ARITIES, editor.repertoire.literals(form.lists[-1])
            ):
                yield Experiment(functools.partial(_call, slot, literal, count), retries=0)
        elif not is_word:
            yield Experiment(functools.partial(hold, slot, tag), (slot.key, tag), form.name)
        if slot is form.nested[0] and len(form.operands) > 1 and not (form.choices or is_word):
            yield Experiment(
                functools.partial(_operate, form, None, None), (slot.key, tag), retries=1
            )
        operators = [(s, value) for s in form.choices for value in s.constants]
        for choice, value in operators if len(operators) > 1 and slot is form.nested[0] else ():
            edit = functools.partial(_operate, form, choice, value)
            yield from [] if is_word else [Experiment(edit, (slot.key, tag, value), retries=0)] * 2


def with_call(editor: Editor) -> Iterator[Experiment]:
    """Let a body that is called use a parameter, and show when it runs."""
    yield from [Experiment(_use_parameter, retries=1), Experiment(interplay.reuse, retries=1)]
    yield from [Experiment(showing.instrument), Experiment(closures.nest)]
    # The rules may call a routine by a special name, and nothing says with which arguments.
    if editor.aimed and editor.aimed.owner and _takes_nothing(editor.aimed.owner):
        for word in [w for w in editor.repertoire.words if w not in editor.experience.words]:
            edit = functools.partial(edits.christen, word=word)
            yield Experiment(edit, ("christen", word), retries=0)


def _takes_nothing(routine: Spot) -> bool:
    heads = [getattr(routine.node, s.field) for s in routine.form.lists if not s.holds_steps]
    is_declaration = routine.is_item and routine.form.is_routine and bool(routine.form.named)
    return is_declaration and not any(heads)


def with_declaration(editor: Editor) -> Iterator[Experiment]:
    yield from [Experiment(wake, retries=5)] if closures.idle_routines(editor) else []
    for slot in editor.repertoire.named if editor.aimed else ():
        form = editor.repertoire.forms[slot.constructor]
        if editor.aimed and not (form.is_passive and form.nested):
            key, constructor = (
                (slot.key, editor.aimed.form.named[0].key),
                form.name * bool(form.nested),
            )
            yield Experiment(functools.partial(_use, slot), key, constructor)


def with_body(editor: Editor) -> Iterator[Experiment]:
    for form in editor.repertoire.weighty if editor.aimed else ():
        is_picky = editor.experience.rate((form.name,)) <= 0.5
        if editor.aimed and is_picky and (form.name in editor.aimed.slot.admits or not form.nested):
            yield Experiment(functools.partial(add, form), retries=1 + 4 * bool(form.named))
    yield Experiment(_derive, retries=0)
    yield from [Experiment(edits.insert, retries=0), Experiment(interplay.write, retries=0)] * 3


def with_rule(editor: Editor) -> Iterator[Experiment]:
    """A static rule may be in a body that is idle, and a sibling may need a name like `init`."""
    if not editor.aimed and closures.idle_routines(editor):
        yield Experiment(wake, retries=5)
    for word in editor.repertoire.words_beside(editor.aimed.rule if editor.aimed else None):
        yield Experiment(functools.partial(edits.christen, word=word), retries=4)


def with_start(editor: Editor) -> Iterator[Experiment]:
    """Try each quoted name as a variable, since built-in functions are found no other way."""
    yield from [Experiment(_pair, retries=PAIRINGS)] * 4 if editor.has_only_result else []
    for word, terminal in editor.repertoire.words.items():
        for slot in editor.repertoire.named:
            form = editor.repertoire.forms[slot.constructor]
            is_open = word not in editor.experience.words and slot.names == terminal
            if is_open and (form.is_call or not form.nested):
                yield Experiment(
                    functools.partial(_quote, word, slot), retries=1 + 2 * form.is_call
                )


def with_flow(editor: Editor) -> Iterator[Experiment]:
    """Write to a variable that is captured or shared, at each gap, and then print all there are."""
    spot, plant = editor.aimed, editor.plant
    is_far = spot and any(each.is_called for each in spot.ancestry())
    for body in [each for each in spot.ancestry() if each.caller][:1] if spot else ():
        for argument in body.caller.children[-1:] if body.caller else ():
            for form in editor.repertoire.literals(argument.slot) * bool(argument.path):
                yield Experiment(functools.partial(_pass, form), retries=0)
    if spot and spot.form.named and (is_far or not (is_plain(spot.value) or spot.form.nested)):
        gaps = [gap for gap in gaps_of(plant) if gap.is_reached and gap.slot.holds_steps]
        yield from [Experiment(_write, retries=0)] * min(len(gaps), WRITES)
        yield Experiment(showing.dump_at_end, retries=0)


def _pass(literal: Form, editor: Editor) -> Edit | None:
    """Make a literal the last argument of the call that runs the spot aimed at."""
    calls = [each.caller for each in editor.aimed.ancestry() if each.caller] if editor.aimed else []
    arguments = [
        s for call in calls[:1] for s in call.children[-1:] if literal.name in s.slot.admits
    ]
    return next((editor.put(s, editor.at(s).built(literal, 0).value) for s in arguments), None)


def _use_parameter(editor: Editor) -> Edit | None:
    if not (editor.aimed and (routine := editor.aimed.owner)):
        return None
    heads = [
        m for m in editor.plant.mentions if routine.number <= m.spot.number < editor.aimed.number
    ]
    names = [
        each.name
        for each in heads
        if each.slot.is_list or (each.spot.is_item and each.spot.owner is routine)
    ]
    editor.aimed, editor.focus = routine, names[-1] if names else None
    return closures.read_inside(editor)


def _write(editor: Editor) -> Edit | None:
    editor.aim = 1
    return interplay.write(editor)


PLANS = {
    "scope": with_flow,
    "alias": with_flow,
    "start": with_start,
    "call": with_call,
    "rule": with_rule,
    "body": with_body,
    "value": with_value,
    "declaration": with_declaration,
}
"""What is tried on a new feature of each family."""


def hold(slot: Slot, tag: Any, editor: Editor) -> Edit | None:
    phrase = Tagged(stamped(editor.aimed and editor.aimed.node), tag)
    return _beside(editor, lambda proposer: proposer.wrapped(phrase, [slot]), may_replace=True)


def _call(callee: Slot, literal: Form, count: int, editor: Editor) -> Edit | None:
    """Call the built-in function that is aimed at with some literals of one kind."""
    form = editor.repertoire.forms[callee.constructor]

    def made(proposer: Proposer) -> Tagged:
        arguments = tuple([proposer.built(literal, 0).value for _ in range(count)])
        function = Tagged(stamped(editor.aimed and editor.aimed.node), None)
        return proposer.built(form, 0, {callee: function, form.lists[-1]: Tagged(arguments, None)})

    return _beside(editor, made)


def _operate(form: Form, choice: Slot | None, operator: Any, editor: Editor) -> Edit | None:
    """Give an operator one operand, or all, like the phrase that is aimed at."""
    assert editor.aimed
    recast = functools.partial(editor.grower.idioms.recast, editor.aimed.node, editor.grower.drawer)
    slots = [slot for slot in form.nested if editor.aimed.form.name in slot.admits]
    slots = slots if not choice or editor.choices.chance(0.5) else editor.choices.sample(slots, 1)
    given = {slot: Tagged(recast(), editor.aimed.tag) for slot in slots}
    given |= {choice: Tagged(operator, operator)} if choice else {}
    keys = [(form.nested[0].key, shade(editor.aimed), operator)]
    return _beside(editor, lambda proposer: proposer.built(form, 0, given, keys), may_replace=True)


def _use(slot: Slot, editor: Editor) -> Edit | None:
    name = editor.choices.pick([m.name for m in editor.plant.mentions if m.spot is editor.aimed])
    return _beside(editor, lambda proposer: proposer.about(name, [slot]))


def add(form: Form, editor: Editor) -> Edit | None:
    return _beside(editor, lambda proposer: proposer.built(form, 0), may_replace=True)


def _derive(editor: Editor) -> Edit | None:
    """Let a declaration around a body name a twin of itself where it may, as a class its parent."""
    for spot in editor.aimed.ancestry() if editor.aimed else ():
        absent = [slot for slot in spot.form.named[1:] if getattr(spot.node, slot.field) is None]
        if absent and spot.is_item:
            own = spot.form.named[0]
            name = editor.new_name(own)
            twin = changed(stamped(spot.node), own.field, name)
            return Edit(spot.replaced([twin, changed(spot.node, absent[0].field, name)]))
    return None


def _pair(editor: Editor) -> Edit | None:
    """Look for a node that puts two results into one."""
    if not (tails := editor.tails):
        return None
    return editor.adjoined(
        tails[0], editor.at(tails[0]), Tagged(editor.recast(tails[0].node), tails[0].tag)
    )


def _quote(word: str, slot: Slot, editor: Editor) -> Edit | None:
    editor.aimed = editor.plant.spots[-1]
    return _beside(editor, lambda proposer: proposer.quoting(word, slot), may_replace=True)


def _beside(
    editor: Editor, make: Callable[[Proposer], Tagged | None], may_replace: bool = False
) -> Edit | None:
    """Put a phrase in an item after the spot that is aimed at, or else in the place of a spot."""
    if not (aimed := editor.aimed):
        return None
    choices, gaps = editor.choices, steps_after(editor.plant, aimed)
    if gaps and not (may_replace and aimed.owner and choices.chance(IN_PLACE_SHARE)):
        proposer = editor.at(
            gap := gaps[0] if choices.chance(NEAREST_SHARE) else choices.pick(gaps)
        )
        return editor.put(gap, editor.as_item(proposer, make(proposer), gap.slot.admits))
    later = [spot for spot in editor.live if spot.number > aimed.number and spot.tag]
    if not (spot := aimed if may_replace else choices.pick(later or [None])):
        return None
    proposer = editor.at(spot)
    return editor.put(
        spot, editor.fitted(proposer, make(proposer), editor.repertoire.in_place_of(spot))
    )


def by_rule(editor: Editor, rule: str, constructors: list[str], spots: list[Spot]) -> Edit | None:
    """Run a static rule backwards at a spot, and put the phrase in its place or beside it."""
    if not editor.repertoire.is_static(rule):
        return None
    spots = [s for s in spots if s.slot.admitted.intersection(constructors)]
    if not (spot := editor.choices.pick(spots or [None])):
        return None
    draws = (editor.backwards(spot, editor.choices.chance(0.5), rule) for _ in range(DRAWS))
    if not (new := next(filter(None, draws), None)):
        return None
    is_beside = spot.is_item and editor.choices.chance(BESIDE_SHARE)
    # A routine's body may have to pass the static rules before anything can call it.
    return editor.edit(spot.replaced([new, spot.node] if is_beside else new), spot.is_live and new)


def wake(editor: Editor) -> Edit | None:
    """Call a routine that has not run. Static rules, if there are any, may find its arguments."""
    repertoire, choices = editor.repertoire, editor.choices
    calls = [slot.constructor for slot in repertoire.callees]
    rules, idle = (
        list(filter(repertoire.is_static, repertoire.rules_about(calls))),
        closures.idle_routines(editor),
    )
    if not (rules and idle and choices.chance(0.5)):
        return closures.invoke(editor)
    editor.focus, rule = choices.pick(idle).name, choices.pick(rules)
    return by_rule(editor, rule, repertoire.subjects[rule][1], editor.live)
