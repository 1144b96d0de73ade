"""Programs that go past a limit. Each must be refused in words, under a cap on memory and time."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.commands import measured
from benchmarks.common import Figures

KIZE = "program p {} begin procedure main {} begin {} end {} end"
TEXT = "x" * 180
# A name, a suffix and a program.
EXCESSES = [
    ("file size", ".epl", "(*" + " " * 2**24 + "*)"),
    ("nesting", ".epl", "in/out x; x := " + "- " * 101_000 + "1."),
    ("nesting", ".scm", "(" * 101_000 + ")" * 101_000),
    ("a literal", ".expr", "9" * 400_000),
    ("call depth", ".epl", "in/out x; proc P; [P(); x := 1]; P()."),
    ("call depth", ".euler", "begin new p; p <- '1 + p'; out p end"),
    ("call depth", ".cln", "PROGRAM P; FUNCTION F; BEGIN RETURN 1 + F END; BEGIN WRITE(F) END."),
    (
        "call depth",
        ".kize",
        KIZE.format(
            "procedures f (x : int) : int;",
            "",
            "writeln (f (1));",
            "procedure f begin return 1 + f (x); end",
        ),
    ),
    ("call depth", ".scm", "(define (f) (+ 1 (f))) (f)"),
    ("a number", ".epl", "in/out x; x := 2; while true do x := x * x."),
    ("a number", ".expr", "let x = 3 " + "x = x * x " * 60 + "in x end"),
    ("a number", ".euler", "begin out 7 ** [9 ** 12] end"),
    ("a number", ".scm", "(define (f x) (f (* x x))) (f 3)"),
    ("a list", ".euler", "begin out list 99999999999 end"),
    ("a list", ".euler", "begin new x; label l; x <- (1, 2); l: x <- x & x; goto l end"),
    ("a list", ".scm", "(define (f x) (f (append x x))) (f '(1))"),
    ("an array", ".cln", "PROGRAM P; VAR A[2000000000]; BEGIN A[5] := 1 END."),
    (
        "an array",
        ".kize",
        KIZE.format("types t : array [2000000000] of int;", "variables a : t;", "a[5] := 1;", ""),
    ),
    ("output", ".euler", f'begin label l; l: out "{TEXT}"; goto l end'),
    ("output", ".cln", f"PROGRAM P; BEGIN WHILE 1 = 1 DO WRITE('{TEXT}') END."),
    ("output", ".scm", f'(define (f) (print "{TEXT}") (f)) (f)'),
]
COMMANDS = (["run"], ["run", "--on", "machine"], ["diff"])


def runs(folder: Path) -> Iterator[tuple[str, list[str]]]:
    for what, suffix, text in EXCESSES:
        path = folder / f"excess{suffix}"
        path.write_text(text)
        for command in COMMANDS:
            yield f"{what} in {suffix}, {' '.join(command)}", [*command, str(path), "--input", "0"]


def refusals() -> Figures:
    with tempfile.TemporaryDirectory() as folder:
        for title, arguments in runs(Path(folder)):
            run = measured(arguments)
            figures = f"status {run.status} after {run.seconds:.1f} s, {run.megabytes:.0f} MB"
            is_clear = run.status in (2, 3, 4) and "Python" not in run.message
            yield is_clear and run.seconds < 15, f"{title}: {figures}: {run.message[:90]}"
