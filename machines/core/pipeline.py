"""A compiler that runs some passes before its own clauses."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from machines.core.code import Code
from machines.core.compiler import Compiler
from semantics.syntax.tree import Node

EXPANSION = 5
"""A generous bound on the steps of the last language's rules for each step of the source's."""


class Pipeline(Compiler):
    """Is mixed in before a compiler of the last language, to make one of the source language."""

    @classmethod
    def translate(cls, program: Node, optimize: bool = False) -> Code:
        return super().translate(_lowered(cls, program, optimize), optimize)


class PresentingPipeline(Pipeline):
    """The pipeline before a compiler that rewrites its machine's output."""

    @classmethod
    def output(cls, program: Any, printed: str) -> str:
        return super().output(_lowered(cls, program, False), printed)


def _lowered(compiler: type[Compiler], program: Node, optimize: bool) -> Node:
    for translation in compiler._passes_before():
        program = translation(program) if translation.runs(optimize) else program
    return program


def pipeline_to(
    final: type[Compiler], passes: Callable[[], Sequence[Any]], optimises: bool
) -> type[Compiler]:
    """Return the compiler that runs some passes, in the place of any that `final` runs."""
    members = {"__module__": final.__module__, "_passes_before": staticmethod(passes)}
    members["optimizes"] = optimises or final.optimizes
    if issubclass(final, Pipeline):
        return type(final.__name__, (final,), members)
    mixin = PresentingPipeline if final.rewrites_output() else Pipeline
    return type(final.__name__, (mixin, final), members | {"pace": EXPANSION * final.pace})
