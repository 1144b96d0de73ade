"""The speed of static rules, and of loading a large definition."""

from __future__ import annotations

import os
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import attrs

import semwb
from benchmarks.common import ROOT, Figures, started
from semantics.runtime.choices import Seeded
from semwb.kit import Checker, Language, Node

PROGRAMS: dict[str, Callable[[int], str]] = {
    "statements": lambda n: "var x = 0;\n" + "x = x + 1;\n" * n,
    "declarations": lambda n: "".join(f"var x{at} = 1; x0 = x{at};\n" for at in range(n // 2)),
    "statements and an error": lambda n: "var x = 0;\n" + "x = x + 1;\n" * n + "print y;",
}
LONG, MOST_MEGABYTES, MOST_GROWTH = 50_000, 400, 6
MOST_TIMES_PYTHON = 3
PRODUCTIONS, COLD_SECONDS, WARM_SECONDS = 500, 10, 2


def _cost(*arguments: str | Path) -> tuple[float, float]:
    """Return the processor seconds and the megabytes of a command."""
    with started(ROOT, "-m", "semwb", *map(str, arguments)) as run:
        _, _, usage = os.wait4(run.pid, 0)
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def scaling() -> Figures:
    with tempfile.TemporaryDirectory() as folder:
        language, path = Path(folder, "tally"), Path(folder, "long.tally")
        with started(Path(folder), "-m", "semwb", "new", "tally") as new:
            new.communicate()
        for name, program in PROGRAMS.items():
            costs = []
            for count in (LONG // 5, LONG):
                path.write_text(program(count))
                costs.append(_cost("check", path, "--lang", language))
            (short, _), (seconds, megabytes) = costs
            yield (
                megabytes <= MOST_MEGABYTES and seconds <= MOST_GROWTH * short,
                f"{LONG:,} {name}: {seconds:.1f} s and {megabytes:.0f} MB; "
                f"{seconds / short:.1f} times the time of a fifth as many",
            )


def against_python() -> Figures:
    epl = semwb.language("epl")
    rules = ROOT / "tests" / "semantics" / "logic" / "epl_scoping.rules"
    declared = attrs.evolve(epl, checker=Checker).extend("scoped", rules=rules).validate()
    trees = [epl.generate(Seeded(seed))[0] for seed in range(500)]
    turns = [[_checking(each, trees) for each in (epl, declared)] for _ in range(3)]
    python, ours = map(min, zip(*turns, strict=True))
    yield ours <= MOST_TIMES_PYTHON * python, f"{ours / python:.2f} times {python:.3f} s"


def _checking(language: Language, trees: Sequence[Node]) -> float:
    began = time.process_time()
    for tree in trees:
        language.check(tree)
    return time.process_time() - began


def large_definition(folder: Path) -> Path:
    """Write a language with an operator, a typing rule and a rule to run for each production."""
    operator = '  | "op{0}" "(" e "," e ")" -> op{0}(left, right)\n'
    operators = "".join(map(operator.format, range(PRODUCTIONS)))
    grammar = f"start: e -> program(body)\n?e: NUMBER -> num(value)\n{operators}"
    (folder / "large.lark").write_text(grammar + "NUMBER: /[0-9]+/\n%ignore /\\s+/\n")
    rules = [
        "phrases a, b, e: e\nphrases n: NUMBER",
        "static judgment check  program valid done\nstatic judgment type  env |- e : type",
        "judgment run  program halts done\njudgment eval  e => value",
        "rule T\n {} |- e : t\n ---\n Program(e) valid done\nrule T-Num\n ---\n env |- `n` : 'int'",
        "rule P\n e => v\n do io.write(str(v))\n ---\n Program(e) halts done",
        "rule N\n ---\n `n` => n",
    ]
    for at in range(PRODUCTIONS):
        phrase = f"`op{at}(a, b)`"
        rules += [f"rule T{at}\n env |- a : t\n env |- b : t\n ---\n env |- {phrase} : t"]
        rules += [f"rule E{at}\n a => v\n b => w\n ---\n {phrase} => v + w + {at}"]
    (folder / "large.rules").write_text("\n".join(rules) + "\n")
    (program := folder / "one.large").write_text("op1(2, op7(3, 4))")
    return program


def large_loading() -> Figures:
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as cache:
        program, usual = large_definition(Path(folder)), dict(os.environ)
        os.environ["SEMWB_CACHE"] = cache
        cold, warm = [_cost("run", program, "--lang", folder, "--input", "")[0] for _ in range(2)]
        os.environ.clear()
        os.environ.update(usual)
    yield (
        cold <= COLD_SECONDS,
        f"{2 * PRODUCTIONS:,} rules, {PRODUCTIONS} productions: {cold:.1f} s",
    )
    yield warm <= WARM_SECONDS, f"from the cache: {warm:.1f} s"
