"""The killers that a declared language adds: its properties, and its own generator."""

from __future__ import annotations

from proofs.comparison.generated import Sampler
from proofs.comparison.harness import Contest
from proofs.comparison.implementations import MachineRival
from proofs.properties.cases import Cases
from proofs.properties.deciding import decide
from semantics.definition.language import Language
from semantics.logic.properties import Standing
from semantics.runtime.choices import Seeded
from semantics.runtime.limits import deep_recursion
from semantics.text.diagnostics import Rejected
from semantics.text.files import read_source

Kill = tuple[int, str]
"""How many programs it took to expose a mutant, and what exposed it."""


class Crash(Exception):
    """A mutant merely raises a Python exception."""


def by_property(language: Language, seed: int, programs: int) -> Kill | None:
    """Try the properties in turn on each numbered case, as `semwb test` generates it."""
    stated = language.theory.conjectures.values() if language.theory else ()
    every = [Cases(language, conjecture) for conjecture in stated]
    for number in range(1, programs + 1):
        for cases in every:
            with deep_recursion():
                case = cases.generated(Seeded(f"{seed} {number}"))
            if case and (decision := decide(cases, case)).standing is Standing.FAILS:
                if decision.reason.startswith("Python exception"):
                    raise Crash
                return number, f"property {cases.conjecture.name}"
    return None


def by_own_programs(contest: Contest, language: Language, seed: int, programs: int) -> Kill | None:
    """Try a mutant of a static rule, which accepts and generates other programs than before.

    An example that it rejects exposes it, and so does a program that gets stuck or miscompiled.
    """
    for path in language.example_files():
        try:
            language.check(language.parse(read_source(path)))
        except Rejected:
            return 1, f"the example {path.name}"
    rivals = tuple(rival for rival in contest.rivals if isinstance(rival, MachineRival))
    sampler = Sampler(Contest(language, rivals), seed, verifies=False)
    for number in range(1, programs + 1) if rivals else ():
        if any(each.verdict.is_disagreement for each in sampler(number).comparisons):
            return number, "a program that it lets through"
    return None
