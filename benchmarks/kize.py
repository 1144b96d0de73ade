"""CALC and KIZE: their campaigns, KIZE's mutation score, and the hunt for the book's bugs."""

from __future__ import annotations

import statistics

import semwb
from benchmarks.campaigns import judged
from benchmarks.common import Figures
from benchmarks.kize_errata import ERRATA, with_erratum

SEEDS = range(3)


def campaigns() -> Figures:
    for name in ("calc", "kize"):
        yield judged(semwb.fuzz(name, 20_000))


def mutation() -> Figures:
    report = semwb.mutate("kize")
    data = report.figures()
    yield (
        report.score >= 0.9 and report.mutants >= 60 and not report.misjudged,
        f"kize: {report.killed} of {report.mutants} killed ({report.score:.1%}); "
        f"{report.planted} planted, {data['crashed']} crashed, "
        f"{len(data['equivalent'])} listed as equivalent",
    )


def errata() -> Figures:
    for number, bug in enumerate(ERRATA, 1):
        reports = [semwb.fuzz(with_erratum(bug), 1000, seed=seed, stop_after=1) for seed in SEEDS]
        title = f"erratum {number}, {bug.__name__}"
        if not all(report.findings for report in reports):
            yield False, f"{title}: not found with every seed"
            continue
        needed = [report.generated for report in reports]
        lines = [report.findings[0].program.source.count("\n") for report in reports]
        yield True, f"{title}: found at program {_spread(needed)}"
        yield max(lines) <= 20, f"{title}: shrunk to lines {_spread(lines)}"


def _spread(values: list[int]) -> str:
    return f"{statistics.median(values):g} (median of {values}), {max(values)} at worst"
