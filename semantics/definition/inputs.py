"""What a language knows about the input of its programs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from semantics.runtime.choices import Choices


class Inputs:
    """Suits a language whose programs read nothing. Subclass it for one whose programs do."""

    def request(self, program: Any) -> str | None:
        """If the program needs its whole input before it starts, the words to ask for it with."""
        return None

    def reads(self, program: Any) -> bool:
        """Whether the program can read anything at all."""
        return self.edges(program) != [""]

    def check(self, program: Any, text: str) -> None:
        """Raise Rejected if the program cannot start on this input."""

    def edges(self, program: Any) -> list[str]:
        """The inputs that `diff` always tries."""
        return [""]

    def invent(self, program: Any, choices: Choices) -> str:
        """A random input."""
        return ""

    def bound(self, program: Any, values: Mapping[str, int]) -> Any:
        """The program with values for the names that its checker has put in `free_names`."""
        raise NotImplementedError
