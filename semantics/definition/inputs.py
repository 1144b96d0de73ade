"""What a language knows about the input of its programs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from semantics.runtime.choices import Choices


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
