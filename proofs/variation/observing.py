"""Edits that add steps, to give a phrase other values and to show in the output what it does."""

from __future__ import annotations

from proofs.variation.anatomy import Anatomy, Change, Place
from proofs.variation.editor import LARGEST_COPY, Editor, NoPlace
from proofs.variation.edits import exchange, hoist, regroup, reshape
from proofs.variation.values import rare_value, rename, renumber, with_another_number
from semantics.syntax.tree import Node, size


def trace(e: Editor) -> list[Change]:
    """Print, a step or two later, a phrase that a step has used."""
    step = e.step()
    later = e.choices.pick(e.anatomy.neighbours(step)[step.path[0] :][:3])
    if not (traces := _traces(e, step, later)):
        raise NoPlace
    return [(later, [*traces, later.node] if e.choices.chance(0.25) else [later.node, *traces])]


def repeat_otherwise(e: Editor) -> list[Change]:
    """Follow a step by one like it with another name, which may be another route to one place."""
    step = e.step()
    if step.size > LARGEST_COPY or not (names := e.names_in(step)):
        raise NoPlace
    _, field, name = names[0] if e.choices.chance(0.6) else e.choices.pick(names)
    other = e.renamed(step.node, {name: e.name_near(step, field, name)})
    return [(step, [step.node, other, *_traces(e, step, step)])]


def twin(e: Editor) -> list[Change]:
    """Follow a step by a copy with one small difference, which a cache or a pool may overlook."""
    around = [place for place in e.focused(bool).ancestry() if place.is_item and place.size < 40]
    if not around:
        raise NoPlace
    step = around[-1] if e.choices.chance(0.6) else e.choices.pick(around)
    copy = Anatomy(step.node)
    edit = e.choices.pick((renumber, rename, exchange, regroup, regroup, reshape, hoist))
    changes = edit(Editor(e.survey, copy, e.choices, e.choices.below(len(copy.places))))
    return [(step, [step.node, *_traces(e, step, step)[:1], copy.changed(changes)])]


def sweep(e: Editor) -> list[Change]:
    """Run a step several times, with rare values in the variables and literals that it reads.

    An optimisation that is wrong for a few values is hard to reach and then hard to show, so a
    program that has reached one should try many values at once.
    """
    phrase = e.focused(lambda place: 1 < place.size < LARGEST_COPY)
    step = e.statement_around(phrase)
    names = [name for _, _, name in e.names_in(phrase) if name in e.variables]
    own = _tracing(e, phrase.node)
    if own and e.survey.fits(own, step) and (step.size > 20 or e.choices.chance(0.5)):
        steps = [own]
    elif step.size < 2 * LARGEST_COPY:
        steps = [step.node, *_traces(e, step, step)[:1]]
    else:
        raise NoPlace
    rounds: list[Node] = []
    for _ in range(e.choices.between(1, min(10, 120 // size(steps[0]) + 1))):
        if names and (value := rare_value(e, phrase)):
            rounds.append(e.survey.setting(e.choices.pick(names), value))
        if not names or e.choices.chance(0.4):
            steps = [with_another_number(e, steps[0], phrase), *steps[1:]]
        rounds += steps
    return [(step, [step.node, *rounds] if e.choices.chance(0.7) else [*rounds, step.node])]


def thread(e: Editor) -> list[Change]:
    """Declare a variable, and set it and print it at a few steps that lie anywhere nearby.

    Other variables are used so often that they are never dead, and seldom known to be constant.
    """
    declaration, first, name = e.declared_variable()
    new = f"t{e.choices.between(100, 999)}"
    reading = next(filter(None, (_tracing(e, place.node) for place in e.uses(name))), None)
    if not reading or not declaration.owner:
        raise NoPlace
    added = {first: [_constant_setting(e, new)]}
    for step in (e.renamed(reading, {name: new}), *[None] * e.choices.pick((1, 1, 2))):
        place = e.statement_around(e.near(bool, e.anatomy.places[e.focus], spread=60))
        added.setdefault(place, []).append(step or _constant_setting(e, new))
    changes: list[Change] = [(place, [*steps, place.node]) for place, steps in added.items()]
    return [(declaration, [declaration.node, e.renamed(declaration.node, {name: new})]), *changes]


def _constant_setting(e: Editor, name: str) -> Node:
    if not (value := e.survey.constant(e.choices.below(100))):
        raise NoPlace
    return e.survey.setting(name, value)


def _traces(e: Editor, step: Place, beside: Place) -> list[Node]:
    inside = e.anatomy.within(step)[:30]
    phrases = [*inside[:2], *e.choices.sample(inside, 4)][e.choices.pick((0, 0, 2)) :]
    made = (_tracing(e, place.node) for place in phrases if place.size < 20)
    return [each for each in made if each and e.survey.fits(each, beside)][:2]


def _tracing(e: Editor, phrase: Node) -> Node | None:
    """Return a step that prints a phrase: the generator's, or else one like a sample's."""
    generator = e.survey.language.generator
    if generator and generator.has_tracing():
        return generator.tracing(phrase)
    for _, step in e.survey.printing_steps:
        model = Anatomy(step.node)
        for hole in model.places:
            if e.survey.fits(phrase, hole):
                return model.changed([(hole, phrase)])
    return None
