"""Cocol grammars: the time to analyse and to parse, damaged files, and agreement with two peers."""

from __future__ import annotations

import contextlib
import gc
import io
import itertools
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from benchmarks.common import ROOT, Figures
from benchmarks.damage import damaged
from languages.cocol import agreement
from languages.cocol.analysis import Analysis
from languages.cocol.descent import Parser
from languages.cocol.emitter import python_parser
from languages.cocol.reader import read_grammar
from languages.cocol.runtime.scanner import OPEN_COMMENT
from semantics.runtime.choices import Choices, Seeded
from semantics.text.source import Source
from semwb.cli import status_of

EXAMPLES = ROOT / "examples" / "cocol"
FRAMES = "/usr/share/coco-cpp"

# Both Terry's dialect and that of coco-cpp read this scanner.
SCANNER = """\
CHARACTERS letter = "abcxyz" . digit = "0123" .
TOKENS
  name = letter { letter | digit } .
  label = letter { letter | digit } CONTEXT ( ":" ) .
  number = digit { digit } [ "." digit { digit } ] .
PRAGMAS switch = "$" letter .
COMMENTS FROM "(*" TO "*)" NESTED
IGNORE "_"
"""
TERMINALS = ["name", "number", 'label ":"', '"a"', '"ab"', '"."', '".."', '"("', '"<"', '"<="']

DRIVER = r"""
#include <cstring>
#include <iostream>
#include <string>
#include "Scanner.cpp"
#include "Parser.cpp"
int main() {
  for (std::string line; std::getline(std::cin, line);) {
    Scanner scanner((const unsigned char*) line.data(), line.size());
    Parser parser(&scanner);
    parser.Parse();
    wprintf(L"done\n");
  }
}
"""


def analysed(text: str) -> Analysis:
    return Analysis(read_grammar(Source("grammar", text)))


def emitted(parser: Parser, actions: bool = False) -> dict[str, Any]:
    """Return the globals of a grammar's emitted parser."""
    names: dict[str, Any] = {"__name__": "emitted"}
    exec(python_parser(parser, actions), names)
    return names


def emitted_errors(module: dict[str, Any], text: str) -> list[int]:
    try:
        module["parse"](text)
    except module["ParseError"] as problem:
        return [mistake.token.offset for mistake in problem.mistakes]
    return []


def random_grammar(choices: Choices, guarded: float = 0) -> str:
    """Return a grammar. About the share `guarded` of its alternatives begin with a new terminal."""
    names = "ABCDE"[: choices.between(1, 5)]
    guards = (f'"k{number}"' for number in itertools.count())

    def factor(depth: int) -> str:
        kind = choices.below(20 if depth else 14)
        if kind < 9:
            return "WEAK " * choices.chance(0.1) + choices.pick(TERMINALS)
        if kind < 13:
            return choices.pick(names)
        if kind == 13:
            return choices.pick(["SYNC", '"<" { ANY } "<="'])
        opener, closer = choices.pick([("(", ")"), ("[", "]"), ("{", "}")])
        return f"{opener} {expression(depth - 1)} {closer}"

    def alternative(depth: int) -> str:
        guard = [next(guards)] if choices.chance(guarded) else []
        return " ".join(guard + [factor(depth) for _ in range(choices.pick((0, 1, 1, 2, 2, 3, 3)))])

    def expression(depth: int) -> str:
        return " | ".join(alternative(depth) for _ in range(choices.pick((1, 1, 2, 3))))

    productions = "".join(f"  {name} = {expression(2)} .\n" for name in names)
    return f"COMPILER A\n{SCANNER}PRODUCTIONS\n{productions}END A.\n"


def ll1_grammars(seed: str) -> Iterator[tuple[str, Parser]]:
    """Yield random LL(1) grammars. Tiny ones, which are the likeliest to be LL(1), are left out."""
    for number in itertools.count():
        text = random_grammar(Seeded(f"{seed} {number}"), guarded=0.6)
        found = analysed(text)
        is_ll1 = not (found.obstacles() or found.conflicts)
        if is_ll1 and found.sets and len(found.sets.phrases) > 20:
            yield text, Parser(found)


def earley() -> Figures:
    accepted = rejected = differing = apart = 0
    for number, (_, parser) in enumerate(itertools.islice(ll1_grammars("earley"), 300)):
        found, module = agreement.compare(parser, 100, number), emitted(parser)
        accepted, rejected = accepted + found.accepted, rejected + found.rejected
        differing += len(found.differences)
        for text in agreement.texts(parser, 100, number):
            places = [mistake.token.offset for mistake in parser.parse(text).mistakes]
            apart += places != emitted_errors(module, text)
    counts = f"{accepted:,} accepted, {rejected:,} rejected, {differing} differ"
    yield not differing, f"300 random LL(1) grammars against Earley: {counts}"
    yield not apart, f"the emitted parser has other errors than --input on {apart} of those texts"


# Time


def large_grammars(count: int) -> dict[str, str]:
    shapes: dict[str, Callable[[int], str]] = {
        "statements": lambda n: f'"k{n}" [ N{n + 1} ] {{ "," "v{n}" }} ";{n}"',
        "operators": lambda n: f'N{n + 1} {{ "o{n}" N{n + 1} }}',
        "nullable": lambda n: f'[ "a{n}" ] N{n + 1} [ "b{n}" ]',
        "conflicts": lambda n: f'N{n + 1} | N{n + 1} "b{n}" [ "b{n // 2}" ]',
    }
    return {
        shape: "COMPILER N1 PRODUCTIONS\n"
        + "".join(f"N{n} = {body(n)} .\n" for n in range(1, count))
        + f'N{count} = "x" | "(" N1 ")" .\nEND N1.'
        for shape, body in shapes.items()
    }


def _seconds(task: Callable[..., object], *arguments: Any, **named: Any) -> float:
    start = time.perf_counter()
    task(*arguments, **named)
    return time.perf_counter() - start


def _processor_seconds(parse: Callable[[str], object], text: str) -> float:
    gc.collect()
    start = time.process_time()
    parse(text)
    return time.process_time() - start


def analysis() -> Figures:
    with tempfile.TemporaryDirectory() as folder:
        for shape, text in large_grammars(1000).items():
            (path := Path(folder, "large.atg")).write_text(text)
            command = [sys.executable, "-m", "semwb", "grammar", str(path)]
            seconds = _seconds(subprocess.run, command, stdout=subprocess.DEVNULL, check=True)
            yield seconds <= 5, f"the whole report on 1,000 productions, {shape}: {seconds:.1f} s"


def parsing() -> Figures:
    parser = Parser(analysed((EXAMPLES / "calculator.atg").read_text()))
    inputs: dict[str, Callable[[int], str]] = {
        "long": lambda n: "let x = (1.5 + y) * 3; # a comment\n" * n,
        "deep": lambda n: f"{'(' * 2 * n}1{')' * 2 * n};",
    }
    parsers = {"--input": parser.parse, "emitted": emitted(parser)["parse"]}
    for (shape, text), (name, parse) in itertools.product(inputs.items(), parsers.items()):
        turns = [[_processor_seconds(parse, text(n)) for n in (2000, 20_000)] for _ in range(5)]
        small, large = map(min, zip(*turns, strict=True))
        line = f"{name}, {shape}: ten times the input takes {large / small:.1f} times the time"
        yield large <= 12 * small, f"{line} ({large:.2f} s)"


# Damage


def mishandled(count: int, folder: Path) -> Iterator[str]:
    """Yield what went wrong with damaged grammars: any failure without a place in a file."""
    paths = sorted([*EXAMPLES.glob("*.atg"), *ROOT.glob("tests/cases/cocol/*.atg")])
    valid, path = [each.read_text(encoding="utf-8") for each in paths], folder / "damaged.atg"
    for number in range(count):
        choices = Seeded(f"cocol {number}")
        path.write_bytes(damaged(choices.pick(valid), choices))
        task = choices.pick([[], [], ["--input", "a + (1"], ["--emit", "python"]])
        said = io.StringIO()
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(said):
            status = status_of(["grammar", str(path), *task])
        if status and not re.search(r":\d+:\d+: error: |is not a text file", said.getvalue()):
            yield f"file {number}: {said.getvalue()[:300]}"


def damage() -> Figures:
    with tempfile.TemporaryDirectory() as folder:
        found = list(mishandled(5000, Path(folder)))
    yield not found, f"{len(found)} of 5,000 damaged grammars mishandled {' '.join(found[:3])}"


# Coco/R


def _coco(text: str, folder: Path) -> str:
    """Run Coco/R on a grammar, and return what it says."""
    (folder / "A.atg").write_text(text)
    command = ["cococpp", "A.atg", "-frames", FRAMES, "-trace", "F"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout


def _report_of_coco(text: str, folder: Path) -> dict[str, Any]:
    said, trace = _coco(text, folder), (folder / "trace.txt").read_text()
    entries = re.findall(r"(\w+)\nfirst:(.*?)\nfollow:(.*?)\n\n", trace + "\n", re.DOTALL)

    def terminals(listed: str) -> list[str]:
        return sorted(set(listed.replace("-- empty set --", "").split()) - {"???"})

    return {
        "nullable": sorted(re.findall(r"(?m)^ *(\w+) deletable$", said)),
        "first": {name: terminals(first) for name, first, _ in entries},
        "follow": {name: terminals(follow) for name, _, follow in entries},
        "conflicts": sorted(set(re.findall(r"LL1 warning in (\w+)", said))),
    }


def _errors_of_coco(grammar: str, texts: list[str], folder: Path) -> list[list[int]]:
    """Return the columns at which the parser that Coco/R generates reports errors in each text."""
    _coco(grammar, folder)
    (folder / "main.cpp").write_text(DRIVER)
    subprocess.run(["g++", "-w", "main.cpp", "-o", "parser"], cwd=folder, check=True)
    lines = "".join(f"{text}\n" for text in texts)
    ran = subprocess.run(
        [folder / "parser"], input=lines, capture_output=True, text=True, timeout=60
    )
    answers = ran.stdout.split("done\n")[:-1]
    return [[int(column) for column in re.findall(r"col (\d+):", each)] for each in answers]


def coco() -> Figures:
    if not (shutil.which("cococpp") and shutil.which("g++")):
        yield False, "needs Debian's coco-cpp and g++"
        return
    with tempfile.TemporaryDirectory() as name:
        yield _same_reports(Path(name), 1000)
        yield from _same_parses(Path(name), 40)


def _same_reports(folder: Path, count: int) -> tuple[bool, str]:
    texts = (random_grammar(Seeded(f"coco {number}")) for number in itertools.count())
    reports = ((text, analysed(text).summary()) for text in texts)
    same = with_conflicts = 0
    for text, ours in itertools.islice((r for r in reports if not r[1]["errors"]), count):
        same += _report_of_coco(text, folder).items() <= ours.items()
        with_conflicts += bool(ours["conflicts"])
    line = f"the same sets and conflicts for {same:,} of {count:,} grammars"
    return same == count, f"{line}, {with_conflicts} of them not LL(1)"


def _same_parses(folder: Path, count: int) -> Figures:
    total = verdicts = rejected = places = 0
    for number, (grammar, parser) in enumerate(itertools.islice(ll1_grammars("coco"), count)):
        # Coco/R reads bytes, and lets a comment stay open, which is an error here.
        runs = [(t, parser.parse(t)) for t in agreement.texts(parser, 200, number) if t.isascii()]
        runs = [(t, run) for t, run in runs if run.lookahead.kind != OPEN_COMMENT]
        theirs = _errors_of_coco(grammar, [text for text, _ in runs], folder)
        for (text, run), columns in zip(runs, theirs, strict=True):
            ours = [m.token.offset + 1 if m.token.text else len(text) + 1 for m in run.mistakes]
            total, verdicts = total + 1, verdicts + (bool(ours) == bool(columns))
            rejected, places = rejected + bool(ours), places + (bool(ours) and ours == columns)
    yield (
        verdicts == total,
        f"the same verdict on {verdicts:,} of {total:,} texts, {count} grammars",
    )
    yield places == rejected, f"errors at the same places in {places:,} of {rejected:,} rejected"
