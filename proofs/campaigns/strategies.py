"""A language's generator, and variants of what it makes, as a Hypothesis strategy."""

from __future__ import annotations

import functools
import math

from hypothesis import strategies as st

from proofs.campaigns.orders import is_worth_comparing, survey_of
from proofs.comparison.generated import is_well_formed
from proofs.comparison.harness import Contest
from proofs.comparison.program import Program
from proofs.introspection.landmarks import landmarks
from proofs.variation.anatomy import Anatomy
from proofs.variation.breeder import as_written, variants
from proofs.variation.steering import SPARE_STEPS
from proofs.variation.survey import Survey
from semantics.definition.language import Language
from semantics.runtime.choices import Choices, Seeded
from semantics.syntax.checker import Checker

VARIED_SHARE = 0.4


@functools.lru_cache(maxsize=1024)
def _below(bound: int) -> st.SearchStrategy[int]:
    return st.integers(0, bound - 1)


class Drawn(Choices):
    """Choices made by Hypothesis, which can therefore shrink and replay them."""

    longest = 20  # Hypothesis gives up on an example that takes more than a few thousand choices

    def __init__(self, draw: st.DrawFn) -> None:
        self._draw = draw

    def below(self, bound: int) -> int:
        return self._draw(_below(math.ceil(bound))) if bound > 1 else 0


@st.composite
def programs(draw: st.DrawFn, language: Language) -> Program:
    choices = Drawn(draw)
    choices.landmarks = landmarks(language)
    program = Program.generated(language, choices)
    # Without static rules, nothing says whether a variant is meant to work.
    generator = language.generator if language.checker is not Checker else None
    may_vary = generator and generator.may_be_varied
    if may_vary and choices.chance(VARIED_SHARE) and is_well_formed(language, program.tree):
        # One draw stands for all the edits, which would take too many of their own.
        return _varied(program, Seeded(choices.below(2**32), choices.landmarks))
    return program


def _varied(program: Program, choices: Choices) -> Program:
    """Return a variant that the rules run to its end, or else the program itself."""
    language = program.language
    made = variants(_survey(language), Anatomy(program.tree), program.input or "", choices)
    for variant in filter(None, map(as_written, made)):
        trial = Contest(language, ()).trial(variant, variant.input or "", True, SPARE_STEPS)
        if is_worth_comparing(language, trial.reference, may_fault=False):
            return variant
    return program


@functools.lru_cache(maxsize=8)
def _survey(language: Language) -> Survey:
    return survey_of(language, seed=0)
