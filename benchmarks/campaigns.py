"""Campaigns with default settings, held to the standard that `shortfalls` checks."""

from __future__ import annotations

import semwb
from benchmarks.common import ROOT, Figures
from proofs.campaigns.campaign import FuzzReport, shortfalls
from semwb import registry


def judged(report: FuzzReport, least_nodes: int = 80) -> tuple[bool, str]:
    missed = shortfalls(report, least_nodes)
    return not missed, (
        f"{report.contest.language.name}: {report.generated:,} programs, "
        f"{report.compared:,} compared, {report.disagreements} disagreements, "
        f"{report.fault_share:.1%} faults, {report.busy_share:.0%} busy, "
        f"{report.mean_nodes:.0f} nodes, {report.rule_coverage:.0%} of rules, "
        f"{report.instruction_coverage:.0%} of instructions {'; '.join(missed)}"
    )


def standard() -> Figures:
    for name in registry.BUNDLED:
        yield judged(semwb.fuzz(name, 20_000, jobs=2), 0 if name == "clang-8bit" else 80)


def extensions() -> Figures:
    examples = ROOT / "examples"
    for language in (examples / "repeat", examples / "parameters"):
        report = semwb.fuzz(language, 20_000, jobs=2)
        yield judged(report)
        for target, verdicts in report.targets.items():
            yield verdicts["agree"] >= 0.85 * report.generated, f"  {target}: {verdicts}"


def long() -> Figures:
    yield judged(semwb.fuzz("epl", 100_000, seed=1, jobs=2))
