"""Proves one program: by the search of its paths if that finishes, and otherwise piece by piece."""

from __future__ import annotations

import contextlib
import itertools
import time
from collections import Counter
from collections.abc import Iterator, Sequence

from proofs.induction.cases import TIMED_OUT, Failed
from proofs.induction.pieces import Piece, Pieces
from proofs.induction.plain.evaluator import PYTHON_FRAMES
from proofs.induction.relation import Kind, refusal
from proofs.induction.setting import Setting
from proofs.symbolic.child_process import CAN_FORK, Progress, supervised
from proofs.symbolic.paths import OUT_OF_TIME, Cut
from proofs.symbolic.prove import OTHER_LENGTHS, Prover
from proofs.symbolic.report import Induction, Proof
from semantics.runtime.io import integers
from semantics.runtime.limits import deep_recursion
from semantics.text.diagnostics import Rejected, shortened

FIRST_SEARCH_SECONDS = 1.5
"""CPU time for the first search. One that only ran out of time may be repeated later."""
LIKELY = (3, 5, 10, 100, 1200)
"""Inputs to try after a failure. The last takes a loop past its thousandth round."""
MOST_TRIALS = 150


def prove_program(prover: Prover, progress: Progress = None) -> Proof:
    """Search briefly, then check the pieces, then search on if that can still tell anything.

    Each stage has a fresh process. A search runs the definition's own Python, which could use up
    some hidden state, such as a flag for a first call, before the pieces could notice it.
    """
    proof, stages = prover.proof, Stages(prover)
    if why := stages.refusal():
        if not supervised(prover, progress).proved and not proof.counterexample:
            proof.induction = Induction(refusal=why)
        return proof
    first = [stages.brief_search, stages.pieces]
    for stage in [*(first if CAN_FORK else reversed(first)), stages.plain_runs, stages.full_search]:
        supervised(prover, progress, stage)
        is_settled = proof.proved or proof.counterexample or prover.has_differed
        if is_settled or proof.interrupted or prover.budget.is_spent:
            break
    return proof


class Stages:
    """The stages of one proof. Each updates the prover's `proof`, which they share."""

    def __init__(self, prover: Prover) -> None:
        self.prover, self.proof, self.budget = prover, prover.proof, prover.budget
        self.language, self.unknowns = prover.contest.language, prover.unknowns

    def refusal(self) -> str | None:
        for rival in self.prover.sides.rivals:
            if why := refusal(self.language, rival.name):
                return why
        if self.unknowns.are_free or self.unknowns.reads_text:
            return "its unknowns are not integers that it reads at its start"
        return None

    def brief_search(self, progress: Progress) -> None:
        with self.budget.hurried(FIRST_SEARCH_SECONDS):
            self.prover.run(progress, gives_up=True)

    def pieces(self, progress: Progress) -> None:
        """Check the program's obligations, stopping at the first that is not proved."""
        induction = self.proof.induction = Induction()
        for rival in self.prover.sides.rivals:
            setting, piece = Setting(self.language, rival.name, self.budget), Piece(None)
            try:
                with deep_recursion(PYTHON_FRAMES):
                    pieces = Pieces(setting, self.unknowns, rival.optimize)
                    induction.total += len(pieces.notes) + 1
                    for piece in pieces:
                        pieces.check(piece)
                        induction.pieces += 1
                        if progress:
                            progress(self.proof)
                induction.has_loop |= pieces.has_loop
            except Failed as failed:
                induction.reason, induction.values = failed.reason, failed.values
                induction.has_failed = True
            except Cut as cut:
                induction.reason = str(cut)
                induction.is_out_of_time = str(cut).startswith((OUT_OF_TIME, TIMED_OUT))
            if induction.reason:
                induction.phrase, induction.place = self._named(piece)
                return
        induction.is_shown = True

    def plain_runs(self, progress: Progress) -> None:
        """Run concrete inputs, to confirm a failure or to test the assumptions of a proof."""
        induction = self.proof.induction or Induction()
        if induction.is_shown and self.prover.runs_on_other_lengths():
            induction.reason = OTHER_LENGTHS
        is_in_doubt = bool(induction.reason) or not induction.is_shown
        rows = dict.fromkeys(self._inputs(list(induction.values.values()), is_in_doubt))
        for row in itertools.islice(rows, MOST_TRIALS):
            if self.proof.counterexample or self.budget.is_spent:
                break
            self.prover.confirm(row, self.prover.steps // (1 if is_in_doubt else 10))
        induction.holds = not (is_in_doubt or self.proof.counterexample)

    def full_search(self, progress: Progress) -> None:
        """Search paths for a counterexample, or to raise `equivalent` to `proved` if possible."""
        proof, left = self.proof, self.budget.deadline - time.monotonic()
        if holds := proof.equivalent:
            was_hurried = set(proof.unknown) <= {OUT_OF_TIME, TIMED_OUT}
            if not was_hurried or (proof.induction and proof.induction.has_loop):
                return
        proof.paths, proof.unknown = 0, Counter()
        with self.budget.hurried(left / 2 if holds else left):
            self.prover.run(progress, gives_up=holds)

    def _named(self, piece: Piece) -> tuple[str, str | None]:
        """Return a piece's text and its place in the source."""
        if piece.note is None:
            return "the program as a whole", None
        phrase = piece.note.placement.phrase
        text = shortened(" ".join(self.language._phrase(phrase).split()), 70)
        what = "the block" if piece.note.placement.kind is Kind.BLOCK else "the command"
        return f"{what} `{text}`", str(phrase.span) if phrase.span else None

    def _inputs(self, numbers: Sequence[int], thorough: bool) -> Iterator[tuple[int, ...]]:
        program, count = self.unknowns.program, len(self.unknowns.names)
        for text in program.language.inputs().edges(program.tree):
            with contextlib.suppress(Rejected):
                yield tuple(integers(text))
        if thorough:
            near = [z + step for step in (0, 1, -1) for z in numbers]
            yield from [(z,) * count for z in (*LIKELY, *near)]
            yield from itertools.islice(itertools.permutations(numbers, count), MOST_TRIALS // 3)
            for z, usual, at in itertools.product((*numbers, *LIKELY), (0, 1), range(count)):
                yield tuple(z if i == at else usual for i in range(count))
