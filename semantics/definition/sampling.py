"""Gets a random program from a language's generator, and fits it to the language's extensions."""

from __future__ import annotations

import contextlib
import functools
from typing import TYPE_CHECKING

from semantics.definition.inputs import random_input
from semantics.runtime.choices import Choices, Seeded
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits, deep_recursion
from semantics.runtime.outcomes import Ending
from semantics.syntax.tree import Node, all_nodes, rebuilt
from semantics.text.diagnostics import error

if TYPE_CHECKING:
    from semantics.definition.language import Language

SUBSET_TRIES = 200
REDRAWS, TAME_STEPS = 2, 20_000
WATCHED, GRAFTED_SHARE = 20, 0.6


def random_program(language: Language, choices: Choices) -> tuple[Node, str]:
    """Return a program and its input.

    A generator knows nothing of the nodes that it has adopted, so a program with one is drawn again
    if it faults or runs long. The last draw is always kept, so that no bug is hidden.
    """
    for _ in range(REDRAWS):
        tree, text = draw(language, choices)
        if not _adopted_in(language, tree) or _is_tame(language, tree, text):
            return tree, text
    return draw(language, choices)


def draw(language: Language, choices: Choices) -> tuple[Node, str]:
    with deep_recursion():
        tree = _with_adopted(language, choices)
        return tree, random_input(language.inputs(), tree, choices)


def generated(language: Language, choices: Choices, adopts: bool = True) -> Node:
    """Return a tree from the generator. Without `adopts`, only its own cases are used."""
    if language.generator is None:
        raise error(f"{language.name} has no generator")
    tree = (_inside_subset if language.subset else _made)(language, choices, adopts)
    if language.replaces_nodes:
        tree = rebuilt(tree, functools.partial(_current, language))
    return language.reserved_names.avoided(tree) if language.reserved_names else tree


def _made(language: Language, choices: Choices, adopts: bool) -> Node:
    assert language.generator
    generator = language.generator(choices)
    generator._adopts = adopts
    with deep_recursion():
        return generator.program()


def _inside_subset(language: Language, choices: Choices, adopts: bool) -> Node:
    """Return a tree of the language's subset. A hand-written generator only leans towards it."""
    from semantics.definition.subsets import Pruner

    assert language.subset
    for _ in range(SUBSET_TRIES):
        with contextlib.suppress(LookupError):  # some sort has no case, or no phrase, left
            if language.subset.holds(tree := _made(language, choices, adopts)):
                return tree
            with deep_recursion():
                tree = Pruner(language.subset, tree, choices).pruned(tree)
            if language.is_well_formed(tree) and language.reads_back(tree):
                return tree
    message = f"no program of the subset {language.subset.name} could be generated"
    raise error(message, language.subset.span, "it may lack a node that every program needs")


def _with_adopted(language: Language, choices: Choices) -> Node:
    """Return a tree, with grafts of the adopted nodes that the derived cases fail to make."""
    tree, missing = generated(language, choices), _never_made(language)
    if (used := _adopted_in(language, tree)) and not language.is_well_formed(tree):
        tree, missing = generated(language, choices, adopts=False), missing | used
    for name in sorted(missing):
        if choices.chance(GRAFTED_SHARE):
            from semantics.definition.grafting import grafted

            tree = grafted(language.schema, tree, language.constructors[name], choices)
    return tree


@functools.lru_cache(maxsize=8)
def _never_made(language: Language) -> frozenset[str]:
    """Return the adopted nodes that none of a few programs has."""
    if not (language.generator and (adopted := language.generator._adopted)):
        return frozenset()
    weights = language.declared.palette.weights
    missing = frozenset(n for n in adopted if n in language.constructors and weights.get(n, 1))
    for seed in range(WATCHED):
        if missing:
            missing -= _adopted_in(language, generated(language, Seeded(seed)))
    return missing


def _adopted_in(language: Language, tree: Node) -> frozenset[str]:
    adopted = language.generator._adopted if language.generator else frozenset()
    return adopted and adopted.intersection(type(each).__name__ for each in all_nodes(tree))


def _is_tame(language: Language, tree: Node, text: str) -> bool:
    if not (language.runs and language.is_well_formed(tree)):
        return True  # an ill-formed one is the generator's mistake, which a campaign must report
    outcome = language.run(tree, IO(text, invented=True), Limits(steps=TAME_STEPS))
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
