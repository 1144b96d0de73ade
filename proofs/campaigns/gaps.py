"""Names what a campaign never tried: lines of the compiler, and shapes of tree."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable
from pathlib import Path

from proofs.comparison.generated import is_well_formed
from proofs.introspection.probes import Branch
from proofs.variation.packing import Shape
from proofs.variation.survey import Survey
from semantics.syntax.sites import Field
from semantics.syntax.tree import Node

TRIALS = 3


def unreached_lines(branches: Iterable[Branch], reached: Collection[str]) -> list[str]:
    """Return the compilers' unreached lines, as "file:first-last", with the user's own first."""
    missed = [b for b in branches if b.part == "compiler" and b.lines and b.name not in reached]
    missed.sort(key=lambda branch: (branch.is_bundled, branch.file, branch.lines.start))
    runs: list[tuple[str, int, int]] = []
    for branch in missed:
        first, last = branch.lines[0], branch.lines[-1]
        if runs and runs[-1][0] == branch.file and first <= runs[-1][2] + 1:
            _, first, end = runs.pop()
            last = max(last, end)
        runs.append((branch.file, first, last))
    return [
        f"{'/'.join(Path(file).parts[-2:])}:{first}{f'-{last}' if last > first else ''}"
        for file, first, last in runs
    ]


def unmade_shapes(survey: Survey, made: Collection[Shape], most: int | None = None) -> list[Shape]:
    """Return the shapes that no program had, although a trial shows that one can have them."""
    shapes = (
        (owner.__name__, name, kind.__name__)
        for owner in survey.language.constructors.values()
        for name in owner.__match_args__
        for kind in survey.schema.constructors(survey.schema.kind((owner, name)))
        if (owner.__name__, name, kind.__name__) not in made
        and _is_possible(survey, (owner, name), kind)
    )
    return list(itertools.islice(shapes, most))


def _is_possible(survey: Survey, field: Field, kind: type[Node]) -> bool:
    """True if a phrase of a kind, from the same sample or another, can stand in a field."""
    for anatomy, owner in survey.instances.get(field[0], [])[:TRIALS]:
        holes = [place for place in anatomy.children(owner) if place.field == field]
        own = [place for place in anatomy.places if type(place.node) is kind]
        own.sort(key=lambda place: abs(place.number - owner.number))
        donors = own[:1] or [place for _, place in survey.donors.get(kind, [])[:1]]
        for hole, donor in zip(holes[-1:], donors, strict=False):
            tree = anatomy.changed([(hole, donor.node)])
            if is_well_formed(survey.language, tree):
                return survey.language.reads_back(tree)
    return False
