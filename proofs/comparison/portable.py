"""Tells whether a program stays within what its language's book defines."""

from __future__ import annotations

import functools

from proofs.comparison.program import Program
from proofs.comparison.watchdog import watchdog
from semantics.definition.language import Language
from semantics.runtime.choices import Choices
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.runtime.outcomes import Ending

STEPS = 100_000


def restrain(choices: Choices, language: Language) -> None:
    """Keep the numbers and counts of some choices small, so that few programs are thrown away."""
    choices.largest = language.portable.largest_literal
    choices.longest = language.portable.largest_count


def is_portable(program: Program, text: str) -> bool:
    """True if a well-formed program and its run on an input are within the language's limits."""
    limits = program.language.portable()
    if not limits.allows_tree(program.tree):
        return False
    # As plain text, an input that was cut short counts as one that ran out.
    io, used = IO("".join(text), invented=True), set[str]()
    bounds = Limits(steps=STEPS, depth=limits.deepest)
    with watchdog(STEPS):
        outcome = _strict(program.language).run(program.tree, io, bounds, used)
    if outcome.ending is Ending.DEFECT:  # which must not be hidden
        return True
    is_known_fault = limits.faults is None or outcome.kind in limits.faults
    return (
        (outcome.ending is Ending.NORMAL or (outcome.ending is Ending.FAULT and is_known_fault))
        and used.isdisjoint(limits.rules)
        and limits.allows_input(text[: io.consumed])
        and limits.allows_output(outcome.output)
        and max(map(len, program.source.split("\n"))) <= limits.longest_line
    )


@functools.lru_cache(maxsize=16)
def _strict(language: Language) -> Language:
    primitives = dict(language.portable.primitives)
    return language.extend(language.name, domains=primitives) if primitives else language
