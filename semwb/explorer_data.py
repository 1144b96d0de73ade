"""Gathers what the explorer shows: one run, by the rules and on one machine."""

from __future__ import annotations

from collections.abc import Callable

import attrs

from machines.core.code import Code
from machines.core.compiler import Printed
from machines.core.diagram import Diagram
from machines.core.execution import Execution
from machines.core.snapshots import Film, Still
from proofs.comparison.diff import DiffReport
from proofs.comparison.divergence import Parting, parting, printer_of
from proofs.comparison.implementations import MachineRival, Trial, translated
from proofs.comparison.listings import ListingRival
from proofs.comparison.program import Program
from proofs.comparison.verdicts import Comparison, Verdict
from semantics.rules.derivation import Derivation
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.runtime.outcomes import Ending, Outcome
from semantics.runtime.schedules import Schedule, read_plan
from semantics.syntax.tree import Node
from semantics.text.diagnostics import counted, shortened
from semantics.text.source import Source

# Observing every step is slow, so the search for the point of divergence goes only this far.
SEARCHED_JUDGMENTS = 50_000
SEARCHED_STEPS = 3_000_000


@attrs.define
class Exhibit:
    """Everything that the explorer page shows of one run.

    That is the source, the code, snapshots of the machine, the derivation and the point of
    divergence. Machine code that is explored on its own has no tree, comparison or judgments.
    """

    source: Source
    machine: str
    summary: str
    code: Code | None = None
    film: Film = attrs.Factory(Film)
    output: str = ""
    tree: Node | None = None
    comparison: Comparison | None = None
    judgments: list[Derivation] = attrs.Factory(list)
    """The judgments to show, in the order that they began."""
    parting: Parting | None = None
    notes: list[str] = attrs.Factory(list)

    def record(self, execution: Execution, steps: range, printed: Callable[[], int]) -> None:
        """Take snapshots of the machine at `steps`, and add a note if they leave some steps out."""
        self.film = Film.of(execution, steps, printed)
        if self.film.is_cut or steps.start:
            last = self.film.stills[-1].number
            self.notes.append(f"The run is cut to steps {steps.start:,} to {last:,} (see --steps).")


def of_code(code: Code, text: str, seed: int, steps: int) -> Exhibit:
    """Return the exhibit of a run of machine code, which has no derivation and no verdict."""
    spans = (op.span for op in code.ops.values() if op.span)
    source = next((span.source for span in spans), None) or Source("code", code.listing())
    exhibit = Exhibit(source, code.machine.name, _on_input(text), code)
    io = IO(text, schedule=Schedule(seed))
    exhibit.record(Execution(code, io, Limits()), range(steps + 1), lambda: io.printed)
    exhibit.output = io.output
    return exhibit


def of_report(report: DiffReport, steps: int, size: int) -> Exhibit:
    """Return the exhibit of one comparison in `report`, cut to about `steps` machine steps and
    `size` judgments.
    """
    program, comparison = report.program, _most_telling(report, steps)
    [rival] = report.contest.only(comparison.rival).rivals
    assert program.tree.span
    exhibit = Exhibit(program.tree.span.source, rival.name, _summary(report, comparison))
    if comparison.ends:  # the page shows the machine, and not the output of the guilty pass
        exhibit.notes.append(f"Pass {comparison.guilty_pass} is to blame; `semwb diff` shows why.")
        comparison = comparison.ends
    exhibit.tree, exhibit.comparison = program.tree, comparison
    exhibit.output = comparison.other.output
    searched = SEARCHED_JUDGMENTS if comparison.verdict.is_disagreement else 0
    root = _derivation(report, comparison, max(size, searched))
    code: Code | Outcome | None
    if isinstance(rival, ListingRival):
        code = rival.code(program)
        rival = rival.host
    elif isinstance(rival, MachineRival):
        code = translated(rival.compiler, program, rival.optimize)
    else:
        code = None
    if isinstance(code, Code) and isinstance(rival, MachineRival):
        trial = Trial(comparison.input, report.invented, comparison.reference)
        _film(exhibit, Replay(program, rival, code, trial, comparison), root, steps)
    elif isinstance(code, Outcome):
        exhibit.film = Film([Still(0, None, None, 0, Diagram(), 0, code.summary)])
        exhibit.notes.append(f"There is no code: {code.explanation()}")
    else:
        _result_only(exhibit, comparison, root)
    if root:
        exhibit.judgments = _kept(root, size, exhibit.parting.judgment if exhibit.parting else None)
        if len(exhibit.judgments) < root.size:
            shown = f"{len(exhibit.judgments):,} of {root.size:,} judgments"
            exhibit.notes.append(f"The derivation is cut to {shown} (see --size).")
    return exhibit


def _result_only(exhibit: Exhibit, comparison: Comparison, root: Derivation | None) -> None:
    """Show the output of a rival that has no machine, and the judgment at which it goes wrong."""
    other = comparison.other
    exhibit.film = Film([Still(0, None, None, 0, Diagram(), len(other.output), other.summary)])
    exhibit.notes.append(f"Only the result of {comparison.rival} is known, and none of its steps.")
    if comparison.verdict.is_disagreement:
        exhibit.parting = Parting(0, printer_of(root, comparison.parting), comparison.reason)


def _film(exhibit: Exhibit, replay: Replay, root: Derivation | None, steps: int) -> None:
    """Record the machine's first steps, or those around the divergence if that comes later."""
    first = 0
    if replay.comparison.verdict.is_disagreement:
        execution, printed = replay.again(SEARCHED_STEPS)
        found = parting(execution, root, replay.comparison, printed)
        if found.step > SEARCHED_STEPS:
            exhibit.notes.append(f"No sign of the difference in {SEARCHED_STEPS:,} steps.")
        else:
            exhibit.parting = found
            first = found.step - steps * 3 // 4 - 1 if found.step > steps else 0
    execution, printed = replay.again(first + steps + 1)
    exhibit.code = replay.code
    exhibit.record(execution, range(first, first + steps + 1), printed)


def _most_telling(report: DiffReport, steps: int) -> Comparison:
    """Choose the comparison to show: the shortest run that disagrees, if there is one.

    Otherwise prefer a run that agrees, is on the first machine, ends normally, and takes about a
    tenth of `steps`.
    """
    if report.disagreements:
        return min(report.disagreements, key=lambda comparison: comparison.reference.steps)
    agreed = [c for c in report.comparisons if c.verdict is Verdict.AGREE]
    return min(
        agreed or report.comparisons,
        key=lambda c: (
            c.rival != report.comparisons[0].rival,
            c.reference.ending is not Ending.NORMAL,
            abs(c.other.steps - steps // 10),
            len(c.input),
        ),
    )


def _on_input(text: str) -> str:
    return f"on input {shortened(' '.join(text.split()), 60)}" if text.strip() else "without input"


def _summary(report: DiffReport, shown: Comparison) -> str:
    summary = f"the rules against {shown.rival}, {_on_input(shown.input)}: {shown.reason}"
    if len(report.comparisons) == 1:
        return summary
    counts = f"{report.agreed} agreed, {report.undecided} undecided"
    counts += f", {len(report.disagreements)} disagreed"
    return f"{summary} (of {counted(len(report.comparisons), 'run')}, {counts})"


def _derivation(report: DiffReport, comparison: Comparison, size: int) -> Derivation | None:
    reference, program = comparison.reference, report.program
    schedule = Schedule(plan=read_plan(reference.replay.removeprefix("--schedule")))
    io = IO(comparison.input, invented=report.invented, schedule=schedule)
    allowed = reference.amount if reference.kind == "steps" else reference.steps + 1
    return program.language.derive(program.tree, io, Limits(min(allowed, SEARCHED_STEPS)), size)[1]


def _kept(root: Derivation, size: int, focus: Derivation | None) -> list[Derivation]:
    """Return the judgments to show: the `size` nearest the root, the path from the root to `focus`,
    and the premises of `focus`.
    """
    nearest = [root]
    for node in nearest:
        nearest += node.premises[: size - len(nearest)]
    kept = set(nearest)
    parents = {premise: node for node in root.walk() for premise in node.premises}
    kept.update(focus.premises[:size] if focus else ())
    while focus:
        kept.add(focus)
        focus = parents.get(focus)
    return [node for node in root.walk() if node in kept]


@attrs.frozen
class Replay:
    """What is needed to repeat the machine's run from a comparison."""

    program: Program
    rival: MachineRival
    code: Code
    trial: Trial
    comparison: Comparison

    def again(self, last: int) -> tuple[Execution, Callable[[], int]]:
        """Return a fresh execution that stops by step `last`, and a function that counts the
        characters printed so far.
        """
        compiler = self.rival.compiler
        seed = int(self.comparison.other.replay.removeprefix("--seed") or 0)
        io = attrs.evolve(self.trial, schedule=Schedule(seed)).io()
        allowed = self.trial.limits(compiler.pace, len(self.code.ops)).steps
        execution = Execution(self.code, io, Limits(min(allowed, last)))
        if not compiler.rewrites_output():
            return execution, lambda: io.printed
        lengths = {0: 0}

        def printed() -> int:
            if io.printed not in lengths:
                lengths[io.printed] = len(
                    compiler.output(self.program.tree, Printed(io.output, io.results_at))
                )
            return lengths[io.printed]

        return execution, printed
