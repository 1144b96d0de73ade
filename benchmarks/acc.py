"""The routines of clang-8bit on every pair of words, and its campaign."""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction

import semwb
from benchmarks.common import Figures

WORDS = range(-128, 128)
Pair = tuple[int, int]

RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def signed(z: int) -> int:
    return int.from_bytes(bytes([z % 256]), signed=True)


# For each routine, statements that use it and the numbers that they must print. These answers are
# a third statement of the arithmetic: they come from neither the rules nor the machine.
ROUTINES: dict[str, tuple[str, Callable[[int, int], list[int]]]] = {
    "multiply": ("WRITE(A * B)", lambda a, b: [signed(a * b)]),
    "divide": ("WRITE(A / B)", lambda a, b: [signed(math.trunc(Fraction(a, b)))]),
    "compare": (
        "; ".join(f"R := 0; IF A {sign} B THEN R := 1; WRITE(R)" for sign in RELATIONS),
        lambda a, b: [int(holds(a, b)) for holds in RELATIONS.values()],
    ),
}


def wrong_answers(routine: str, pairs: Sequence[Pair]) -> list[Pair]:
    """The pairs of operands on which the compiled code goes wrong."""
    statements, expected = ROUTINES[routine]
    body = f"WHILE 0 = 0 DO BEGIN READ(A, B); {statements}; WRITE('/') END"
    code = semwb.compile(semwb.parse(f"PROGRAM P; VAR A, B, R; BEGIN {body} END.", "clang-8bit"))
    faulty = [(a, b) for a, b in pairs if routine == "divide" and b == 0]
    sound = sorted(set(pairs) - set(faulty))
    answers = semwb.run(code, "".join(f"{a} {b} " for a, b in sound)).output.split("/")
    answers += [""] * len(sound)  # a run that stops early has the rest wrong
    return [
        *[p for p, text in zip(sound, answers, strict=False) if _numbers(text) != expected(*p)],
        *[(a, b) for a, b in faulty if semwb.run(code, f"{a} {b}").kind != "division by zero"],
    ]


def _numbers(text: str) -> list[int]:
    return [int(word) for word in text.split()]


def routines() -> Figures:
    pairs = list(itertools.product(WORDS, WORDS))
    for routine in ROUTINES:
        wrong = wrong_answers(routine, pairs)
        yield not wrong, f"{routine}: {len(wrong):,} wrong of {len(pairs):,} pairs of operands"
