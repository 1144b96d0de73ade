"""The killers that a declared language adds: its properties, and its own generator."""

from __future__ import annotations

import itertools

from proofs.comparison.generated import Sampler
from proofs.comparison.harness import Contest
from proofs.comparison.implementations import MachineRival
from proofs.properties.tester import Tester
from proofs.search import Order, carried_out
from semantics.definition.language import Language
from semantics.logic.properties import Standing
from semantics.text.diagnostics import Rejected
from semantics.text.files import read_source

Kill = tuple[int, str]
"""How many programs it took to expose a mutant, and what exposed it."""


class Crash(Exception):
    """A mutant merely raises a Python exception."""


def by_property(language: Language, seed: int, programs: int) -> Kill | None:
    """Try the properties in turn on each numbered case, as `semwb test` generates it."""
    testers = [Tester(language, name, seed) for name in language.declared.theory.conjectures]
    for number, tester in itertools.product(range(1, programs + 1), testers):
        if (decision := carried_out(tester, Order(number)).decision).standing is Standing.FAILS:
            if decision.reason.startswith("Python exception"):
                raise Crash
            return number, f"property {tester.name}"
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
