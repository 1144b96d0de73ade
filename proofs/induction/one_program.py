"""Proves one program: by the search of its paths if that finishes, and otherwise piece by piece."""

from __future__ import annotations

import contextlib
import itertools
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from proofs.induction.cases import TIMED_OUT, Failed
from proofs.induction.pieces import Piece, Pieces
from proofs.induction.relation import Kind, refusal
from proofs.induction.setting import Setting
from proofs.symbolic.paths import OUT_OF_TIME, Cut
from proofs.symbolic.prove import OTHER_LENGTHS, Prover
from proofs.symbolic.report import Induction, Proof
from semantics.runtime.io import integers
from semantics.runtime.limits import deep_recursion
from semantics.text.diagnostics import Rejected, shortened

Progress = Callable[[Proof], object] | None
FIRST_SEARCH_SECONDS = 1.5
"""Of the processor. A search that has met no obstacle by then is taken up again if it can end."""
LIKELY = (3, 5, 10, 100, 1200)
"""Inputs to try after a failure. The last takes a loop past its thousandth round."""
MOST_TRIALS = 150


class InductiveProver(Prover):
    def run(self, progress: Progress = None) -> Proof:
        began, proof, language = time.monotonic(), self.proof, self.contest.language
        refusals = [refusal(language, rival.name) for rival in self.sides.rivals]
        if why := next(filter(None, refusals), None) or self._obstacle():
            if not super().run(progress).proved and not proof.counterexample:
                proof.induction = Induction(refusal=why)
            return proof
        with self.budget.hurried(FIRST_SEARCH_SECONDS):
            self.search(progress, gives_up=True)
        if not (proof.proved or proof.counterexample or proof.interrupted):
            try:
                self._go_on(progress)
            except KeyboardInterrupt:
                proof.interrupted = True
        proof.seconds = time.monotonic() - began
        return proof

    def _obstacle(self) -> str | None:
        if self.unknowns.are_free or self.unknowns.reads_text:
            return "its unknowns are not integers that it reads at its start"
        return None

    def _go_on(self, progress: Progress) -> None:
        proof = self.proof
        was_hurried = set(proof.unknown) <= {OUT_OF_TIME, TIMED_OUT}
        induction = proof.induction = Induction()
        with deep_recursion(20_000):
            has_loop = self._check_pieces(induction, progress)
        if not induction.reason and self._runs_on_other_lengths():
            induction.reason = OTHER_LENGTHS
        # Even a proof is held against plain runs, as a guard against what it trusts.
        self._try_inputs(list(induction.values.values()), thorough=bool(induction.reason))
        induction.holds = not (induction.reason or proof.counterexample)
        if progress:
            progress(proof)
        if not proof.counterexample and (not induction.holds or (was_hurried and not has_loop)):
            proof.paths, proof.unknown = 0, Counter()
            share = 0.5 if induction.holds else 1
            with self.budget.hurried(share * (self.budget.deadline - time.monotonic())):
                self.search(progress, gives_up=induction.holds)

    def _check_pieces(self, induction: Induction, progress: Progress) -> bool:
        """Check each piece until one is in doubt. Return whether any has a loop or a call."""
        has_loop = False
        for rival in self.sides.rivals:
            setting, piece = Setting(self.contest.language, rival.name, self.budget), Piece(None)
            try:
                pieces = Pieces(setting, self.unknowns, rival.optimize)
                induction.total += len(pieces.notes) + 1
                for piece in pieces:
                    pieces.check(piece)
                    induction.pieces += 1
                    if progress:
                        progress(self.proof)
                has_loop |= pieces.has_loop
            except Failed as failed:
                induction.reason, induction.values = failed.reason, failed.values
                induction.has_failed = True
            except Cut as cut:
                induction.reason = str(cut)
                induction.is_out_of_time = str(cut).startswith((OUT_OF_TIME, TIMED_OUT))
            if induction.reason:
                induction.phrase, induction.place = self._named(piece)
                break
        return has_loop

    def _named(self, piece: Piece) -> tuple[str, str | None]:
        """Return a piece's text and its place in the source."""
        if piece.note is None:
            return "the program as a whole", None
        phrase = piece.note.placement.phrase
        text = shortened(" ".join(self.contest.language._phrase(phrase).split()), 70)
        what = "the block" if piece.note.placement.kind is Kind.BLOCK else "the command"
        return f"{what} `{text}`", str(phrase.span) if phrase.span else None

    def _try_inputs(self, numbers: Sequence[int], thorough: bool) -> None:
        rows = itertools.islice(dict.fromkeys(self._inputs(numbers, thorough)), MOST_TRIALS)
        for row in rows:
            if self.proof.counterexample or self.budget.is_spent:
                return
            self.confirm(row, self.steps if thorough else self.steps // 10)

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
