"""Very long and very deep programs, through every command that reads them."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import semwb
from benchmarks.commands import measured
from benchmarks.common import Figures


class Forms(NamedTuple):
    """How a language writes these things, with `{}` for their parts."""

    program: str
    """Around statements on a variable x."""
    assignment: str
    nesting: str
    """A statement around statements."""
    separator: str = ";\n"


FORMS = {
    "epl": Forms("in/out x;\n{}.", "x := {}", "if x < 9 then [{}; skip]"),
    "expr": Forms("let x = 0 {} in x end", "x = {}", "x = let {} in x end", "\n"),
    "euler": Forms("begin new x; x <- 0;\n{}; out x end", "x <- {}", "begin new y; {} end"),
    "clang": Forms(
        "PROGRAM P; VAR X; BEGIN X := 0;\n{}; WRITE(X) END.",
        "X := {}",
        "IF X < 9 THEN BEGIN {} END",
    ),
    "calc": Forms(
        "program p variables x : int; begin procedure main begin x := 0;\n{} writeln (x); end end",
        "x := {};",
        "{}",
        "\n",
    ),
    "kize": Forms(
        "program p begin procedure main variables x : int; begin x := 0;\n{} writeln (x); end end",
        "x := {};",
        "if (x < 9) then do {} end;",
        "\n",
    ),
    "skeme": Forms("(define x 0)\n{}\n(print x)", "(set! x {})", "(if (< x 9) (begin {} x))", "\n"),
}
COMMANDS = [
    ["check"],
    ["run", "--input", "0"],
    ["run", "--input", "0", "--on", "machine"],
    ["compile", "-O"],
    ["compile", "--emit", "dot"],
    ["diff", "--input", "0"],
    ["reduce", "--input", "0"],
    ["derive", "--input", "0"],
    ["derive", "--input", "0", "--format", "latex"],
    ["trace", "--input", "0", "--steps", "1000"],
    ["outcomes", "--input", "0"],
    ["explore", "--input", "0", "-o", "-"],
    ["verify"],
    ["prove"],
]


def _sum(name: str, terms: list[str]) -> str:
    return f"(+ {' '.join(terms)})" if name == "skeme" else " + ".join(terms)


def long(name: str, statements: int) -> str:
    forms = FORMS[name]
    statement = forms.assignment.format(_sum(name, ["x", "1"]))
    return forms.program.format(forms.separator.join([statement] * statements))


def wide(name: str, terms: int) -> str:
    if name == "skeme":
        value = "(+ " * terms + "x" + " 1)" * terms
    else:
        value = _sum(name, ["x"] + ["1"] * terms)
    return FORMS[name].program.format(FORMS[name].assignment.format(value))


def deep(name: str, levels: int) -> str:
    forms, value = FORMS[name], "x"
    for _ in range(levels):
        value = _sum(name, ["1", value]).join({"skeme": ("", ""), "euler": "[]"}.get(name, "()"))
    statement = forms.assignment.format(value)
    for _ in range(levels):
        statement = forms.nesting.format(statement)
    return forms.program.format(statement)


SHAPES: dict[str, tuple[Callable[[str, int], str], int]] = {
    "50,000 statements": (long, 50_000),
    "10,000 terms": (wide, 10_000),
    "500 levels": (deep, 500),
}


def is_fine(name: str, command: list[str], status: int) -> bool:
    """The trace is cut short on purpose, and skeme's code cannot be verified."""
    may_be_open = command[0] == "trace" or (name, command[0]) == ("skeme", "verify")
    return status == 0 or (status == 4 and may_be_open)


def every_command() -> Figures:
    with tempfile.TemporaryDirectory() as folder:
        for name in FORMS:
            for shape, (make, size) in SHAPES.items():
                path = Path(folder, "large" + semwb.language(name).suffixes[0])
                path.write_text(make(name, size))
                runs = [(c, measured([c[0], str(path), *c[1:]])) for c in COMMANDS]
                failed = [
                    f"{c[0]} gave {r.status}" for c, r in runs if not is_fine(name, c, r.status)
                ]
                command, slowest = max(runs, key=lambda run: run[1].seconds)
                times = f"check {runs[0][1].seconds:.1f} s, {command[0]} {slowest.seconds:.1f} s"
                most = max(run.megabytes for _, run in runs)
                yield not failed, f"{name}, {shape}: {times}, {most:.0f} MB {', '.join(failed)}"
