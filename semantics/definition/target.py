"""All that a language knows of its compilers. `machines.core.compiler.Compiler` fills it in."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Self

from semantics.syntax.clauses import Clauses


class Target(Clauses):
    @classmethod
    def with_instructions(cls, instructions: Sequence[Any]) -> type[Self]:
        """The same compiler for a machine with more instructions, or with others in their place."""
        raise NotImplementedError
