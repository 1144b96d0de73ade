"""Makes variants of a program, and keeps one that is well formed and has a meaning."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator, Sequence

from proofs.comparison.generated import is_well_formed
from proofs.comparison.program import Program
from proofs.variation import edits, observing, stretching, values
from proofs.variation.anatomy import Anatomy, Change
from proofs.variation.editor import Editor, NoPlace
from proofs.variation.survey import Survey
from semantics.definition.inputs import is_accepted, random_input
from semantics.runtime.choices import Choices
from semantics.runtime.limits import deep_recursion
from semantics.syntax.tree import Node

ATTEMPTS = 8
SWEPT_SHARE = 0.3
"""Of the variants aimed at a branch, the share that keep to it and try many values there."""
WEIGHTS: dict[Callable[[Editor], list[Change]], int] = {
    edits.copy_sibling: 8,
    edits.echo: 12,
    edits.graft: 12,
    edits.wrap: 6,
    edits.hoist: 6,
    edits.prune: 6,
    edits.repeat: 8,
    edits.delete: 7,
    edits.exchange: 4,
    edits.regroup: 3,
    edits.capture: 4,
    edits.reshape: 4,
    observing.repeat_otherwise: 8,
    observing.twin: 10,
    observing.trace: 10,
    observing.sweep: 8,
    observing.thread: 8,
    values.renumber: 8,
    values.make_rare: 8,
    values.rename: 10,
    stretching.stretch: 4,
    stretching.nest: 1,
}
EDITS, EDIT_WEIGHTS = list(WEIGHTS), list(WEIGHTS.values())


def variants(
    survey: Survey, anatomy: Anatomy, text: str, choices: Choices, foci: Sequence[int] = ()
) -> Iterator[Program]:
    """Yield a few well-formed variants of a program, each with an input.

    A variant may be a tree that no text has: `as_written` tells, but parsing is slow.
    """
    for tree in varied_trees(survey, anatomy, choices, foci):
        if (given := _input_for(Program(survey.language, tree, text), choices)) is not None:
            yield Program(survey.language, tree, given)


def varied_trees(
    survey: Survey, anatomy: Anatomy, choices: Choices, foci: Sequence[int] = ()
) -> Iterator[Node]:
    """Yield well-formed edits of a tree, mostly near a place whose number is among the `foci`."""
    for attempt in range(ATTEMPTS):
        has_focus = foci and choices.chance(0.85)
        focus = choices.pick(foci) if has_focus else choices.below(len(anatomy.places))
        count = choices.pick((2, 3, 4, 6) if attempt < 2 else (1, 2))
        with deep_recursion():
            tree = _edited(Editor(survey, anatomy, choices, focus), count, bool(has_focus))
        if tree:
            yield tree


def _edited(editor: Editor, count: int, has_focus: bool) -> Node | None:
    """Make some edits. While the result is ill-formed, take back half of them."""
    made = [changes for _ in range(count) if (changes := _some_edit(editor))]
    if has_focus and editor.choices.chance(SWEPT_SHARE):
        with contextlib.suppress(NoPlace, TypeError, ValueError):
            made = [observing.sweep(editor), *made[: editor.choices.below(2)]]
    while made:
        with contextlib.suppress(TypeError, ValueError):  # a node's validator refuses a field
            tree = editor.anatomy.changed([change for changes in made for change in changes])
            if is_well_formed(editor.survey.trees, tree):
                return tree
        made = made[: len(made) // 2]
    return None


def _some_edit(editor: Editor) -> list[Change]:
    for _ in range(4):
        with contextlib.suppress(NoPlace, TypeError, ValueError):
            return editor.choices.weighted(EDITS, EDIT_WEIGHTS)(editor)
    return []


def _input_for(program: Program, choices: Choices) -> str | None:
    """Return the program's old input or a new one, or None if it accepts neither."""
    inputs, text = program.language.inputs(), program.input or ""
    if text and choices.chance(0.6) and is_accepted(inputs, program.tree, text):
        return text
    text = random_input(inputs, program.tree, choices)
    return text if is_accepted(inputs, program.tree, text) else None


def as_written(program: Program) -> Program | None:
    """Return the well-formed program that a variant's text stands for, or None if there is none."""
    language = program.language
    try:
        tree = language.parse(language.show(program.tree))
        if tree == program.tree:
            return program
        language.inputs().check(language.check(tree), program.input or "")
        is_stable = language.parse(language.show(tree)) == tree
    except Exception:  # the printer and the checker may fail on a tree that no text has
        return None
    return Program(language, tree, program.input) if is_stable else None
