"""The two sides along one path, and the inputs on which their outcomes would differ."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NoReturn

import attrs
import z3

from machines.core.code import Code
from machines.core.execution import Execution
from machines.core.instruction import Instruction
from proofs.comparison.implementations import MachineRival, Trial, presented, translated
from proofs.comparison.program import Program
from proofs.comparison.watchdog import watchdog
from proofs.symbolic.integers import PRINTED, Symbolic
from proofs.symbolic.paths import Cut, Path, Term
from proofs.symbolic.summaries import Summaries, is_pure_behaviour
from proofs.symbolic.type_patch import disguised
from proofs.symbolic.variables import Unknowns
from semantics.rules.arithmetic import quotient
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.runtime.outcomes import Ending, Outcome

NUMBER = re.compile(f"{PRINTED.pattern}|(?<![0-9])(0(?![0-9])|-?[1-9][0-9]*)")
# Z3 takes about a hundred times as long over an operation as Python does.
SLOWDOWN = 100


class SymbolicIO(IO):
    """The input can be taken only as a whole, as integers."""

    def __init__(self, values: Sequence[Symbolic] | None) -> None:
        super().__init__()
        self.values = values

    def integers(self) -> list[Any]:
        if self.values is None:
            self.peek()
        values, self.values = list(self.values), []
        return values

    def write(self, text: str) -> None:
        super().write("".join(["", text]))  # as plain text, whose length may be asked

    def peek(self) -> NoReturn:
        raise Cut("the program reads its input as text")


class Sides:
    def __init__(
        self, unknowns: Unknowns, rivals: Sequence[MachineRival], summaries: Summaries, steps: int
    ) -> None:
        self.unknowns, self.rivals, self.summaries, self.steps = unknowns, rivals, summaries, steps
        self.variables = [z3.Int(f"input {i}") for i in range(len(unknowns.names))]
        self.entries: dict[Instruction, Instruction] = {}

    def run(self, path: Path) -> tuple[Outcome, list[Outcome]]:
        """The outcomes of the rules and of each machine. Their output has marks for values."""
        values = [Symbolic(variable) for variable in self.variables]
        program = self.unknowns.program_for(values)
        given = None if self.unknowns.reads_text else [] if self.unknowns.are_free else values
        stand_ins = {id(quotient): self.summaries.joined(quotient)}
        with watchdog(SLOWDOWN * self.steps), path.followed(), disguised(stand_ins):
            reference = program.language.run(program.tree, SymbolicIO(given), Limits(self.steps))
            if reference.replay:
                raise Cut("the program has processes")
            if not reference.finished:
                why = reference.detail.partition("\n")[0] * (reference.ending is Ending.DEFECT)
                raise Cut(f"the rules: {reference.summary}{why and f' ({why})'}")
            trial = Trial("", False, reference)
            return reference, [
                self.on_machine(r, program, SymbolicIO(given), trial) for r in self.rivals
            ]

    def on_machine(self, rival: MachineRival, program: Program, io: IO, trial: Trial) -> Outcome:
        code = translated(rival.compiler, program, rival.optimize)
        if isinstance(code, Outcome):
            return code
        limits = trial.limits(rival.compiler.pace, len(code.ops))
        return presented(rival.compiler, program, Execution(self.joined(code), io, limits).run())

    def joined(self, code: Code) -> Code:
        for entry in {op.instruction for op in code.ops.values()} - self.entries.keys():
            self.entries[entry] = entry
            if is_pure_behaviour(entry.behaviour):
                behaviour = self.summaries.joined(entry.behaviour, unused=1)
                self.entries[entry] = attrs.evolve(entry, behaviour=behaviour)
        ops = {
            at: op._replace(instruction=self.entries[op.instruction]) for at, op in code.ops.items()
        }
        return attrs.evolve(code, ops=ops)


def has_lost_a_numeral(outcomes: Sequence[Outcome], path: Path) -> bool:
    """A numeral that is made and never shown was made to be looked at, and no mark can tell."""
    shown = {mark for each in outcomes for mark in PRINTED.findall(each.output + each.detail)}
    return len(shown) < len(path.printed)


def shape_of(outcome: Outcome, path: Path) -> tuple[list[str], list[Term]]:
    """How a run ended and the text between its numbers; and the numbers."""
    *pieces, last = NUMBER.split(outcome.output)
    marks, digits = pieces[1::3], pieces[2::3]
    numbers = [
        path.printed[int(m)] if m else z3.IntVal(d) for m, d in zip(marks, digits, strict=True)
    ]
    return [outcome.summary, *pieces[::3], last], numbers


def difference(reference: Outcome, other: Outcome, path: Path) -> Term:
    """A condition that holds, at least, of all the inputs on which two outcomes differ."""
    (text, numbers), (other_text, other_numbers) = shape_of(reference, path), shape_of(other, path)
    if text != other_text:
        return z3.BoolVal(True)
    pairs = zip(numbers, other_numbers, strict=True)
    return z3.Or([a != b for a, b in pairs if not a.eq(b)])
