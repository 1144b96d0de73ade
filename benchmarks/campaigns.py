"""Campaigns with default settings, held to the standard that `shortfalls` checks."""

from __future__ import annotations

import semwb
from benchmarks.common import ROOT, Figures
from proofs.campaigns.campaign import FuzzReport, shortfalls


def judged(report: FuzzReport, least_nodes: int = 80) -> tuple[bool, str]:
    missed = shortfalls(report, least_nodes)
    return not missed, (
        f"{report.contest.language.name}: {report.generated:,} programs, "
        f"{report.compared:,} compared, {report.disagreements} disagreements, "
        f"{report.fault_share:.1%} faults, {report.busy_share:.0%} busy, "
        f"{report.mean_nodes:.0f} nodes, {report.rule_coverage:.0%} of rules, "
        f"{report.instruction_coverage:.0%} of instructions {'; '.join(missed)}"
    )


def epl() -> Figures:
    report = semwb.fuzz("epl", 2000)
    yield judged(report)
    yield report.busy_share >= 0.7, f"{report.busy_share:.0%} busy"
    rate = report.compared / report.seconds
    yield rate >= 300, f"{rate:.0f} compared programs a second, on one core"


def extensions() -> Figures:
    examples = ROOT / "examples"
    for language in ("expr", "epl-shortcircuit", examples / "repeat", examples / "parameters"):
        report = semwb.fuzz(language, 20_000, jobs=2)
        yield judged(report)
        for target, verdicts in report.targets.items():
            yield verdicts["agree"] >= 0.85 * report.generated, f"  {target}: {verdicts}"


def long() -> Figures:
    yield judged(semwb.fuzz("epl", 100_000, seed=1, jobs=2))
