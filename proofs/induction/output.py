"""The output of the two sides, which is compared piece by piece."""

from __future__ import annotations

import itertools
import re
from typing import Any

import z3

from machines.core.compiler import Printed
from proofs.induction.plain.values import (
    AFTER_EARLIER,
    EARLIER,
    Model,
    Native,
    Text,
    joined,
    pieces_of,
)
from proofs.symbolic.integers import Symbolic
from proofs.symbolic.paths import Cut, Term

NUMERAL = re.compile("(0|-?[1-9][0-9]*)")


class Stream(Model):
    """Stands for `io`. It holds what has been written since the two sides were last compared."""

    what = "`io`"

    def __init__(self, python: Any, given: list[Any] | None = None) -> None:
        self.python, self.given = python, given
        self.pieces: list[Any] = []

    def attribute(self, name: str) -> Any:
        if name == "write":
            return Native(lambda text: self.pieces.extend(pieces_of(text)))
        return Native(self._integers) if name == "integers" else super().attribute(name)

    def _integers(self) -> Any:
        if self.given is None:
            raise Cut("input is read, other than the program's integers at its start")
        given, self.given = self.given, None
        return self.python.own(list(given))


class Transcript(Text):
    """A machine's whole output, as passed to `Compiler.output`, with an unknown prefix."""

    def __init__(self, before: list[Any], results: list[Any]) -> None:
        super().__init__([EARLIER, *before, *results])
        self.before, self.results = [EARLIER, *before], results

    def kind(self) -> type:
        return Printed

    def attribute(self, name: str) -> Any:
        return AFTER_EARLIER if name == "results_at" else super().attribute(name)

    def item(self, key: Any) -> Any:
        if type(key) is slice and key.step is None:
            if key.start is None and key.stop is AFTER_EARLIER:
                return joined(self.before)
            if key.start is AFTER_EARLIER and key.stop is None:
                return joined(self.results)
        return super().item(key)


def same_text(ours: list[Any], theirs: list[Any]) -> Term:
    """Return a claim that implies that two texts are equal."""
    (shape, numbers), (other_shape, other_numbers) = _shape(ours), _shape(theirs)
    if shape != other_shape:
        return z3.BoolVal(False)
    return z3.And([a == b for a, b in zip(numbers, other_numbers, strict=True)])


def _shape(pieces: list[Any]) -> tuple[list[Any], list[Term]]:
    """Return the text's pieces with None in place of each numeral, and those numbers as terms."""
    shape: list[Any] = []
    numbers = []
    for is_known, group in itertools.groupby(pieces, lambda piece: type(piece) is str):
        run = list(group)
        parts: list[Any] = NUMERAL.split("".join(run)) if is_known else run
        for count, part in enumerate(parts):
            if type(part) is Symbolic or (is_known and count % 2):
                shape.append(None)
                numbers.append(z3.IntVal(part) if is_known else part.term)
            elif part != "":
                shape.append(part)
    return shape, numbers
