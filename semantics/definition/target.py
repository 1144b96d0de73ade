"""A language's interface to its compilers. `machines.core.compiler.Compiler` implements it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Self

from semantics.syntax.clauses import Clauses


class Target(Clauses):
    """The base class of a compiler for one target machine."""

    @classmethod
    def with_instructions(cls, instructions: Sequence[Any]) -> type[Self]:
        """Return this compiler for a machine in which these instructions are added or replaced."""
        raise NotImplementedError

    @staticmethod
    def _passes_before() -> Sequence[Any]:
        """Return the passes that come before the clauses, which are then for another language."""
        return ()

    @classmethod
    def _with_passes_before(
        cls, passes: Callable[[], Sequence[Any]], optimises: bool
    ) -> type[Target]:
        """Return this compiler with some passes before it."""
        raise NotImplementedError
