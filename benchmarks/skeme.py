"""skeme's campaigns, its loops, and the book's promise that forgets its frame, planted."""

from __future__ import annotations

import itertools
import shutil

import attrs

import semwb
from benchmarks import commands
from benchmarks.common import Figures
from languages.skeme.generator import StandardGenerator
from semantics.syntax.tree import size

GUILE = "guile --no-auto-compile -s {}"

LOOPS = {
    "calls": "(define (f n) (if (= n 0) 0 (f (- n 1)))) (f {})",
    "while": "(define n {}) (while (> n 0) (set! n (- n 1)))",
}

FORGETFUL_PROMISE = """
replace rule Force
  where [Promise(a, home, known) as p] = arguments
  where known is None
  env |- a => v
  do p.value = v if p.value is None else p.value
  ------------------------------------------------
  env, arguments |- Control(name="force") gives p.value
"""


def guile() -> Figures:
    """The one check of generated programs that covers what the two sides share."""
    if not shutil.which("guile"):
        yield False, "Guile is not installed"
        return
    standard = attrs.evolve(semwb.language("skeme"), generator=StandardGenerator)
    report = semwb.fuzz(standard, 1000, against=GUILE)
    yield (
        not report.disagreements and report.compared >= 0.85 * report.generated,
        f"{report.compared:,} of {report.generated:,} programs compared with Guile, "
        f"{report.disagreements} disagreements",
    )


def promise() -> Figures:
    """A promise runs in the frame of whoever forces it, as in the book's interpreter."""
    language = semwb.language("skeme").extend("planted", rules=FORGETFUL_PROMISE)
    for seed in range(5):
        report = semwb.fuzz(language, 1000, seed=seed, stop_after=1)
        nodes = [size(finding.program.tree) for finding in report.findings]
        yield (
            bool(nodes) and max(nodes) <= 30,
            f"seed {seed}: found at program {report.generated}, shrunk to nodes {nodes}",
        )


def loops() -> Figures:
    for (name, text), side in itertools.product(LOOPS.items(), ("reference", "machine")):
        short, long = [
            commands.semwb("run", text.format(rounds), "--lang", "skeme", "--on", side)
            for rounds in (1000, 1_000_000)
        ]
        line = f"{short.megabytes:.0f} MB for 1,000 rounds, {long.megabytes:.0f} MB for 1,000,000"
        yield long.status == 0 and long.megabytes < short.megabytes + 2, f"{name}, {side}: {line}"
