"""Searches the paths of a program, those with the fewest branches first."""

from __future__ import annotations

import heapq
import time
from collections.abc import Callable, Sequence
from typing import Any

import z3

from proofs.comparison.harness import Contest
from proofs.comparison.implementations import MachineRival
from proofs.comparison.verdicts import Comparison
from proofs.symbolic.integers import PRINTED
from proofs.symbolic.paths import BOUND, OUT_OF_TIME, Budget, Cut, SolvedPath, Term
from proofs.symbolic.report import Proof
from proofs.symbolic.runs import Sides, difference, has_lost_a_numeral
from proofs.symbolic.summaries import Summaries
from proofs.symbolic.variables import Unknowns
from semantics.runtime.numerals import integer
from semantics.runtime.outcomes import Ending, Outcome

SMALL = 20


class Prover:
    def __init__(self, contest: Contest, unknowns: Unknowns, budget: Budget, steps: int) -> None:
        self.contest, self.unknowns, self.budget, self.steps = contest, unknowns, budget, steps
        rivals = [rival for rival in contest.rivals if isinstance(rival, MachineRival)]
        self.sides = Sides(unknowns, rivals, Summaries(budget), steps)
        self.proof = Proof(contest, unknowns, budget.bound)

    def run(self, progress: Callable[[Proof], object] | None = None) -> Proof:
        began, proof = time.monotonic(), self.proof
        waiting: list[tuple[int, tuple[bool, ...]]] = [(0, ())]
        try:
            while waiting and not proof.counterexample:
                if self.budget.is_spent:
                    proof.unknown[OUT_OF_TIME] += len(waiting)
                    break
                forks, plan = heapq.heappop(waiting)
                self.follow(path := SolvedPath(self.budget, plan, forks))
                for entry in zip(path.forks_before, path.alternatives, strict=True):
                    heapq.heappush(waiting, entry)
                proof.seconds = time.monotonic() - began
                if progress:
                    progress(proof)
        except KeyboardInterrupt:
            proof.interrupted = True
            proof.unknown["interrupted"] += len(waiting) + 1
        proof.seconds = time.monotonic() - began
        return proof

    def follow(self, path: SolvedPath) -> None:
        try:
            reference, others = self.sides.run(path)
            doubts = [self.doubt(path, reference, other) for other in others]
            if has_lost_a_numeral([reference, *others], path):
                doubts.append("the digits of a symbolic integer are used, and not just printed")
            doubt = next(filter(None, doubts), None) or self.unfaithful(path, reference)
        except Cut as cut:
            doubt = str(cut)
            if doubt != OUT_OF_TIME and (model := self.witness(path.facts, 0.1)[1]) is not None:
                self.try_out(model, self.steps // 10 if doubt == BOUND else self.steps)
        if doubt:
            self.proof.unknown[doubt] += 1
        else:
            self.proof.paths += 1

    def doubt(self, path: SolvedPath, reference: Outcome, other: Outcome) -> str | None:
        """Why the two outcomes are not proved the same for every input that takes the path."""
        if self.proof.counterexample:
            return None
        answer, model = self.witness([*path.facts, difference(reference, other, path)])
        if answer == z3.unsat:
            return None
        if answer == z3.unknown:
            return "the solver timed out"
        self.try_out(model, self.steps)
        if other.ending is Ending.DEFECT:
            return f"the machine cannot run on symbolic integers ({other.detail.splitlines()[0]})"
        return (
            "a run does not confirm a difference"
            if other.finished
            else f"the machine: {other.summary}"
        )

    def unfaithful(self, path: SolvedPath, reference: Outcome) -> str | None:
        """A guard against a definition that treats symbolic integers otherwise than real ones."""
        if self.proof.counterexample or (model := self.witness(path.facts, 0.1)[1]) is None:
            return None
        real = self.try_out(model, self.steps)[0].reference
        if not real.finished:  # its numbers are too large to work out
            return None
        output = PRINTED.sub(
            lambda mark: _value(model, path.printed[int(mark[1])]), reference.output
        )
        if (real.summary, real.output) != (reference.summary, output):
            return "a real run does not go as the symbolic one did"
        return None

    def witness(self, facts: Sequence[Term], share: float = 1) -> tuple[Any, Any]:
        """Like `solve`, with small inputs if there are any."""
        if z3.is_false(z3.simplify(z3.And(facts[-1:]))):
            return z3.unsat, None
        small = [z3.And(x >= -SMALL, x <= SMALL) for x in self.sides.variables]
        answer, model = self.budget.solve([*facts, *small], share / 10)
        return (answer, model) if model is not None else self.budget.solve(facts, share)

    def try_out(self, model: Any, steps: int) -> list[Comparison]:
        return self.confirm([integer(_value(model, x)) for x in self.sides.variables], steps)

    def confirm(self, values: Sequence[int], steps: int) -> list[Comparison]:
        """Only a plain run of both sides makes a counterexample."""
        program, text = self.unknowns.instance(values)
        comparisons = self.contest.prepare(program).compare(text, False, steps)
        if found := [c for c in comparisons if c.verdict.is_disagreement]:
            self.proof.counterexample, self.proof.program = found[0], program
            self.proof.values = dict(zip(self.unknowns.names, values, strict=True))
        return comparisons


def _value(model: Any, term: Term) -> str:
    return str(model.eval(term, model_completion=True).as_string())
