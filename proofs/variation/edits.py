"""Edits that make a program likelier to meet a compiler's mistakes, in any language.

Each returns its changes, or raises `NoPlace`. Many results are ill-formed, and are thrown away.
"""

from __future__ import annotations

from collections.abc import Callable

from proofs.variation.anatomy import Anatomy, Change, Place, plain_values, with_field
from proofs.variation.editor import Editor, NoPlace
from proofs.variation.stretching import nest, stretch
from semantics.syntax.tree import Node, fields

Edit = Callable[[Editor], list[Change]]
LARGEST_COPY = 60


def copy_sibling(e: Editor) -> list[Change]:
    """Turn `a - b` into `a - a`, or `f(x, y)` into `f(x, x)`."""

    def twins(place: Place) -> list[Place]:
        others = e.anatomy.children(place.owner) if place.owner and place.owner.size < 200 else []
        return [
            other for other in others if other is not place and e.survey.fits(other.node, place)
        ]

    place = e.near(twins)
    return [(place, e.choices.pick(twins(place)).node)]


def echo(e: Editor) -> list[Change]:
    """Put in a copy of a phrase from nearby, which a compiler may take to have the same value."""
    place, least = e.near(lambda place: place.size < 12), e.choices.pick((1, 2, 2))
    source = e.near(
        lambda other: (
            other is not place
            and least <= other.size < LARGEST_COPY
            and e.survey.fits(other.node, place)
        ),
        place,
    )
    return [(place, source.node)]


def graft(e: Editor) -> list[Change]:
    """Put in a phrase from another program, in the place of one or beside it."""
    place = e.step() if e.choices.chance(0.4) else e.near(lambda place: place.size < 20)
    phrase = e.adopted(e.donor(place)[1].node, place)
    return [(place, [phrase, place.node] if place.is_item and e.choices.chance(0.6) else phrase)]


def wrap(e: Editor) -> list[Change]:
    """Put a phrase inside one from another program: under a test, in a loop, below an operator."""
    place = e.near(lambda place: place.size < LARGEST_COPY)
    shell = Anatomy(e.adopted(e.donor(place)[1].node, place))
    if not (holes := [hole for hole in shell.places if e.survey.fits(place.node, hole)]):
        raise NoPlace
    return [(place, shell.changed([(e.choices.pick(holes), place.node)]))]


def hoist(e: Editor) -> list[Change]:
    """Replace a phrase by a part of it. Compilers have special cases for the barest forms."""

    def parts(place: Place) -> list[Place]:
        inner = e.anatomy.within(place)[1:] if place.size < LARGEST_COPY else []
        return [part for part in inner if e.survey.fits(part.node, place)]

    place = e.near(parts)
    return [(place, e.choices.pick(parts(place)).node)]


def repeat(e: Editor) -> list[Change]:
    """Run some steps again a little later: turn `A; B` into `A; B; A`."""
    first = e.step()
    run = e.anatomy.neighbours(first)[first.path[0] :][: e.choices.between(1, 4)]
    again = run[: e.choices.between(1, len(run))]
    if sum(place.size for place in again) > 2 * LARGEST_COPY:
        raise NoPlace
    return [(run[-1], [run[-1].node, *[place.node for place in again]])]


def repeat_otherwise(e: Editor) -> list[Change]:
    """Follow a step by one like it with another name, which may be another route to one place."""
    step = e.step()
    if step.size > LARGEST_COPY or not (names := e.names_in(step)):
        raise NoPlace
    _, field, name = names[0] if e.choices.chance(0.6) else e.choices.pick(names)
    other = e.renamed(step.node, {name: e.name_near(step, field, name)})
    return [(step, [step.node, other, *_traces(e, step, step)])]


def trace(e: Editor) -> list[Change]:
    """Print, a step or two later, a phrase that a step has used."""
    step = e.step()
    later = e.choices.pick(e.anatomy.neighbours(step)[step.path[0] :][:3])
    if not (traces := _traces(e, step, later)):
        raise NoPlace
    return [(later, [*traces, later.node] if e.choices.chance(0.25) else [later.node, *traces])]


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


def delete(e: Editor) -> list[Change]:
    """Take out some items, which brings others together, or leaves a call as the last step."""
    first = e.step()
    spare = len(first.siblings) - e.survey.shortest(first.field)
    run = e.anatomy.neighbours(first)[first.path[0] :][: min(spare, e.choices.pick((1, 1, 2, 9)))]
    if spare <= 0:
        raise NoPlace
    return [(place, []) for place in run]


def exchange(e: Editor) -> list[Change]:
    """Let two nearby phrases change places."""
    a = e.near(lambda place: place.size < LARGEST_COPY)
    b = e.near(lambda b: b is not a and b.owner is a.owner and e.survey.fits(b.node, a), a)
    if not e.survey.fits(a.node, b):
        raise NoPlace
    return [(a, b.node), (b, a.node)]


def renumber(e: Editor) -> list[Change]:
    """Change a number to one at a boundary, or to one that is next to another."""
    choices, place = e.choices, e.near(lambda place: plain_values(place.node, int))
    field, _ = choices.pick(plain_values(place.node, int))
    number = choices.pick((choices.boundary(), choices.boundary(), choices.below(3)))
    if choices.chance(0.3):
        other = e.near(lambda other: plain_values(other.node, int), place)
        number = abs(plain_values(other.node, int)[0][1] + choices.pick((0, 0, 1, -1)))
    number = min(number, e.survey.largest(field))
    if choices.chance(0.2) and e.survey.takes(field, -1):
        number = -number
    return [(place, with_field(place.node, field[1], number))]


def rename(e: Editor) -> list[Change]:
    """Change one name to another from nearby, or one operator or text to another."""
    place = e.near(lambda place: plain_values(place.node, str))
    field, old = e.choices.pick(plain_values(place.node, str))
    if e.survey.holds_names(field):
        new = e.name_near(place, field, old)
    elif e.survey.holds_text(field) and e.choices.chance(0.5):
        new = e.choices.pick((old.swapcase(), old[1:], old[:-1], (old * 300)[: e.choices.many()]))
    else:
        new = e.choices.pick([old, *e.survey.values[field]])
    return [(place, with_field(place.node, field[1], new))]


def capture(e: Editor) -> list[Change]:
    """Give all uses of a name in a region another name, so that one hides or aliases the other."""
    regions = [place for place in e.near(bool).ancestry() if place.owner and 2 < place.size < 200]
    if not regions or not (names := e.names_in(region := e.choices.pick(regions))):
        raise NoPlace
    _, field, old = e.choices.pick(names)
    return [(region, e.renamed(region.node, {old: e.name_near(region, field, old)}))]


def reshape(e: Editor) -> list[Change]:
    """Give a phrase another constructor with fields of the same types."""

    def signature(kind: type[Node]) -> list[object]:
        return [field.type for field in kind.__attrs_attrs__]  # type: ignore[attr-defined]

    def others(place: Place) -> list[type[Node]]:
        kind = type(place.node)
        kinds = e.survey.fitting(place.field, kind)
        return [
            other for other in kinds if other is not kind and signature(other) == signature(kind)
        ]

    place = e.near(others)
    return [(place, e.choices.pick(others(place))(*fields(place.node)))]


WEIGHTS: dict[Edit, int] = {
    copy_sibling: 8,
    echo: 12,
    graft: 12,
    wrap: 6,
    hoist: 8,
    repeat: 8,
    repeat_otherwise: 8,
    trace: 12,
    delete: 7,
    exchange: 4,
    renumber: 10,
    rename: 10,
    capture: 4,
    reshape: 4,
    stretch: 4,
    nest: 1,
}
