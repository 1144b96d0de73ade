"""Mutation scores, and the speed of `mutate` beside that of earlier releases."""

from __future__ import annotations

import contextlib
import json
import zlib
from pathlib import Path
from typing import Any

import semwb
from benchmarks.common import ROOT, Figures, checked_out, started

# Each language, the programs that a mutant must survive, and the score to reach.
TARGETS = {
    "epl": (500, 0.95),
    "expr": (500, 0.95),
    "euler": (500, 0.9),
    "clang": (300, 0.9),
    "kize": (500, 0.9),
    "skeme": (500, 0.9),
    "oneaddr": (500, 0.95),
}
FIRST_RELEASE, SAME_PROGRAMS = "a6f9e14", "d9bc156"
SAMPLED_EVERY, TIMES_AS_FAST = 8, 5
# It tells its mutants' names, and then fuzzes each that it is asked for. Every answer has its time.
HUNTER = """
import gc, json, sys, time, semwb
from proofs.mutation.score import Hunt
gc.set_threshold(100_000)
def tell(task):
    began = time.process_time()
    print(json.dumps([task(), time.process_time() - began]), flush=True)
def begin():
    global hunt, names
    language = semwb.language(sys.argv[1])
    hunt = Hunt(semwb.api.contest(language, None, False).with_optimiser(), 0, int(sys.argv[2]))
    return (names := [mutant.name for mutant in hunt.mutants])
def pursue():
    result = hunt(names.index(json.loads(line)))
    return result.fate, result.programs, result.note
tell(begin)
for line in sys.stdin:
    tell(pursue)
"""


def score(name: str) -> Figures:
    programs, target = TARGETS[name]
    report = semwb.mutate(name, programs, jobs=2)
    data = report.figures()
    yield (
        report.score >= target and report.mutants >= 60 and not report.misjudged,
        f"{report.killed} of {report.mutants} killed ({report.score:.1%}, "
        f"and {report.score_without_lists:.1%} without the lists); "
        f"{report.planted} planted, {data['crashed']} crashed, "
        f"{len(data['equivalent'])} listed as equivalent, "
        f"{len(data['unreached'])} as not reached by compiled code; "
        f"programs per kill {report.programs_per_kill}",
    )
    for survivor in report.survivors:
        print(f"     survived: {survivor.name}  {survivor.note}")


class Hunter:
    """A process that fuzzes mutants with one version of the project, and the time it has taken."""

    def __init__(self, folder: Path, name: str, programs: int) -> None:
        self.process = started(folder, "-c", HUNTER, name, str(programs))
        self.names, self.first_pass = self._answer()
        self.results: dict[str, Any] = {}
        self.seconds: dict[str, float] = {}

    def pursue(self, mutant: str) -> None:
        print(json.dumps(mutant), file=self.process.stdin, flush=True)
        self.results[mutant], self.seconds[mutant] = self._answer()

    def _answer(self) -> Any:
        assert self.process.stdout
        return json.loads(self.process.stdout.readline())

    def total(self, every: int) -> float:
        """The time for the sample, with its share of the pass over the unmutated definition."""
        return sum(self.seconds.values()) + float(self.first_pass) / every


def side_by_side(
    name: str = "clang",
    programs: int = 300,
    every: int = SAMPLED_EVERY,
    commits: tuple[str, ...] = (FIRST_RELEASE, SAME_PROGRAMS),
) -> Figures:
    """The versions take turns on each of a sample of the mutants that they all have."""
    with contextlib.ExitStack() as stack:
        folders = [ROOT, *[stack.enter_context(checked_out(commit)) for commit in commits]]
        now, *earlier = hunters = [Hunter(folder, name, programs) for folder in folders]
        for hunter in hunters:
            stack.enter_context(hunter.process)
        shared = set.intersection(*[set(hunter.names) for hunter in hunters])
        sample = [each for each in sorted(shared) if zlib.crc32(each.encode()) % every == 0]
        for mutant in sample:
            for hunter in hunters:
                hunter.pursue(mutant)
    for commit, before in zip(commits, earlier, strict=True):
        ours, theirs = now.total(every), before.total(every)
        line = f"{name}, {len(sample)} of {len(now.names)} mutants: {ours:.0f} s"
        yield (
            theirs >= TIMES_AS_FAST * ours,
            f"{line}, {theirs / ours:.1f} times as fast as {commit}, which takes {theirs:.0f} s",
        )
        if commit == SAME_PROGRAMS:
            changed = [each for each in sample if now.results[each] != before.results[each]]
            yield not changed, f"{len(changed)} have another result than at {commit} {changed}"
