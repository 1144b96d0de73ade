"""Edits that copy, move and remove phrases, in any language.

Each returns its changes, or raises `NoPlace`. Many results are ill-formed, and are thrown away.
"""

from __future__ import annotations

from typing import Any

import attrs

from proofs.variation.anatomy import Anatomy, Change, Place
from proofs.variation.editor import LARGEST_COPY, Editor, NoPlace
from semantics.syntax.tree import Node, fields


def copy_sibling(e: Editor) -> list[Change]:
    """Turn `a - b` into `a - a`, or `f(x, y)` into `f(x, x)`."""

    def twins(place: Place) -> list[Place]:
        others = e.anatomy.children(place.owner) if place.owner and place.owner.size < 200 else []
        return [p for p in others if p is not place and e.survey.fits(p.node, place)]

    place = e.near(twins)
    return [(place, e.choices.pick(twins(place)).node)]


def echo(e: Editor) -> list[Change]:
    """Put in a copy of a phrase from nearby, which a compiler may take to have the same value."""
    place, least = e.near(lambda place: place.size < 12), e.choices.pick((1, 2, 2))

    def suits(other: Place) -> bool:
        is_sized = least <= other.size < LARGEST_COPY
        return is_sized and other is not place and e.survey.fits(other.node, place)

    source = e.near(suits, place)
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


def prune(e: Editor) -> list[Change]:
    """Cut a phrase down to its top two levels, which is as far as most optimisers look."""
    top = e.near(lambda place: 3 < place.size < LARGEST_COPY and not place.is_item)
    leaves = [place.node for place in e.anatomy.within(top) if place.size == 1]
    changes: list[Change] = []
    for child in e.anatomy.children(top):
        for cut in e.anatomy.children(child) if e.choices.chance(0.5) else [child]:
            if cut.size > 1 and (fitting := [leaf for leaf in leaves if e.survey.fits(leaf, cut)]):
                changes.append((cut, e.choices.pick(fitting)))
    if not changes:
        raise NoPlace
    return changes


def repeat(e: Editor) -> list[Change]:
    """Run some steps again a little later: turn `A; B` into `A; B; A`."""
    first = e.step()
    run = e.anatomy.neighbours(first)[first.path[0] :][: e.choices.between(1, 4)]
    again = run[: e.choices.between(1, len(run))]
    if sum(place.size for place in again) > 2 * LARGEST_COPY:
        raise NoPlace
    return [(run[-1], [run[-1].node, *[place.node for place in again]])]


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


def regroup(e: Editor) -> list[Change]:
    """Move an item out of an inner list to just after it, or the next item into that list."""

    def inner_items(place: Place) -> list[Place]:
        parts = e.anatomy.children(place) if place.is_item and place.size < LARGEST_COPY else []
        return [part for part in parts if part.is_item and e.survey.fits(part.node, place)]

    outer = e.near(inner_items)
    last, following = inner_items(outer)[-1], e.anatomy.neighbours(outer)[outer.path[0] + 1 :]
    if following and e.choices.chance(0.5):
        return [(last, [last.node, following[0].node]), (following[0], [])]
    if len(last.siblings) <= e.survey.shortest(last.field):
        raise NoPlace
    return [(last, []), (outer, [outer.node, last.node])]


def capture(e: Editor) -> list[Change]:
    """Give all uses of a name in a region another name, so that one hides or aliases the other."""
    regions = [place for place in e.near(bool).ancestry() if place.owner and 2 < place.size < 200]
    if not regions or not (names := e.names_in(region := e.choices.pick(regions))):
        raise NoPlace
    _, field, old = e.choices.pick(names)
    return [(region, e.renamed(region.node, {old: e.name_near(region, field, old)}))]


def reshape(e: Editor) -> list[Change]:
    """Give a phrase another constructor with fields of the same types."""

    def signature(kind: Any) -> list[object]:
        return [field.type for field in attrs.fields(kind)]

    def others(place: Place) -> list[type[Node]]:
        kind = type(place.node)
        kinds = [each for each in e.survey.fitting(place.field, kind) if each in e.survey.instances]
        return [k for k in kinds if k is not kind and signature(k) == signature(kind)]

    place = e.near(others)
    return [(place, e.choices.pick(others(place))(*fields(place.node)))]
