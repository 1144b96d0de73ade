"""What growth needs to know of the trees that it grows: whether they are well formed, and run."""

from __future__ import annotations

import contextlib
import functools
import itertools
import re
import sys
import time
from collections.abc import Callable, Collection, Iterable
from typing import Any, NamedTuple

from proofs.comparison.watchdog import Hang, watchdog
from proofs.growth.idioms import Idioms
from proofs.growth.repertoire import Repertoire
from proofs.variation.packing import unpacked
from semantics.definition.derived import RulesChecker
from semantics.definition.inputs import Inputs, is_accepted, random_input
from semantics.definition.language import START, Language
from semantics.logic.checking import Checking, Proof, StaticGoal
from semantics.logic.theory import CHECK
from semantics.rules.abbreviation import Display
from semantics.rules.runner import Goal
from semantics.rules.trace import Trace
from semantics.runtime.choices import Choices
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.runtime.outcomes import Ending, Limit, Outcome
from semantics.syntax.checker import Checker
from semantics.syntax.tree import Node

MOST_OUTPUT, MOST_CHECKING_STEPS = 4000, 20_000
MOST_EVENTS, EVENTS_PER_STEP, EVENT_SECONDS = 150_000, 600, 1e-8
"""How many calls and returns a run may make in Python, and the least time that one takes."""
PATIENCE = 0.4
"""A try's share of the watchdog's time. It needs that only if the definition's Python runs away."""
QUIET = Display(lambda phrase: "")
ILL_FORMED = Outcome("", Ending.UNDEFINED, "it is ill formed")


class Result(NamedTuple):
    outcome: Outcome
    rules: Collection[str] = ()
    """The rules that were applied and that no trace shows: static rules and those of relations."""
    refused: Any = None
    """The phrase on which the static rules have failed, if that is known."""


def is_hang(outcome: Outcome) -> bool:
    return outcome.ending is Ending.DEFECT and Hang.__name__ in outcome.detail


def makes_many_calls(run: Callable[[], object], most: int) -> bool:
    """True if a run does far more in Python than its steps show, as by filling a vast array."""
    calls, usual = itertools.count(), sys.getprofile()

    def count(*_: object) -> None:
        if next(calls) == most:
            raise Limit("calls", most)

    sys.setprofile(count)
    try:
        with contextlib.suppress(Limit):
            run()
    finally:
        sys.setprofile(usual)
    return next(calls) > most


class Habitat:
    """The programs of a declared language. A subclass has the cases of a property."""

    has_runs = True
    """True if a tree is there to be run, so that dead code and output matter."""
    seeks_defects = False
    """True if a tree whose run ends in a defect is just what the campaign is looking for."""
    sizes: tuple[int, ...] = (60, 80, 100, 120, 150)

    def __init__(self, language: Language) -> None:
        self.language, self.theory = language, language.declared.theory
        self.counts_defects = self.seeks_defects or language.checker is not Checker
        """False if there are no static rules, so that a tree may well get stuck."""

    @functools.cached_property
    def repertoire(self) -> Repertoire:
        return Repertoire(self.language)

    @functools.cached_property
    def idioms(self) -> Idioms:
        return Idioms(self.repertoire, functools.partial(unpacked, language=self.language))

    @property
    def rules(self) -> list[str]:
        """The rules that a tree ought to reach."""
        return self.language.covered_rules

    def generated(self, choices: Choices, size: int | None = None) -> Node | None:
        """Return a tree from the backwards generator, of its usual size or of a given one."""
        generator: Any = self.language.generator
        with watchdog(0):
            tree: Node = generator(choices).of_size(size) if size else generator(choices).program()
        return tree

    def unpacked(self, data: bytes) -> Node:
        return unpacked(data, self.language)

    def culprit(self, defect: Outcome) -> str:
        """Return what tells one defect from another: the innermost rule that it names."""
        return "".join(re.findall(r"in rule (.*?), on", defect.detail)[:1])

    def input_for(self, tree: Node, choices: Choices) -> str:
        return random_input(self.language.inputs(), tree, choices)

    def tried(self, tree: Node, input: str, trace: Trace, steps: int) -> Result:
        """Check a tree and, if it is well formed, run it."""
        rules, subset = set[str](), self.language.subset
        if subset and (stray := next(subset.strays(tree), None)):
            return Result(ILL_FORMED, (), stray)
        if self.theory.has_check:
            checking = self._checking(StaticGoal(self.theory.definition.judgments[CHECK], (), tree))
            if not (checking and checking.holds):
                return Result(
                    ILL_FORMED, (), checking and checking.stuck and checking.stuck.subject
                )
            rules = checking.used
        if self._has_python_checks and not self._passes_python_checks(tree, input):
            return Result(ILL_FORMED)
        started = time.process_time()
        outcome = self._run(tree, input, trace, steps)
        # The clock only says when to count, so what is kept does not depend on the machine.
        most = MOST_EVENTS + EVENTS_PER_STEP * outcome.steps
        is_slow = time.process_time() - started > most * EVENT_SECONDS and not is_hang(outcome)
        if is_slow and makes_many_calls(lambda: self._run(tree, input, Trace(), steps), most):
            return Result(ILL_FORMED)
        return Result(outcome, rules)

    def _run(self, tree: Node, input: str, trace: Trace, steps: int) -> Outcome:
        io, limits = IO(input, invented=True, room=MOST_OUTPUT), Limits(steps=steps)
        with contextlib.suppress(Hang), watchdog(0, PATIENCE):
            return self.language.attempt(Goal(START, tree), io, limits, trace, QUIET)[0]
        return ILL_FORMED  # it was still giving its memory back when the timer went off again

    @functools.cached_property
    def _has_python_checks(self) -> bool:
        checker, inputs = self.language.checker, self.language.inputs
        is_derived = checker.program in (Checker.program, RulesChecker.program)
        return not is_derived or bool(checker.clause_names()) or inputs.check is not Inputs.check

    def _passes_python_checks(self, tree: Node, input: str) -> bool:
        with contextlib.suppress(Exception):  # they may fail on a tree that no text has
            inputs = self.language.inputs()
            return self.language.is_well_formed(tree) and is_accepted(inputs, tree, input)
        return False

    def _checking(self, goal: StaticGoal, records: bool = False) -> Checking | None:
        judgments = self.theory.recording if records else self.theory.judgments
        with contextlib.suppress(Exception):  # an edit may make a table of declarations cyclic
            return Checking(judgments, goal, MOST_CHECKING_STEPS)
        return None

    def static_goals(self, tree: Node) -> Iterable[StaticGoal]:
        judgments = self.theory.definition.judgments
        return [StaticGoal(judgments[CHECK], (), tree)] if self.theory.has_check else []

    def goals(self, tree: Node) -> dict[int, Proof]:
        """Return the outermost static judgment about each node, by its stamp."""
        checks = filter(None, [self._checking(goal, True) for goal in self.static_goals(tree)])
        proofs = [checking.proof for checking in checks]
        for proof in proofs:
            proofs += proof.premises
        about_nodes = [proof for proof in proofs if isinstance(proof.subject, Node)]
        return {id(proof.subject.span): proof for proof in reversed(about_nodes)}

    def has_text(self, tree: Node) -> bool:
        with contextlib.suppress(Exception):  # an edit may make a tree that the grammar cannot
            return self.language.unwrapped(tree) is not None
        return False
