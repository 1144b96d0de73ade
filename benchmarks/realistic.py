"""How soon a campaign with default settings finds each realistic bug in `bugs/`."""

from __future__ import annotations

import statistics
import time
from collections.abc import Sequence
from pathlib import Path

import attrs

import semwb
from benchmarks.common import ROOT, Figures
from proofs.campaigns.campaign import FuzzReport
from proofs.campaigns.corpus import expectation
from semantics.syntax.tree import size

BUGS = ROOT / "benchmarks" / "bugs"
PROGRAMS = 2000


@attrs.frozen
class Find:
    programs: int
    seconds: float
    """The processor time until the bug was found and shrunk."""
    nodes: int

    def __str__(self) -> str:
        return f"program {self.programs:,}, {self.seconds:.1f} s, {self.nodes} nodes"


def is_shown_by_witness(folder: Path) -> bool:
    [witness] = [path for path in folder.glob("witness.*") if path.suffix != ".in"]
    text = expectation(witness).input
    report = semwb.diff(semwb.load(witness, folder), [] if text is None else [text])
    return report.verdict is semwb.Verdict.DIFFER


def hunt(folder: Path, seed: int) -> Find | None:
    began = time.process_time()
    report: FuzzReport = semwb.fuzz(folder, PROGRAMS, seed=seed, stop_after=1)
    if not report.findings:
        return None
    nodes = size(report.findings[0].program.tree)
    return Find(report.generated, time.process_time() - began, nodes)


def found_share(name: str, seeds: Sequence[int], target: float) -> Figures:
    results: list[Find | None] = []
    for folder in sorted(path.parent for path in (BUGS / name).glob("*/language.py")):
        finds = [hunt(folder, seed) for seed in seeds]
        results += finds
        line = "; ".join(str(find or "not found") for find in finds)
        yield is_shown_by_witness(folder), f"{folder.name}: {line}"
    found = [find for find in results if find]
    medians = [statistics.median(row) for row in zip(*map(attrs.astuple, found), strict=True)]
    summary = "median program {:g}, {:.1f} s, {:g} nodes".format(*medians) if found else ""
    yield len(found) >= target * len(results), f"{len(found)} of {len(results)} found; {summary}"
