"""Mutation scores."""

from __future__ import annotations

import semwb
from benchmarks.common import Figures

# Each language, the programs that a mutant must survive, and the score to reach.
TARGETS = {
    "epl": (500, 0.95),
    "expr": (500, 0.95),
    "euler": (500, 0.9),
    "clang": (300, 0.9),
    "kize": (500, 0.9),
    "skeme": (500, 0.9),
}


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
