"""Declared languages: their generator, their properties, and two public sets of bugs."""

from __future__ import annotations

import json
import re
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import semwb
from benchmarks.common import ROOT, Figures
from benchmarks.models import ETNA, HERE, REDEX, Bug
from proofs.campaigns.report import shortfalls
from proofs.comparison.generated import numbered
from proofs.properties.campaign import Refutation
from semantics.backwards.usage import usage
from semantics.syntax.tree import size

SAMPLE = ROOT / "tests/released/typed-lambda"
SEEDS = range(5)
REDEX_SECONDS = 20


def generator() -> Figures:
    language = semwb.language(SAMPLE).validate()
    numbered(language, 0, 0)
    began = time.process_time()
    programs = [numbered(language, 0, number) for number in range(1, 1001)]
    rate, trees = 1000 / (time.process_time() - began), [program.tree for program in programs]
    nodes = statistics.fmean(map(size, trees))
    yield (
        rate >= 150 and nodes >= 80,
        f"{rate:.0f} a processor second, of {nodes:.0f} nodes",
    )
    again = [semwb.parse(program.source, language) for program in programs]  # which checks them
    alike = sum(program.tree == tree for program, tree in zip(again, trees, strict=True))
    yield alike == 1000, f"{alike} of 1,000 parse back and are well typed"
    ending = sum(semwb.run(program, steps=100_000).finished for program in programs) / 1000
    yield ending >= 0.9, f"{ending:.1%} end"
    found = usage(language.declared.theory, trees)
    yield found.used >= 0.4 * found.binders and found.called >= 0.6 * found.functions, str(found)


def loading() -> Figures:
    """The time to load and check a definition, and for a whole command, once the cache is warm."""
    script = (
        "import semwb, sys, time; semwb.language; began = time.process_time(); "
        "semwb.language(sys.argv[1]).validate(); print(time.process_time() - began)"
    )
    loads, commands = [], []
    for _ in range(8):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        loads.append(float(subprocess.check_output([sys.executable, "-c", script, SAMPLE])))
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        commands.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
    load, whole = statistics.median(loads[1:]), statistics.median(commands[1:])
    yield load <= 0.5, f"{load:.2f} s to load, and {whole:.2f} s with Python's and semwb's start"


def campaign() -> Figures:
    report = semwb.fuzz(ROOT / "examples/lambda", 2000)
    figures = (
        f"{report.compared:,} of 2,000 compared, {report.mean_nodes:.0f} nodes, {report.usage}"
    )
    yield not shortfalls(report), "; ".join([figures, *shortfalls(report)])


def properties() -> Figures:
    for result in semwb.test(SAMPLE, 5000).results:
        cases = f"held on {result.held:,} of {result.tried:,}, {result.cut.total()} cut"
        yield result.verdict == "holds", f"{result.name}: {cases}"


def found(bug: Bug, seed: int, most: int) -> tuple[Refutation, float] | None:
    """Return the earliest counterexample to the bug's properties, and the time to find it."""
    language, best = bug.planted().validate(), None
    for limit in (20, 200, most):  # so that a property that holds costs little
        for name in bug.properties:
            began = time.process_time()
            [result] = semwb.test(language, limit, properties=name, seed=seed, shrink=False).results
            if result.counterexample and (not best or result.tried < best[0]):
                best = result.tried, name, time.process_time() - began
        if best:
            [result] = semwb.test(language, best[0], properties=best[1], seed=seed).results
            return (result.counterexample, best[2]) if result.counterexample else None
    return None


def _hunted(bugs: list[Bug], most: int) -> Figures:
    nodes = []
    for bug in bugs:
        finds = [each[0] for seed in SEEDS if (each := found(bug, seed, most))]
        nodes += [each.nodes for each in finds]
        numbers = " ".join(str(each.number) for each in finds)
        yield len(finds) == len(SEEDS), f"{bug.name}: at cases {numbers}"
    median = statistics.median(nodes)
    yield (
        median <= 20,
        f"the median counterexample has {median:g} nodes, and the largest {max(nodes)}",
    )


def redex_bugs() -> Figures:
    yield from _hunted(REDEX, 2000)


def etna_bugs() -> Figures:
    yield from _hunted(ETNA, 500)


def blind_bugs() -> Figures:
    """Model-written bugs of the sample's rules, and of the compiler in examples/lambda."""
    for part, original in (("rules", SAMPLE), ("compiler", ROOT / "examples/lambda")):
        bugs = json.loads((HERE / f"blind-{part}.json").read_text(encoding="utf-8"))
        for bug in bugs:
            with tempfile.TemporaryDirectory() as temporary:
                folder = shutil.copytree(original, Path(temporary, "language"))
                path = folder / Path(bug["file"]).name
                path.write_text(path.read_text("utf-8").replace(bug["old"], bug["new"]), "utf-8")
                number = _first_case(folder) if part == "rules" else _first_program(folder)
            yield number is not None, f"{bug['name']}: {f'at {number}' if number else 'not found'}"


def _first_case(folder: Path) -> int | None:
    for count in (100, 1000):
        if numbers := [
            r.tried for r in semwb.test(folder, count, shrink=False).results if r.counterexample
        ]:
            return min(numbers)
    return None


def _first_program(folder: Path) -> int | None:
    report = semwb.fuzz(folder, 1000, stop_after=1, shrink=False)
    return report.generated if report.disagreements else None


IN_REDEX = [
    ("(typed G N s)", "(typed G N t)"),
    (" ((cons v) v))", ")"),
    ("(typed G M (s -> t))", "(typed G M (t -> s))"),
    ("(int -> (list -> list))", "(int -> (list -> int))"),
    ("(in-hole E v_2)", "(in-hole E v_1)"),
    ("(hd ((cons v_1) v_2))", "(hd (cons v_1))"),
    (" (v E))", ")"),
    ("(typed G x t)]", "(typed G x int)]"),
    ("[(lookup (x s G) x) s]", "[(lookup (x_1 s G) x) s]"),
]
"""The nine bugs of stlc, in order, as rewrites of our model in Redex."""


def beside_redex() -> Figures:
    """Both sides' times leave out loading and shrinking, and are medians of up to five finds."""
    if not shutil.which("racket"):
        yield False, "not measured: racket is not installed"
        return
    model = (HERE / "stlc.rkt").read_text(encoding="utf-8")
    terms, finds = _in_redex(model)
    yield not finds, f"without a bug, Redex tries {terms:,} terms and finds {len(finds)} failures"
    for bug, (old, new) in zip(REDEX, IN_REDEX, strict=False):
        assert model.count(old) == 1, old
        terms, theirs = _in_redex(model.replace(old, new))
        ours = [(e[0].number or 0, 1000 * e[1]) for s in SEEDS if (e := found(bug, s, 2000))]
        redex = _medians(theirs) if theirs else f"none in {terms:,} terms"
        yield len(ours) == len(SEEDS), f"{bug.name}: {_medians(ours)}; Redex {redex}"


def _in_redex(model: str) -> tuple[int, list[tuple[int, float]]]:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "model.rkt")).write_text(model, encoding="utf-8")
        printed = subprocess.check_output(["racket", path, str(REDEX_SECONDS)], text=True)
    finds = [(int(terms), float(ms)) for terms, ms in re.findall(r"found (\d+) (\d+)", printed)]
    return int(re.findall(r"tried (\d+)", printed)[0]), finds


def _medians(finds: list[tuple[int, float]]) -> str:
    terms, times = (statistics.median(column) for column in zip(*finds, strict=True))
    return f"{terms:g} terms, {times:,.0f} ms ({len(finds)} finds)"
