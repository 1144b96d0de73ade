"""Campaigns and start-up, side by side with those of an earlier release."""

from __future__ import annotations

import compileall
import os
import statistics
from pathlib import Path

from benchmarks.common import ROOT, Figures, checked_out, started

RELEASE, LEAST_RATE = "841c2f0", 0.9  # release 0.3.0
PROGRAMS = {"epl": 2000, "expr": 2000, "euler": 1000, "clang": 600, "clang-8bit": 1000}
PROGRAMS |= {"calc": 2000, "kize": 1000, "skeme": 1000, "oneaddr": 2000}
PROGRAMS |= {"epl-shortcircuit": 2000, "euler-plus": 1000}
SCRIPT = """
import gc, sys, time, semwb
gc.set_threshold(100_000)
semwb.fuzz(sys.argv[1], 3)
began = time.process_time()
report = semwb.fuzz(sys.argv[1], int(sys.argv[2]))
print(report.compared / (time.process_time() - began))
"""
STARTS = 41


def side_by_side() -> Figures:
    with checked_out(RELEASE) as old:
        for name in PROGRAMS:
            before, now = _rates(old, name)
            line = f"{name}: {now:.0f} compared a second, {now / before:.2f} times {before:.0f}"
            yield now >= LEAST_RATE * before, line


def _rates(old: Path, name: str) -> list[float]:
    """Both versions share one core at the same time, so that a busy machine slows them alike."""
    arguments = "-c", SCRIPT, name, str(PROGRAMS[name])
    runs = [started(folder, *arguments) for folder in (old, ROOT)]
    for run in runs:
        os.sched_setaffinity(run.pid, [max(os.sched_getaffinity(0))])
    return [float(run.communicate()[0]) for run in runs]


def startup() -> Figures:
    """The versions take turns. Both have their bytecode, as they do once they are installed."""
    with checked_out(RELEASE) as old:
        for folder in (old, ROOT):
            for package in ("semwb", "proofs", "languages", "machines", "semantics"):
                compileall.compile_dir(folder / package, quiet=1)
        turns = [[_diff_seconds(folder) for folder in (old, ROOT)] for _ in range(STARTS)]
    before, now = [statistics.median(seconds) for seconds in zip(*turns, strict=True)]
    yield (
        LEAST_RATE * now <= before,
        f"diff factorial.epl: {now:.3f} s, {now / before:.2f} times {before:.3f} s",
    )


def _diff_seconds(folder: Path) -> float:
    with started(folder, "-m", "semwb", "diff", "languages/epl/examples/factorial.epl") as run:
        _, status, usage = os.wait4(run.pid, 0)
    assert status == 0
    return usage.ru_utime + usage.ru_stime
