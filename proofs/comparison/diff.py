"""Compares the two sides on one program, over given or invented inputs."""

from __future__ import annotations

from collections.abc import Sequence

import attrs

from proofs.comparison.early_ends import early_ends
from proofs.comparison.harness import Contest, Prepared, rejection_of
from proofs.comparison.implementations import Trial
from proofs.comparison.program import Program
from proofs.comparison.verdicts import Comparison, Verdict
from semantics.definition.inputs import edge_inputs, is_accepted, random_input
from semantics.runtime.choices import Seeded
from semantics.runtime.io import WholeInput
from semantics.runtime.outcomes import Ending
from semantics.syntax.tree import size
from semantics.text.diagnostics import error

RANDOM_INPUTS = 12
CUT_INPUTS = 2
SCHEDULES = 20
SEARCH_STEPS = 1_000_000
QUICK_STEPS = 100_000
PATIENT_STEPS = 20_000_000


@attrs.frozen
class DiffReport:
    program: Program
    comparisons: tuple[Comparison, ...]
    """One comparison for each input and each rival."""
    contest: Contest = attrs.field(repr=False)
    invented: bool = attrs.field(repr=False)

    @property
    def disagreements(self) -> list[Comparison]:
        return [c for c in self.comparisons if c.verdict.is_disagreement]

    @property
    def agreed(self) -> int:
        return sum(c.verdict is Verdict.AGREE for c in self.comparisons)

    @property
    def agreed_faults(self) -> int:
        agreed = [c for c in self.comparisons if c.verdict is Verdict.AGREE]
        return sum(c.reference.ending is Ending.FAULT for c in agreed)

    @property
    def undecided(self) -> int:
        return sum(c.verdict is Verdict.UNDECIDED for c in self.comparisons)

    @property
    def outlasted(self) -> int:
        """How many of the undecided runs ended on the other side long before the rules stopped."""
        return sum(c.is_outlasted for c in self.comparisons)

    @property
    def verdict(self) -> Verdict:
        """The first disagreement's verdict; otherwise AGREE if any run agreed, else UNDECIDED.

        Rules that seem to loop where the machine ends make the whole undecided.
        """
        if self.disagreements:
            return self.disagreements[0].verdict
        return Verdict.AGREE if self.agreed and not self.outlasted else Verdict.UNDECIDED


def diff(
    contest: Contest, program: Program, inputs: Sequence[str], seed: int, steps: int | None
) -> DiffReport:
    """Compare the rules with each rival on one program, and return the report.

    If `inputs` is empty, use the input that was generated with the program, or else invent some.
    """
    seeds = range(seed * SCHEDULES, (seed + 1) * SCHEDULES)
    search = max(SEARCH_STEPS, steps or 0)
    contest = attrs.evolve(contest, seeds=seeds, search=search, allowance=steps or 0)
    prepared = contest.prepare(program)
    if contest.ill_formed and rejection_of(program):
        text = inputs[0] if inputs else program.input or ""
        comparisons = prepared.compare(text, False, QUICK_STEPS)
        return DiffReport(program, tuple(comparisons), contest, False)
    for text in inputs:
        program.language.inputs().check(program.tree, text)
    if inputs or program.input is not None:
        texts = inputs or [program.input or ""]
        runs = [prepared.compare(text, not inputs, steps or PATIENT_STEPS) for text in texts]
    else:
        quick = QUICK_STEPS + 4 * size(program.tree)
        trials = [prepared.trial(text, True, steps or quick) for text in invented(program, seed)]
        trials += [prepared.trial(text, True, steps or quick) for text in _cuts(program, trials)]
        runs = [prepared.judged(trial) for trial in trials]
        if steps is None:
            _persevere(prepared, runs)
    return DiffReport(program, tuple(each for run in runs for each in run), contest, not inputs)


def invented(program: Program, seed: int) -> list[str]:
    """Return distinct inputs for a program: its language's edge cases, then random ones."""
    inputs, choices = program.language.inputs(), Seeded(f"inputs {seed}")
    random = [random_input(inputs, program.tree, choices) for _ in range(RANDOM_INPUTS)]
    if inputs.request(program.tree) is not None:
        random[-1] = WholeInput(random[-1].rstrip())  # as someone types it without a final newline
    accepted = [text for text in random if is_accepted(inputs, program.tree, text)]
    if texts := list(dict.fromkeys([*edge_inputs(inputs, program.tree), *accepted])):
        return texts
    hint = "give one with --input, or override `invent` and `edges` in the language's Inputs"
    raise error(f"{program.language.name} rejects every input that it invents", hint=hint)


def _cuts(program: Program, trials: list[Trial]) -> list[str]:
    """Return the early ends of the first inputs that the rules read from and finished on."""
    if program.language.inputs().request(program.tree) is not None:  # it must be there in full
        return []
    reading = [trial for trial in trials if trial.consumed and trial.reference.finished]
    cuts = [cut for t in reading[:CUT_INPUTS] for cut in early_ends(program, t.input, t.consumed)]
    settled = {trial.input for trial in trials if trial.reference.kind != "input"}
    return [cut for cut in dict.fromkeys(cuts) if cut not in settled]


def _persevere(prepared: Prepared, runs: list[list[Comparison]]) -> None:
    """Rerun the inputs that ran out of steps with a larger budget, updating `runs` in place.

    Invented inputs often make a program loop, so each gets only a quick try at first. If none of
    them led to a result, the program may just be slow, so the reruns share one large budget.
    """
    left = PATIENT_STEPS
    for index, (first, *_) in enumerate(runs):
        if left <= QUICK_STEPS or any(_is_news(comparison) for run in runs for comparison in run):
            return
        if (first.reference.ending, first.reference.kind) == (Ending.LIMIT, "steps"):
            runs[index] = prepared.compare(first.input, True, left)
            reference = runs[index][0].reference
            left = left - reference.steps if reference.finished else 0


def _is_news(comparison: Comparison) -> bool:
    """True if the run is a disagreement, or ended normally under the rules."""
    return comparison.verdict.is_disagreement or comparison.reference.ending is Ending.NORMAL
