"""What `prove` reaches by induction, and whether anything wrong gets past it.

`prove` also holds its proofs against plain runs. The figures for wrong definitions leave that guard
out, so that they measure the proofs alone.
"""

from __future__ import annotations

import contextlib
import importlib
import json
import linecache
import statistics
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from types import FunctionType
from typing import Any
from unittest import mock

import semwb
from benchmarks.common import ROOT, Figures
from proofs.comparison.generated import numbered
from proofs.comparison.harness import Contest
from proofs.comparison.implementations import compiler_of
from proofs.comparison.program import Program
from proofs.mutation.mutants import Mutant, mutants_of
from proofs.mutation.score import Fate, Hunt
from semantics.definition.language import Language
from semantics.runtime.limits import deep_recursion
from semantics.text.diagnostics import Rejected

EXAMPLES = sorted((ROOT / "languages/epl/examples").glob("*.epl"))
REPEAT = ROOT / "examples/repeat"
PASSING = ("proved", "equivalent")
# Each language, with the rules that must be proved and those that may be bounded.
TABLES = {"expr": (8, 0), "epl": (29, 5), "epl-shortcircuit": (31, 5), str(REPEAT): (30, 5)}
EVERY_OPERATOR = """in/out a, b; const k = 3; var i;
while i <= 1 and not (a = b) or i < 0 do
  [if a >= b then a := a / -k - b else b := a * k; if a > 0 and b <> 2 then skip; i := i + 1]."""


def command(*arguments: object) -> tuple[Any, float]:
    """Run `semwb prove` in a process of its own. Return its JSON, and the seconds by the clock."""
    began, words = time.monotonic(), [sys.executable, "-m", "semwb", "prove", "--json"]
    ran = subprocess.run([*words, *map(str, arguments)], capture_output=True, cwd=ROOT)
    return json.loads(ran.stdout), time.monotonic() - began


def tally(words: list[str]) -> str:
    return ", ".join(f"{count} {word}" for word, count in Counter(words).most_common())


def examples() -> Figures:
    for name in ("epl", "epl-shortcircuit", str(REPEAT)):
        files = [*EXAMPLES, *(REPEAT.glob("*.epl") if name == str(REPEAT) else ())]
        runs = [command(file, "--lang", name) for file in files]
        results, slowest = [data["result"] for data, _ in runs], max(s for _, s in runs)
        line = f"{semwb.language(name).name}: {tally(results)}; {slowest:.1f} s at most"
        yield set(results) <= set(PASSING) and slowest <= 5, line


def generated() -> Figures:
    """The search of paths settles most generated programs, so the pieces are also tried alone."""
    programs = [numbered(semwb.language("epl"), 0, number) for number in range(1, 101)]
    attempts: dict[str, Callable[[Program], str]] = {
        "prove": lambda program: semwb.prove(program, seconds=60).result,
        "the pieces alone": lambda program: "equivalent" if pieces_hold(program) else "unknown",
    }
    for label, attempt in attempts.items():
        results, seconds = [], []
        for program in programs:
            began = time.monotonic()
            results.append(attempt(program))
            seconds.append(time.monotonic() - began)
        passed = sum(r in PASSING and s <= 60 for r, s in zip(results, seconds, strict=True))
        times = f"median {statistics.median(seconds):.1f} s, {max(seconds):.1f} s at most"
        yield passed >= 95, f"{label}: {tally(results)}; {times}"


def tables() -> Figures:
    for name, (proved, bounded) in TABLES.items():
        data, seconds = command("--all", name)
        words = list(data["rules"].values())
        is_met = Counter(words) == Counter(proved=proved, bounded=bounded) and seconds <= 30
        yield is_met, f"{data['language']}: {tally(words)}; {seconds:.1f} s"


# The proofs alone. These functions import Z3, which the other benchmarks do not need.


def setting_of(language: Language) -> Any:
    from proofs.induction.relation import refusal
    from proofs.induction.setting import Setting
    from proofs.symbolic.paths import Budget

    target = next(iter(language.targets))
    return None if refusal(language, target) else Setting(language, target, Budget(32, 10, 60))


def pieces_hold(program: Program) -> bool:
    from proofs.induction.cases import Failed
    from proofs.induction.pieces import Pieces
    from proofs.induction.plain.evaluator import PYTHON_FRAMES
    from proofs.symbolic.paths import Cut
    from proofs.symbolic.variables import Unknowns

    if (setting := setting_of(program.language)) is None:
        return False
    try:
        with deep_recursion(PYTHON_FRAMES):
            for piece in (pieces := Pieces(setting, Unknowns.of(program), optimize=False)):
                pieces.check(piece)
    except (Failed, Cut):
        return False
    return True


def first_change(language: Language, usual: dict[str, str]) -> str:
    """Return the word of the first row that is not as usual, or "unchanged"."""
    from proofs.induction.all_programs import compiler_refusal, tables_of

    if (setting := setting_of(language)) is None or compiler_refusal(setting.compiler):
        return "refused"
    for rows, _, _ in tables_of(setting):
        for name, row in rows.items():
            if row.result != usual.get(name, "proved"):
                return row.result
    return "unchanged"


def planted() -> Figures:
    """The definitions are model-written, and the prover was mended wherever one of them passed."""
    wrong, right = importlib.import_module("tests.proofs.induction.planted").everything()
    usual = {f".{name}": semwb.prove_all(name).rules for name in ("epl", "expr")}

    def change(each: Any) -> str:
        return first_change(each.language, usual[each.language.suffixes[0]])

    passed = [name for name, each in wrong.items() if pieces_hold(each.program)]
    yield not passed, f"{len(passed)} of {len(wrong)} wrong definitions pass by pieces {passed}"
    changes = {name: change(each) for name, each in wrong.items()}
    # A bug beyond the bounds of a bounded row is within what the table says.
    same = [name for name, word in changes.items() if word == "unchanged"]
    beyond = [name for name in same if wrong[name].constructor in ("Program", "Block")]
    line = f"wrong definitions, by rules: {tally([*changes.values()])}; beyond the bounds {beyond}"
    yield same == beyond, line
    results = [semwb.prove(each.program).result for each in right.values()]
    yield set(results) <= set(PASSING), f"right definitions, one program: {tally(results)}"
    words = [change(each) for each in right.values()]
    yield set(words) == {"unchanged"}, f"right definitions, by rules: {tally(words)}"


@contextlib.contextmanager
def with_source(mutant: Mutant, language: Language) -> Iterator[Language]:
    """Plant a mutant along with its source. Without that, the prover would refuse it unread."""
    with mutant.planted(language) as changed:
        if isinstance(function := mutant.owner, FunctionType):
            span, name = mutant.span, f"<mutant {mutant.name}>"
            text = span.source.text[: span.start] + mutant.text + span.source.text[span.end :]
            linecache.cache[name] = len(text), None, text.splitlines(keepends=True), name
            function.__code__ = _renamed(function.__code__, name)
        yield changed


def _renamed(code: Any, name: str) -> Any:
    inner = [_renamed(each, name) if type(each) is type(code) else each for each in code.co_consts]
    return code.replace(co_filename=name, co_consts=tuple(inner))


def mutated_programs() -> Figures:
    """Each mutant is tried on every one of some small programs that it spoils."""
    epl = semwb.language("epl")
    texts = [*[file.read_text() for file in EXAMPLES], EVERY_OPERATOR]
    trees = [semwb.parse(text, epl).tree for text in texts]
    mutants, spoiling, pairs, passed = mutants_of(epl, [compiler_of(epl, None)]), 0, 0, []
    for mutant in mutants:
        with contextlib.suppress(Rejected), with_source(mutant, epl) as language:
            spoilt = [p for tree in trees if _is_spoilt(p := Program(language.validate(), tree))]
            spoiling, pairs = spoiling + bool(spoilt), pairs + len(spoilt)
            passed += [mutant.name for program in spoilt if pieces_hold(program)]
    line = f"{spoiling} of {len(mutants)} mutants spoil a program, in {pairs} pairs"
    yield spoiling > 0 and not passed, f"{line}; {len(passed)} pass {passed}"


@mock.patch("proofs.comparison.watchdog.BASE_SECONDS", 0.5)  # some mutants loop in an instruction
def _is_spoilt(program: Program) -> bool:
    prepared = Contest.of(program.language, None).prepare(program)
    count = len(program.tree.variables)  # type: ignore[attr-defined]
    inputs = [" ".join(map(str, row[:count])) for row in ((5, 2), (0, 0), (-3, 7), (12, 18))]
    return any(prepared.compare(text, False, 3000)[0].verdict.is_disagreement for text in inputs)


def mutated_tables(name: str) -> Figures:
    language = semwb.language(name)
    usual = semwb.prove_all(language).rules
    hunt = Hunt(Contest.of(language, next(iter(language.targets))), 0, 500)
    words, killed = [], []
    for index, mutant in enumerate(hunt.mutants):
        try:
            with with_source(mutant, language) as changed:
                words.append(first_change(changed.validate(), usual))
        except Rejected:
            words.append("not loaded")
        if words[-1] == "unchanged" and hunt(index).fate is not Fate.SURVIVED:
            killed.append(mutant.name)
    line = f"{name}, {len(words)} mutants: {tally(words)}"
    yield not killed, f"{line}; of the unchanged, fuzz kills {len(killed)} {killed}"
