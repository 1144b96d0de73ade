"""Searches the paths of a program, those with the fewest branches first."""

from __future__ import annotations

import functools
import heapq
import time
from collections.abc import Callable, Sequence
from typing import Any

import z3

from proofs.comparison.harness import Contest, Prepared
from proofs.comparison.implementations import MachineRival
from proofs.comparison.verdicts import Comparison
from proofs.symbolic.domain import rejections
from proofs.symbolic.integers import PRINTED
from proofs.symbolic.kept_state import KeptState
from proofs.symbolic.paths import BOUND, OUT_OF_TIME, Budget, Cut, SolvedPath, Term
from proofs.symbolic.report import Proof
from proofs.symbolic.runs import Sides, difference, has_lost_a_numeral
from proofs.symbolic.samples import SMALL as SMALL
from proofs.symbolic.samples import Sampler, value_in
from proofs.symbolic.summaries import Summaries
from proofs.symbolic.variables import Unknowns
from semantics.runtime.io import integers
from semantics.runtime.outcomes import Ending, Outcome
from semantics.text.diagnostics import Rejected

UNCONFIRMED = "a run does not confirm a difference"
UNFAITHFUL = "a real run does not go as the symbolic one did"
OTHER_LENGTHS = "Inputs.check also accepts more integers, or fewer"
KEEPS_STATE = "the definition keeps state from one run to the next"
LARGEST_COMPARED_BITS = 20_000  # Z3 is slow to work out and print larger numbers


class Prover:
    """One search for a proof. It keeps `proof` up to date as it goes."""

    def __init__(self, contest: Contest, unknowns: Unknowns, budget: Budget, steps: int) -> None:
        self.contest, self.unknowns, self.budget, self.steps = contest, unknowns, budget, steps
        rivals = [rival for rival in contest.rivals if isinstance(rival, MachineRival)]
        self.sides = Sides(unknowns, rivals, Summaries(budget), steps)
        self.proof = Proof(contest, unknowns, budget.bound)
        self.sampler = Sampler(self.sides.variables, budget)
        self.kept = KeptState(contest.language, [rival.compiler for rival in rivals])
        self.has_differed = False
        """Whether a child process has seen a difference, even one that is not seen again."""

    def run(
        self, progress: Callable[[Proof], object] | None = None, gives_up: bool = False
    ) -> Proof:
        """Follow the paths. With `gives_up`, stop at the first that rules out `proved`."""
        began, proof = time.monotonic() - self.proof.seconds, self.proof
        waiting: list[tuple[int, tuple[bool, ...]]] = [(0, ())]
        try:
            domain = self._domain()
            while waiting and not proof.counterexample and not (gives_up and proof.unknown):
                if self.budget.is_spent:
                    proof.unknown[OUT_OF_TIME] += len(waiting)
                    break
                forks, plan = heapq.heappop(waiting)
                path = SolvedPath(self.budget, plan, forks)
                path.facts += domain
                self.follow(path)
                for entry in zip(path.forks_before, path.alternatives, strict=True):
                    heapq.heappush(waiting, entry)
                proof.seconds = time.monotonic() - began
                if progress:
                    progress(proof)
            if proof.proved and self.runs_on_other_lengths():
                proof.unknown[OTHER_LENGTHS] += 1
        except KeyboardInterrupt:
            proof.interrupted = True
            proof.unknown["interrupted"] += len(waiting) + 1
        proof.seconds = time.monotonic() - began
        return proof

    def _domain(self) -> list[Term]:
        """Return constraints that hold for every input that the language accepts."""
        if not self.unknowns.names:
            return []
        facts = [z3.Not(z3.And(each)) for each in rejections(self.unknowns, self.sampler)]
        self.proof.restricted = bool(facts)
        if facts and self.budget.solve(facts)[0] == z3.unsat:
            self.proof.unknown["the language accepts none of these inputs"] += 1
            return []
        return facts

    def runs_on_other_lengths(self) -> bool:
        """True if the program also runs on an input with more or fewer integers than unknowns."""
        if not self.unknowns.are_input:
            return False
        program, count = self.unknowns.program, len(self.unknowns.names)
        edges = [integers(text) for text in program.language.inputs().edges(program.tree)]
        rows = [(row * 2)[:n] for row in edges for n in (count - 1, count + 1, 2 * count)]
        return any(self._finishes(row) for row in rows)

    def _finishes(self, values: Sequence[int]) -> bool:
        try:
            comparisons = self._compared(values, self.steps)
        except (ValueError, IndexError):  # a check that unpacks its integers refuses other lengths
            return False
        return bool(comparisons) and comparisons[0].reference.finished

    def follow(self, path: SolvedPath) -> None:
        """Run both sides along a path, and count it as agreed or as unknown."""
        try:
            reference, others = self.sides.run(path)
            has_kept_state = self.kept.has_changed()  # before other runs can change it back
            doubts = [self.doubt(path, reference, other) for other in others]
            if has_kept_state:
                doubts.append(KEEPS_STATE)
            if has_lost_a_numeral([reference, *others], path):
                doubts.append("the digits of a symbolic integer are used, and not just printed")
            doubt = next(filter(None, doubts), path.cut) or self.unfaithful(path, reference)
        except Cut as cut:
            doubt = str(cut)
            self._try_beyond(path, doubt)
        if doubt:
            self.proof.unknown[doubt] += 1
        else:
            self.proof.paths += 1

    def _try_beyond(self, path: SolvedPath, reason: str) -> None:
        """Look for a counterexample among the real inputs that take a path which was cut."""
        if reason == OUT_OF_TIME or (first := self.witness(path.facts, 0.1)[1]) is None:
            return
        if reason == BOUND:  # there are many such paths, and their runs are long
            self.try_out(first, self.steps // 10)
        else:
            self._try_several(path.facts, first, large=False)

    def _try_several(self, facts: Sequence[Term], first: Any, large: bool) -> bool:
        """Run real inputs until one is a counterexample. Return whether any was accepted.

        Use `large` only on a complete path: beyond a cut, an input might be used as an exponent.
        """
        has_run = False
        for model in self.sampler.models(facts, first, large):
            comparisons = self.try_out(model, self.steps)
            has_run = has_run or bool(comparisons)
            if self.proof.counterexample or any(not c.reference.finished for c in comparisons):
                break
        return has_run

    def doubt(self, path: SolvedPath, reference: Outcome, other: Outcome) -> str | None:
        """Return why two outcomes are not proved equal for every input on the path, or None."""
        if self.proof.counterexample:
            return None
        facts = [*path.facts, difference(reference, other, path)]
        answer, model = self.witness(facts)
        if answer == z3.unsat:
            return None
        if answer == z3.unknown:
            return "the solver timed out"
        has_run = self._try_several(facts, model, large=other.finished and not path.cut)
        if other.ending is Ending.DEFECT:
            return f"the machine cannot run on symbolic integers ({other.detail.splitlines()[0]})"
        if not other.finished:
            return f"the machine: {other.summary}"
        return UNCONFIRMED if has_run else "the sides differ on inputs that the language rejects"

    def unfaithful(self, path: SolvedPath, reference: Outcome) -> str | None:
        """Check the symbolic outcome against real runs. Return a reason if they differ, or None.

        This guards against a definition that tells symbolic integers from real ones.
        """
        if self.proof.counterexample:
            return None
        for model in self.sampler.models(path.facts, self.witness(path.facts, 0.1)[1]):
            if not self.unknowns.accepts(self.sampler.values(model)):
                continue
            comparisons = self.try_out(model, self.steps)
            if self.proof.counterexample:
                return None
            if not comparisons or not _predicts(reference, path, model, comparisons[0].reference):
                return UNFAITHFUL
        return OUT_OF_TIME if self.budget.is_spent else None

    def witness(self, facts: Sequence[Term], share: float = 1) -> tuple[Any, Any]:
        """Return Z3's answer for some facts, and a model, with small inputs if there are any."""
        return self.sampler.witness(facts, share)

    def try_out(self, model: Any, steps: int) -> list[Comparison]:
        return self.confirm(self.sampler.values(model), steps)

    def confirm(self, values: Sequence[int], steps: int) -> list[Comparison]:
        """Run both sides on real values, and record a disagreement as the counterexample.

        Nothing else makes a counterexample. Returns no comparisons if the values are rejected.
        """
        comparisons = self._compared(values, steps)
        if found := [c for c in comparisons if c.verdict.is_disagreement]:
            self.proof.counterexample = found[0]
            self.proof.program = self.unknowns.program_for(values)
            self.proof.values = dict(zip(self.unknowns.names, values, strict=True))
        return comparisons

    def _compared(self, values: Sequence[int], steps: int) -> list[Comparison]:
        program, text = self.unknowns.instance(values)
        try:
            self.unknowns.check(program, text)
            prepared = self.contest.prepare(program) if self.unknowns.are_free else self._prepared
            return prepared.compare(text, False, steps)
        except Rejected:  # by the check, or by the rules as they read the input
            return []

    @functools.cached_property
    def _prepared(self) -> Prepared:
        return self.contest.prepare(self.unknowns.program)


def _predicts(symbolic: Outcome, path: SolvedPath, model: Any, real: Outcome) -> bool:
    """True if the rules' symbolic outcome, with a model's values put in, is their real one."""
    if real.ending is Ending.LIMIT:  # a proof says nothing of limits on sizes
        return True
    if real.summary != symbolic.summary:
        return False
    if real.largest_number > LARGEST_COMPARED_BITS:
        return True
    output = PRINTED.sub(lambda mark: value_in(model, path.printed[int(mark[1])]), symbolic.output)
    return real.output == output
