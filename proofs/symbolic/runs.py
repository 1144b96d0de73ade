"""Runs the rules and the machines along one path, and finds when their outcomes would differ."""

from __future__ import annotations

import contextlib
import re
import sys
from collections.abc import Iterator, Sequence
from typing import Any, NoReturn

import attrs
import z3

from machines.core.code import Code
from machines.core.execution import Execution
from machines.core.instruction import Instruction
from proofs.comparison.implementations import MachineRival, Trial, presented, translated
from proofs.comparison.program import Program
from proofs.comparison.watchdog import watchdog
from proofs.symbolic.blind_spots import reading_rules
from proofs.symbolic.integers import PRINTED, Symbolic
from proofs.symbolic.paths import Cut, Path, Term
from proofs.symbolic.summaries import Summaries, is_pure_behaviour
from proofs.symbolic.type_patch import disguised
from proofs.symbolic.variables import Unknowns
from semantics.rules.arithmetic import quotient
from semantics.rules.codegen import Mode
from semantics.runtime.choices import Choices
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.runtime.outcomes import Ending, Outcome
from semantics.runtime.schedules import Schedule
from semantics.text.diagnostics import Rejected

NUMBER = re.compile(f"{PRINTED.pattern}|(?<![0-9])(0(?![0-9])|-?[1-9][0-9]*)")
# Z3 takes about a hundred times as long over an operation as Python does.
SLOWDOWN = 100


class _WatchedSchedule(Schedule):
    """A schedule that notes whether a run has drawn anything from it."""

    is_used = False

    @property
    def choices(self) -> Choices:
        self.is_used = True
        return super().choices


class _NoStdin:
    def __getattr__(self, name: str) -> NoReturn:
        raise Cut("the definition reads the standard input for itself")


@contextlib.contextmanager
def _without_stdin() -> Iterator[None]:
    usual, sys.stdin = sys.stdin, _NoStdin()
    try:
        yield
    finally:
        sys.stdin = usual


class SymbolicIO(IO):
    """An input of symbolic integers, which only `integers` can read. Any other read cuts the path.

    With `values` None, nothing stands for the input, and `integers` cuts the path as well.
    """

    def __init__(self, values: Sequence[Symbolic] | None) -> None:
        super().__init__(schedule=_WatchedSchedule())
        self.values = values

    def integers(self) -> list[Any]:
        if self.values is None:
            raise Cut("the program reads integers that its language's Inputs does not request")
        values, self.values = list(self.values), []
        return values

    def peek(self) -> NoReturn:
        raise Cut("the program reads its input as text")

    read = rest = peek
    consumed = property(peek)

    def write(self, text: str) -> None:
        super().write("".join(["", text]))  # makes a plain str, as `Digits` refuses `len`

    def write_byte(self, byte: int) -> None:
        if type(byte) is not int:
            raise Cut("a symbolic integer is printed as a byte")
        super().write_byte(byte)

    @property
    def printed(self) -> int:
        if PRINTED.search(self.output):
            raise Cut("the length of the output is used, and it has a symbolic integer")
        return super().printed


class Sides:
    """Runs a program by the rules and on each machine, with symbolic integers for its unknowns."""

    def __init__(
        self, unknowns: Unknowns, rivals: Sequence[MachineRival], summaries: Summaries, steps: int
    ) -> None:
        self.unknowns, self.rivals, self.summaries, self.steps = unknowns, rivals, summaries, steps
        self.variables = [z3.Int(f"input {i}") for i in range(len(unknowns.names))]
        self.entries: dict[Instruction, Instruction] = {}

    def run(self, path: Path) -> tuple[Outcome, list[Outcome]]:
        """Return the outcomes of the rules and of each machine, with marks for printed values.

        Raises Cut if the path was cut at any point, even if the definition caught that.
        """
        values = [Symbolic(variable) for variable in self.variables]
        disguise = disguised({id(quotient): self.summaries.joined(quotient)}, watches=bool(values))
        rules = reading_rules(self.unknowns.program.language.ruleset.interpreter(Mode.PLAIN).python)
        with watchdog(SLOWDOWN * self.steps), path.followed(), _without_stdin(), rules, disguise:
            try:
                reference, others = self._outcomes(values)
            except Rejected as rejected:
                raise Cut(f"the input is rejected ({rejected.diagnostics[0].message})") from None
        # Report a machine's crash in preference to the cut. The path is unproved either way.
        if path.cut and not any(other.ending is Ending.DEFECT for other in others):
            raise Cut(path.cut)
        return reference, others

    def _outcomes(self, values: Sequence[Symbolic]) -> tuple[Outcome, list[Outcome]]:
        program = self.unknowns.program_for(values)
        given = values if self.unknowns.are_input else None
        io, *ios = [SymbolicIO(given) for _ in range(1 + len(self.rivals))]
        reference = program.language.run(program.tree, io, Limits(self.steps))
        _check_sequential(io)
        if reference.ending is Ending.DEFECT and (why := reference.detail.partition("\n")[0]):
            raise Cut(f"the rules: {reference.summary} ({why})")
        if not reference.finished:
            raise Cut(f"the rules: {reference.summary}")
        trial, others = Trial("", False, reference), []
        for rival, io in zip(self.rivals, ios, strict=True):
            others.append(self.on_machine(rival, program, io, trial))
            _check_sequential(io)
        return reference, others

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


def _check_sequential(io: IO) -> None:
    """Raise Cut if the run used processes or randomness, since a path covers only one schedule."""
    if io.schedule.printed_before is not None:
        raise Cut("the program has processes")
    if isinstance(io.schedule, _WatchedSchedule) and io.schedule.is_used:
        raise Cut("the program makes a random choice")


def has_lost_a_numeral(outcomes: Sequence[Outcome], path: Path) -> bool:
    """True if a numeral was made and never shown. Its digits were probably used in some way."""
    shown = {mark for each in outcomes for mark in PRINTED.findall(each.output + each.detail)}
    return len(shown) < len(path.printed)


def shape_of(outcome: Outcome, path: Path) -> tuple[list[str], list[Term]]:
    """Return an outcome's ending with the text between its numbers, and those numbers as terms."""
    *pieces, last = NUMBER.split(outcome.output)
    marks, digits = pieces[1::3], pieces[2::3]
    numbers = [
        path.printed[int(m)] if m else z3.IntVal(d) for m, d in zip(marks, digits, strict=True)
    ]
    return [outcome.summary, *pieces[::3], last], numbers


def difference(reference: Outcome, other: Outcome, path: Path) -> Term:
    """Return a condition that is true wherever two outcomes differ, and perhaps elsewhere too."""
    (text, numbers), (other_text, other_numbers) = shape_of(reference, path), shape_of(other, path)
    if text != other_text:
        return z3.BoolVal(True)
    pairs = zip(numbers, other_numbers, strict=True)
    return z3.Or([a != b for a, b in pairs if not a.eq(b)])
