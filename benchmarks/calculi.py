"""The calculi of papers: their rules raise no alarm, and planted bugs are found in time."""

from __future__ import annotations

import json
import statistics
from collections.abc import Iterator, Sequence
from pathlib import Path

import semwb
from benchmarks.common import ROOT, Figures, edited

CALCULI, MODELS = ROOT / "examples/calculi", ROOT / "benchmarks/models"
CASES, SECONDS, MOST_NODES = 5000, 20, 25


def soundness() -> Figures:
    for name in ("fj", "records", "ml", "system-f"):
        for result in semwb.test(CALCULI / name, CASES).results:
            held = f"{name}, {result.name}: held on {result.held:,} of {result.tried:,}"
            yield result.verdict == "holds" and not result.thin, held


def _planted(listing: str) -> Iterator[tuple[str, Path]]:
    """Yield the name of each bug, and a copy of its model that has it."""
    for name, bugs in json.loads((MODELS / listing).read_text("utf-8")).items():
        original = CALCULI / name if (CALCULI / name).is_dir() else MODELS / name
        for bug, changes in bugs.items():
            with edited(original, "*.rules", changes["edits"]) as folder:
                yield f"{name}, {bug}", folder


def found(listing: str, seeds: Sequence[int], properties: Sequence[str] = ()) -> Figures:
    """A bug counts as found if it is on most of the seeds."""
    sizes: list[int] = []
    for name, folder in _planted(listing):
        known = semwb.language(folder).declared.theory.conjectures
        chosen = [each for each in properties if each in known]
        runs = [semwb.test(folder, seconds=SECONDS, seed=s, properties=chosen) for s in seeds]
        finds = [[r.counterexample for r in run.results if r.counterexample] for run in runs]
        nodes = [each[0].nodes for each in finds if each]
        sizes += nodes
        yield 2 * len(nodes) > len(seeds), f"{name}: found on {len(nodes)} of {len(seeds)} seeds"
    median = statistics.median(sizes)
    yield median <= MOST_NODES, f"the median counterexample has {median:g} nodes"
