"""CALC and KIZE: their campaigns, KIZE's mutation score, and the hunt for the book's bugs."""

from __future__ import annotations

import semwb
from benchmarks.common import Figures, spread
from benchmarks.kize_errata import ERRATA, with_erratum

SEEDS = range(3)


def errata() -> Figures:
    for number, bug in enumerate(ERRATA, 1):
        reports = [semwb.fuzz(with_erratum(bug), 1000, seed=seed, stop_after=1) for seed in SEEDS]
        title = f"erratum {number}, {bug.__name__}"
        if not all(report.findings for report in reports):
            yield False, f"{title}: not found with every seed"
            continue
        needed = [report.generated for report in reports]
        lines = [report.findings[0].program.source.count("\n") for report in reports]
        yield True, f"{title}: found at program {spread(needed)}"
        yield max(lines) <= 20, f"{title}: shrunk to lines {spread(lines)}"
