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
        try:
            [count] = {len(integers(text)) for text in inputs.edges(program.tree)}
        except (Rejected, ValueError):
            return cls(program, reads_text=True)
        names = re.split(r", | and ", request)
        return cls(
            program,
            tuple(names if len(names) == count else [f"input {n + 1}" for n in range(count)]),
        )

    def program_for(self, values: Sequence[Any]) -> Program:
        if not self.are_free:
            return self.program
        language, bindings = self.program.language, dict(zip(self.names, values, strict=True))
        return Program(language, language.inputs().bound(self.program.tree, bindings))

    def instance(self, values: Sequence[int]) -> tuple[Program, str]:
        """A program and an input that `diff` could be given."""
        is_input = self.names and not self.are_free
        return self.program_for(values), " ".join(map(numeral, values)) + "\n" if is_input else ""
