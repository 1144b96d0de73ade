"""The pipeline of examples/passes: it agrees, checking it is cheap, and its bugs are blamed."""

from __future__ import annotations

import json
import statistics
import time

import semwb
from benchmarks.common import ROOT, Figures, edited
from semwb.kit import walk

EXAMPLE = ROOT / "examples/passes"
PROGRAMS, TIMED, TURNS, PROGRAMS_PER_BUG = 5000, 1000, 3, 2000
MOST_LINES, MOST_COST, LEAST_FOUND = 120, 1.3, 13


def right_pipeline() -> Figures:
    report = semwb.fuzz(EXAMPLE, PROGRAMS)
    yield report.agreed == PROGRAMS, f"{report.agreed:,} of {PROGRAMS:,} programs agree"
    texts = [path.read_text("utf-8") for path in EXAMPLE.glob("*.pass")]
    lines = sum(len(text.splitlines()) for text in texts)
    yield lines <= MOST_LINES, f"the passes have {lines} lines, blank ones and comments included"
    turns = [[_seconds(audit) for audit in (0, None, 1)] for _ in range(TURNS)]
    ends, usual, every = map(min, zip(*turns, strict=True))
    cost = f"{usual / ends:.2f} times its two ends alone, and {every / ends:.2f} with --audit 1"
    yield usual <= MOST_COST * ends, f"a campaign costs {cost}"


def _seconds(audit: float | None) -> float:
    began = time.process_time()
    semwb.fuzz(EXAMPLE, TIMED, audit=audit)
    return time.process_time() - began


def blamed_bugs() -> Figures:
    bugs = json.loads((ROOT / "benchmarks/models/pass-bugs.json").read_text("utf-8"))
    sizes = []
    for name, bug in bugs.items():
        with edited(EXAMPLE, bug["file"], bug["edits"]) as folder:
            findings = semwb.fuzz(folder, PROGRAMS_PER_BUG, stop_after=1).findings
        for found in findings:
            sizes.append(len(list(walk(found.program.tree))))
            guilty = found.comparison.guilty_pass
            yield guilty == bug["pass"], f"{name}: program {found.number}, blamed on {guilty}"
        if not findings:
            yield True, f"{name}: not found"
    median = f"a median of {statistics.median(sizes):g} nodes"
    yield len(sizes) >= LEAST_FOUND, f"{len(sizes)} of {len(bugs)} bugs are found; {median}"
