"""Gets a random program from a language's generator, and fits it to the language's extensions."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

from semantics.definition.inputs import random_input
from semantics.runtime.choices import Choices
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits, deep_recursion
from semantics.runtime.outcomes import Ending
from semantics.syntax.tree import Node, all_nodes, rebuilt
from semantics.text.diagnostics import Rejected, error

if TYPE_CHECKING:
    from semantics.definition.language import Language

REDRAWS, TAME_STEPS = 2, 20_000


def random_program(language: Language, choices: Choices) -> tuple[Node, str]:
    """Return a program and its input. The last draw is always kept, so that no bug is hidden."""
    for _ in range(REDRAWS if language.handwritten else 0):
        if _is_tame(language, *(drawn := draw(language, choices))):
            return drawn
    return draw(language, choices)


def draw(language: Language, choices: Choices) -> tuple[Node, str]:
    if language.generator is None:
        raise error(f"{language.name} has no generator")
    with deep_recursion():
        tree = language.generator(choices).program()
        if language.replaces_nodes:
            tree = rebuilt(tree, functools.partial(_current, language))
        if language.reserved_names:
            tree = language.reserved_names.avoided(tree)
        return tree, random_input(language.inputs(), tree, choices)


def _is_tame(language: Language, tree: Node, text: str) -> bool:
    """False if a program with a declared node faults or runs long, as its case cannot know."""
    if not any(node._is_declared for node in all_nodes(tree)):
        return True
    try:
        language.check(tree)
        outcome = language.run(tree, IO(text, invented=True), Limits(steps=TAME_STEPS))
    except Rejected:
        return False
    return outcome.ending in (Ending.NORMAL, Ending.DEFECT)


def _current(language: Language, phrase: Node) -> Node:
    """Rebuild a node with the current constructor of its name.

    An inherited generator case still makes the old class after an extension has replaced it.
    """
    current = language.constructors.get(type(phrase).__name__, type(phrase))
    if current is type(phrase):
        return phrase
    shared = [name for name in phrase.__match_args__ if name in current.__match_args__]
    return current(**{name: getattr(phrase, name) for name in shared})
