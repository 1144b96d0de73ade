"""EULER's campaigns, its mutation scores, and how well the book's own label bug is found."""

from __future__ import annotations

import collections
import statistics
from typing import Any
from unittest import mock

import attrs

import semwb
from benchmarks.campaigns import judged
from benchmarks.common import Figures
from languages.euler import syntax as s
from languages.euler.compiler import EulerCompiler, Frame, Mark
from machines.core.assembler import Label
from machines.core.code import Op
from machines.core.execution import Execution
from machines.core.optimizer import Then
from machines.euler.optimizer import SHORTCUTS
from proofs.comparison.generated import STEPS, Sampler, numbered
from proofs.comparison.harness import Contest
from proofs.comparison.program import Program
from proofs.comparison.verdicts import Verdict
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.syntax.tree import size

PROGRAMS = 20_000
SEEDS = range(10)


class NeverMarkedDefined(EulerCompiler):
    """The book's translator chains the uses of a label until it is placed. As printed, it never
    notes that it has been, so each use after that gets the address of the use before."""

    def Name(self, v: s.Name, frame: Frame) -> None:
        meaning, use = frame[v.name], self.place(self.label())
        super().Name(v, frame)
        if isinstance(meaning, Mark) and _is_placed(meaning.address):
            home = frame
            while v.name not in home.own and isinstance(home.outer, Frame):
                home = home.outer
            home[v.name] = attrs.evolve(meaning, address=use)


def _is_placed(address: Label | int) -> bool:
    return isinstance(address, Label) and address.address is not None


def campaigns() -> Figures:
    for name, optimize in (
        ("euler", False),
        ("euler", True),
        ("euler-plus", False),
        ("euler-plus", True),
    ):
        met, line = judged(semwb.fuzz(name, PROGRAMS, optimize=optimize))
        yield met, f"-O {line}" if optimize else line


def features() -> Figures:
    for feature, share in feature_shares(2000).items():
        yield share >= 0.05, f"{share:.0%} of programs run {feature}"


def feature_shares(programs: int) -> dict[str, float]:
    """The share of generated programs that really do each of the hard things."""
    euler, counts = semwb.language("euler"), collections.Counter[str]()
    for number in range(programs):
        counts.update(_features(numbered(euler, 0, number)))
    return {feature: count / programs for feature, count in sorted(counts.items())}


def _features(program: Program) -> set[str]:
    code, found = semwb.compile(program), set[str]()
    calls: list[int] = []  # the stack indices of the records of calls
    record: Any = None

    def watch(address: int, op: Op, m: Any) -> None:
        nonlocal record
        if op.instruction.mnemonic == "goto":
            if code.ops[address - 2].instruction.mnemonic != "label":
                found.add("a jump to a computed label")
            if m.record is not record:
                found.add("a jump out of a block or call")
            if calls and calls[-1] > m.record.link.index:
                found.add("a jump out of a call")
        record = m.record
        calls[:] = [index for index in calls if index < record.link.index]
        if record.resume is not None:
            calls.append(record.link.index)

    Execution(code, IO(program.input or ""), Limits(steps=STEPS)).run(watch)
    rules: set[str] = set()
    program.language.run(program.tree, IO(program.input or ""), Limits(steps=STEPS), rules)
    return found | ({"a name parameter"} if "Name-Formal-Procedure" in rules else set())


def label_bug() -> Figures:
    language = semwb.language("euler").extend("planted", compiler=NeverMarkedDefined)
    reports = [semwb.fuzz(language, 1000, seed=seed, stop_after=1) for seed in SEEDS]
    found = [report for report in reports if report.findings]
    yield len(found) == len(reports), f"found with {len(found)} of {len(reports)} seeds"
    if found:
        needed = [report.generated for report in found]
        nodes = [size(report.findings[0].program.tree) for report in found]
        yield (
            max(needed) <= 200,
            f"at program {statistics.median(needed):g}; {max(needed)} at worst",
        )
        yield (
            max(nodes) <= 40,
            f"shrunk to {statistics.median(nodes):g} nodes; {max(nodes)} at worst",
        )


def shortcuts() -> Figures:
    """`semwb mutate` leaves tables alone, so the optimiser's jumps are made wrong here."""
    for key, (mnemonic, then) in SHORTCUTS.items():
        [other] = set(Then) - {then}
        opposite = {"and": "or", "or": "and", "then": "pajt", "pajt": "then"}[mnemonic]
        mistakes = [(opposite, then)]
        if key[1] != ";":
            mistakes.append((mnemonic, other))
        for wrong in mistakes:
            with mock.patch.dict(SHORTCUTS, {key: wrong}):
                needed = programs_to_differ(2000)
            what = f"{key[0]} to {key[1]} as {wrong[0]}, {wrong[1].name}"
            yield needed is not None, f"{what}: found at program {needed}"


def programs_to_differ(most: int) -> int | None:
    """How many programs it takes to show that `-O` is wrong."""
    sample = Sampler(Contest.of(semwb.language("euler"), optimize=True), seed=0)
    numbers = range(1, most + 1)
    return next((n for n in numbers if sample(n).comparisons[0].verdict is Verdict.DIFFER), None)
