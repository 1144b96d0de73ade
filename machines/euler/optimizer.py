"""Peephole and jump optimisation for the EULER machine (the book's Exercises 5.5 and 5.6)."""

from __future__ import annotations

from machines.core.code import Code
from machines.core.optimizer import Pairs, Shortcuts, Then, drop_dead_code, fuse_pairs, thread_jumps

# `and` arrives with false on the stack and `or` with true, so what happens next is known. Where
# the instruction that they arrive at pops that Boolean, `then` or `pajt` pops it beforehand.
SHORTCUTS: Shortcuts = {
    ("and", "and"): ("and", Then.JUMPS),
    ("and", "or"): ("then", Then.GOES_ON),
    ("and", "then"): ("then", Then.JUMPS),
    ("and", "pajt"): ("then", Then.GOES_ON),
    ("and", ";"): ("then", Then.GOES_ON),
    ("or", "or"): ("or", Then.JUMPS),
    ("or", "and"): ("pajt", Then.GOES_ON),
    ("or", "pajt"): ("pajt", Then.JUMPS),
    ("or", "then"): ("pajt", Then.GOES_ON),
    ("or", ";"): ("pajt", Then.GOES_ON),
}

# Only a constant is dropped before `;`: naming a variable or a label can fault, or call.
PAIRS: Pairs = {
    ("@", "value"): "loadvalue",
    ("label", "value"): "label",
    ("~", "then"): "pajt",
    ("~", "pajt"): "then",
    **{(constant, ";"): None for constant in ("number", "logval", "symbol", "undef")},
}


def optimized(code: Code) -> Code:
    # Jumps go first, because one that is sent further on no longer keeps a pair apart.
    return drop_dead_code(fuse_pairs(thread_jumps(code, SHORTCUTS), PAIRS))
