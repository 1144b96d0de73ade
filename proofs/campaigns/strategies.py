"""A language's generator as a Hypothesis strategy."""

from __future__ import annotations

import functools
import math

from hypothesis import strategies as st

from proofs.comparison.program import Program
from semantics.definition.language import Language
from semantics.runtime.choices import Choices


@functools.lru_cache(maxsize=1024)
def _below(bound: int) -> st.SearchStrategy[int]:
    return st.integers(0, bound - 1)


class Drawn(Choices):
    """Choices made by Hypothesis, which can therefore shrink and replay them."""

    def __init__(self, draw: st.DrawFn) -> None:
        self._draw = draw

    def below(self, bound: int) -> int:
        return self._draw(_below(math.ceil(bound))) if bound > 1 else 0


@st.composite
def programs(draw: st.DrawFn, language: Language) -> Program:
    return Program.generated(language, Drawn(draw))
