"""Growth: how much the programs of a campaign do, and which planted bugs they show.

`python -m benchmarks.growth FOLDER...` gives the first for other languages.
"""

from __future__ import annotations

import gc
import json
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path

import semwb
from benchmarks.common import ROOT, Figures
from proofs.campaigns.campaign import Campaign
from proofs.campaigns.corpus import Echo, starting_points
from proofs.comparison.generated import Sample, Sampler
from proofs.comparison.harness import Contest
from proofs.growth.experience import Experience
from proofs.growth.features import features
from proofs.growth.grower import Grower
from proofs.growth.habitat import Habitat
from proofs.search import results
from semantics.definition.language import Language
from semantics.runtime.choices import Seeded
from semantics.runtime.limits import deep_recursion, roomy
from semantics.runtime.outcomes import Ending

UNSEEN = ROOT / "benchmarks/models/unseen"
PROGRAMS, SEEDS, STEPS = 300, range(3), 20_000


def _campaign(language: Language, seed: int) -> list[Sample]:
    sampler = Sampler(Contest(language, (Echo(),)), seed, given=starting_points(language, seed))
    with deep_recursion():
        return roomy(lambda: list(results(*Campaign(sampler, PROGRAMS).plan())))


def _measured(language: Language, seed: int) -> tuple[bool, str]:
    began = time.process_time()
    samples = _campaign(language, seed)
    rate, habitat = PROGRAMS / (time.process_time() - began), Habitat(language)
    grower, specimens = Grower(habitat, Experience(), Seeded(0)), [s.specimen for s in samples]
    with deep_recursion():
        plants = [grower.planted(habitat.unpacked(s.tree), s.input, STEPS) for s in specimens if s]
    runs = [sample.comparisons[0].reference for sample in samples]
    families = [{feature[0] for feature in features(plant, ())} for plant in plants]
    reached = set[str]().union(*[sample.coverage.rules for sample in samples])
    mean = statistics.fmean
    shares = {
        "compared": (mean([run.finished for run in runs]), 0.85),
        "without a fault": (mean([run.ending is not Ending.FAULT for run in runs]), 0.85),
        "of nodes run": (sum(p.live for p in plants) / sum(p.size for p in plants), 0.8),
        "of rules": (mean([rule in reached for rule in language.covered_rules]), 0.95),
        "with a call": (mean(["call" in each for each in families]), 1 / 2),
        "with a loop": (mean(["loop" in each for each in families]), 1 / 3),
    }
    is_met = rate >= 8 and all(share >= target for share, target in shares.values())
    figures = ", ".join(f"{share:.0%} {name}" for name, (share, _) in shares.items())
    return is_met, f"{language.name}, seed {seed}: {rate:.1f} a processor second, {figures}"


def liveliness(folders: Iterable[str | Path] = (ROOT / "examples/lox",)) -> Figures:
    for folder in folders:
        yield from (_measured(semwb.language(folder).validate(), seed) for seed in SEEDS)


def planted_bugs() -> Figures:
    """Three model-written languages without hints or examples, with ten bugs in each."""
    for listing in sorted(UNSEEN.glob("*-bugs.json")):
        original = UNSEEN / listing.name.removesuffix("-bugs.json")
        for bug in json.loads(listing.read_text("utf-8")):
            with tempfile.TemporaryDirectory() as temporary:
                path = shutil.copytree(original, Path(temporary, original.name)) / bug["file"]
                path.write_text(path.read_text("utf-8").replace(bug["old"], bug["new"]), "utf-8")
                report = semwb.fuzz(original, 1000, versus=path.parent, stop_after=1, shrink=False)
            place = f"at {report.generated}" if report.disagreements else "not found"
            yield bool(report.disagreements), f"{original.name}, {bug['name']}: {place}"


if __name__ == "__main__":
    gc.set_threshold(100_000)  # as the command line does
    for is_met, line in liveliness(sys.argv[1:]):
        print("ok  " if is_met else "MISS", line, flush=True)
