"""Speed, as ratios. The two things compared take turns, and the best time of each counts."""

from __future__ import annotations

import functools
import re
import shutil
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

import semwb
from benchmarks import baseline, large
from benchmarks.commands import LOOP
from benchmarks.common import Figures
from semantics.runtime.io import integers
from semwb import api, registry

HERE = Path(__file__).parent
PROGRAMS = HERE / "programs"
ROUNDS = 3
TIER_TARGETS = {"epl": 3, "stk": 3, "clang": 3, "kbox": 2, "kize": 2, "euler": 2, "skeme": 0.9}
RATE_TARGETS = {"epl": 200, "epl-shortcircuit": 200, "expr": 200, "skeme": 30}
REDEX_ROUNDS = 1000


def best_times(*tasks: Callable[[], object]) -> list[float]:
    times: list[list[float]] = [[] for _ in tasks]
    for _ in range(ROUNDS):
        for task, taken in zip(tasks, times, strict=True):
            began = time.perf_counter()
            task()
            taken.append(time.perf_counter() - began)
    return [min(taken) for taken in times]


def cases(folder: str) -> list[tuple[Path, str, str]]:
    """Each program with its input and its output."""
    paths = [p for p in sorted((PROGRAMS / folder).iterdir()) if p.suffix not in (".in", ".out")]
    inputs = [path.with_suffix(".in") for path in paths]
    return [
        (path, given.read_text() if given.exists() else "", path.with_suffix(".out").read_text())
        for path, given in zip(paths, inputs, strict=True)
    ]


def checked(expected: str, run: Callable[[], semwb.Outcome | str]) -> Callable[[], None]:
    def task() -> None:
        output = result if isinstance(result := run(), str) else result.output
        if output != expected:
            raise AssertionError(f"expected {expected!r}, but got {output!r}")

    return task


def against_match() -> Figures:
    for path, given, expected in cases("epl"):
        program = semwb.load(path)
        by_hand, by_rules = best_times(
            checked(expected, functools.partial(baseline.run, program.tree, integers(given))),
            checked(expected, functools.partial(semwb.run, program, given)),
        )
        times = f"{by_rules:.2f} s against {by_hand:.2f} s"
        yield by_hand >= 2 * by_rules, f"{path.name}: {by_hand / by_rules:.1f} times, {times}"


def against_redex() -> Figures:
    """On the loop of sum.epl, by rounds a second. Redex's time leaves out loading its model."""
    if not shutil.which("racket"):
        yield False, "not measured: racket is not installed"
        return
    path, given, expected = next(case for case in cases("epl") if case[0].stem == "sum")
    [seconds] = best_times(checked(expected, functools.partial(semwb.run, semwb.load(path), given)))
    ours = integers(given)[0] / seconds
    for options in ([], ["--no-cache"]):
        command = ["racket", str(HERE / "epl.rkt"), *options, "loop", str(REDEX_ROUNDS)]
        printed = subprocess.check_output(command, text=True)
        theirs = float(re.findall(r"iterations_per_s=([0-9.]+)", printed)[0])
        rates = f"{ours:,.0f} rounds a second against {theirs:,.0f} {' '.join(options)}"
        yield ours >= 300 * theirs, f"{ours / theirs:,.0f} times, {rates}"


def tier() -> Figures:
    for folder, target in TIER_TARGETS.items():
        for path, given, expected in cases(folder):
            run = functools.partial(semwb.run, api.load_any(path, None), given, on="machine")
            slow, fast = best_times(
                *[checked(expected, functools.partial(run, jit=j)) for j in (False, True)]
            )
            times = f"{fast:.2f} s against {slow:.2f} s"
            yield slow >= target * fast, f"{folder}/{path.name}: {slow / fast:.1f} times, {times}"


def _fuzzing(name: str, programs: int, jobs: int, counts: list[int]) -> None:
    counts.append(semwb.fuzz(name, programs, jobs=jobs).compared)


def rates() -> Figures:
    for name in registry.BUNDLED:
        target, counts = RATE_TARGETS.get(name, 60), list[int]()
        programs = 2000 if target > 60 else 600
        one, two = best_times(
            *[functools.partial(_fuzzing, name, programs, j, counts) for j in (1, 2)]
        )
        yield counts[0] / one >= target, f"{name}: {counts[0] / one:.0f} compared a second"
        yield one >= 1.7 * two, f"{name}: {one / two:.2f} times that with two jobs"


def _whole_diff(name: str, source: str) -> None:
    if semwb.diff(semwb.parse(source, name), "0").verdict != "agree":
        raise AssertionError(f"a long program of {name} does not agree")


def scaling() -> Figures:
    for name in large.FORMS:
        sources = [large.long(name, statements) for statements in (3000, 30_000)]
        short, long = best_times(*[functools.partial(_whole_diff, name, s) for s in sources])
        yield (
            long <= 12 * short,
            f"{name}: ten times the program, {long / short:.1f} times the time",
        )
    program = semwb.parse(LOOP, "epl")
    for side in ("reference", "machine"):
        run = functools.partial(semwb.run, program, on=side, jit=False)
        short, long = best_times(*[functools.partial(run, n) for n in ("50000", "500000")])
        yield long <= 12 * short, f"{side}: ten times the steps, {long / short:.1f} times the time"
