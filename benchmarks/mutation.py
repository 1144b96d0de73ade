"""Mutation scores, and the speed of `mutate` beside that of the first release."""

from __future__ import annotations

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
FIRST_RELEASE = "a6f9e14"  # release 0.1.0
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
    hunt(names.index(json.loads(line)))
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
        self.seconds: dict[str, float] = {}

    def pursue(self, mutant: str) -> None:
        print(json.dumps(mutant), file=self.process.stdin, flush=True)
        _, self.seconds[mutant] = self._answer()

    def _answer(self) -> Any:
        assert self.process.stdout
        return json.loads(self.process.stdout.readline())

    def total(self, every: int) -> float:
        """The time for the sample, with its share of the pass over the unmutated definition."""
        return sum(self.seconds.values()) + float(self.first_pass) / every


def side_by_side(name: str = "clang", programs: int = 300, every: int = SAMPLED_EVERY) -> Figures:
    """The two versions take turns on each of a sample of the mutants that they both have."""
    with checked_out(FIRST_RELEASE) as released:
        now, before = Hunter(ROOT, name, programs), Hunter(released, name, programs)
        with now.process, before.process:
            shared = sorted(set(now.names) & set(before.names))
            sample = [each for each in shared if zlib.crc32(each.encode()) % every == 0]
            for mutant in sample:
                now.pursue(mutant)
                before.pursue(mutant)
    ours, theirs = now.total(every), before.total(every)
    line = f"{name}, {len(sample)} of {len(now.names)} mutants: {ours:.0f} s"
    ratio = f"{theirs / ours:.1f} times as fast as release 0.1.0, which takes {theirs:.0f} s"
    yield theirs >= TIMES_AS_FAST * ours, f"{line}, {ratio}"
