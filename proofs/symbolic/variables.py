"""The integers that a proof is about: a program's inputs, or its free variables."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import attrs

from proofs.comparison.program import Program
from semantics.runtime.io import integers
from semantics.runtime.numerals import numeral
from semantics.text.diagnostics import Rejected


@attrs.frozen
class Unknowns:
    """The names of the integers that a proof ranges over, and how to give them values."""

    program: Program
    names: tuple[str, ...] = ()
    are_free: bool = False
    reads_text: bool = False
    """Whether the program may read any amount of input, for which no integers can stand."""

    @classmethod
    def of(cls, program: Program) -> Unknowns:
        inputs = program.language.inputs()
        if free := program.language.free_names(program.tree):
            return cls(program, tuple(free), are_free=True)
        if (request := inputs.request(program.tree)) is None:
            return cls(program, reads_text=inputs.reads(program.tree))
        if (count := _common_length(inputs.edges(program.tree))) is None:
            return cls(program, reads_text=True)
        names = re.split(r", | and ", request)
        return cls(
            program,
            tuple(names if len(names) == count else [f"input {n + 1}" for n in range(count)]),
        )

    @property
    def are_input(self) -> bool:
        return bool(self.names) and not self.are_free

    def program_for(self, values: Sequence[Any]) -> Program:
        if not self.are_free:
            return self.program
        language, bindings = self.program.language, dict(zip(self.names, values, strict=True))
        return Program(language, language.inputs().bound(self.program.tree, bindings))

    def instance(self, values: Sequence[int]) -> tuple[Program, str]:
        """Return the program and the input that `diff` would be given for these values."""
        text = " ".join(map(numeral, values)) + "\n" if self.are_input else ""
        return self.program_for(values), text

    def check(self, program: Program, text: Any) -> None:
        """Raise Rejected if the language refuses an instance: its constants, or its input."""
        if self.are_free:
            program.language.check(program.tree)
        program.language.inputs().check(program.tree, text)

    def accepts(self, values: Sequence[int]) -> bool:
        """True if the language lets the program run with these values."""
        try:
            self.check(*self.instance(values))
        except Rejected:
            return False
        return True


def _common_length(texts: Sequence[str]) -> int | None:
    """Return how many integers each text has, or None if that varies or one holds other data."""
    try:
        lengths = {len(integers(text)) for text in texts}
    except Rejected:
        return None
    return lengths.pop() if len(lengths) == 1 else None
