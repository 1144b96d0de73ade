"""What a language knows about the input of its programs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from semantics.runtime.choices import Choices
from semantics.runtime.io import WholeInput
from semantics.text.diagnostics import Rejected

REDRAWS = 20


class Inputs:
    """Describes the input of programs. The defaults suit a language whose programs read nothing."""

    def request(self, program: Any) -> str | None:
        """Return a prompt if the program needs its whole input before it starts, else None."""
        return None

    def reads(self, program: Any) -> bool:
        """True if the program can read any input."""
        return self.edges(program) != [""]

    def check(self, program: Any, text: str) -> None:
        """Raise Rejected if the program cannot start on this input."""

    def edges(self, program: Any) -> list[str]:
        """Return the edge-case inputs that `diff` always tries."""
        return [""]

    def invent(self, program: Any, choices: Choices) -> str:
        """Return a random input for the program."""
        return ""

    def bound(self, program: Any, values: Mapping[str, int]) -> Any:
        """Return the program with `values` bound to the names in its checker's `free_names`."""
        raise NotImplementedError


def is_accepted(inputs: Inputs, program: Any, text: str) -> bool:
    """True if the program can start on this input."""
    try:
        inputs.check(program, text)
    except Rejected:
        return False
    return True


def edge_inputs(inputs: Inputs, program: Any) -> list[str]:
    """Return the language's edge inputs for a program, without those that it would reject."""
    edges = [text for text in inputs.edges(program) if is_accepted(inputs, program, text)]
    return [text or _empty(inputs, program) for text in dict.fromkeys(edges)]


def random_input(inputs: Inputs, program: Any, choices: Choices) -> str:
    """Return a random input that the language accepts, if a few tries or the edges give one.

    An extension may accept fewer inputs than the `invent` that it inherits makes.
    """
    for _ in range(REDRAWS):
        if is_accepted(inputs, program, text := inputs.invent(program, choices)):
            is_invented = type(inputs).invent is not Inputs.invent
            return _empty(inputs, program) if is_invented and not text else text
    return next(iter(edge_inputs(inputs, program)), text)


def _empty(inputs: Inputs, program: Any) -> str:
    """Return an empty input, marked as deliberate if the program is known to read."""
    knows = inputs.request(program) is not None or inputs.reads(program)
    return WholeInput() if knows else ""
