"""Looks for a concrete counterexample, by briefly fuzzing with programs that use failed rules.

A failed row is not itself a counterexample, because its values may be unreachable in any program.
"""

from __future__ import annotations

import time
from collections.abc import Iterator, Mapping

from proofs.comparison.generated import numbered
from proofs.comparison.harness import Contest
from proofs.comparison.program import Program
from proofs.induction.report import Row
from proofs.shrinking.findings import Finding
from proofs.shrinking.reduction import Reduction
from semantics.runtime.choices import Choices, Seeded
from semantics.syntax.tree import Node, fields, rebuilt, walk

PROGRAMS, STEPS = 400, 20_000
AS_A_GUARD = 30
"""The number of programs to run as a sanity check if no row has failed."""
SECONDS = 8.0
"""CPU time for the search. Shrinking what it finds gets the same again."""


def witness(contest: Contest, rows: Mapping[str, Row]) -> Finding | None:
    language, began = contest.language, time.process_time()
    if language.generator is None:
        return None
    failed = {name: row for name, row in rows.items() if row.result == "failed"}
    flats = [flat for flat in language.ruleset.flats if flat.rule.name in failed]
    aimed_at = tuple({cls for flat in flats for cls in flat.constructors}) or (Node,)
    numbers = [z for row in failed.values() for z in row.values.values() if type(z) is int]
    for number in range(1, (PROGRAMS if failed else AS_A_GUARD) + 1):
        drawn, choices = numbered(language, 0, number), Seeded(f"prove {number}")
        for program in _variants(drawn, aimed_at, numbers, choices):
            [found] = contest.prepare(program).compare(program.input or "", True, STEPS)
            if found.verdict.is_disagreement:
                return Reduction(contest, program, found, True, SECONDS).run().finding()
        if time.process_time() > began + SECONDS:
            break
    return None


def _variants(
    program: Program, aimed_at: tuple[type, ...], numbers: list[int], choices: Choices
) -> Iterator[Program]:
    """If a program has an `aimed_at` node, yield it and a copy with some of `numbers` put in."""

    def renumbered(phrase: Node) -> Node:
        old = fields(phrase)
        return type(phrase)(*[choices.pick([v, *numbers]) if type(v) is int else v for v in old])

    if not any(isinstance(phrase, aimed_at) for phrase in walk(program.tree)):
        return
    language = program.language
    for tree in [program.tree, *([rebuilt(program.tree, renumbered)] if numbers else [])]:
        try:
            # Print and reparse the copy, since the grammar may have no negative numerals.
            checked = language.check(tree if tree is program.tree else _reread(program, tree))
            language.inputs().check(checked, program.input or "")
        except Exception:  # it is rejected, or shows a defect of the kind that `fuzz` is for
            continue
        yield Program(language, checked, program.input)


def _reread(program: Program, tree: Node) -> Node:
    return program.language.parse(Program(program.language, tree).printed)
