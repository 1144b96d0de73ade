"""Words the errors of a goal that `checking` has rejected. It never decides anything.

A premise that fails is reported, its variables become unknown, and the rule goes on. Nothing is
said about a value that has an unknown part. So all the errors show, and none follows from another.
"""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import attrs

from semantics.logic.checking import Checking, Judgments, StaticGoal, inside
from semantics.logic.complaints import Complaint, display, words_for
from semantics.logic.inferences import Derive, Each, Inference, Member, Premise, Test
from semantics.logic.shapes import (
    SEQUENCES,
    UNKNOWN,
    Bindings,
    Computed,
    Shape,
    Unsettled,
    Variable,
    has_unknown,
    walk,
)
from semantics.logic.solving import NOTHING, Solver, matching
from semantics.logic.unification import Freezer, State, Unifier, outermost
from semantics.rules.notation import DONE, Judgment
from semantics.runtime.outcomes import Limit
from semantics.syntax.tree import Node, fields, size
from semantics.text.diagnostics import MOST_SHOWN, Diagnostic, listed
from semantics.text.source import Span

SPARE_STEPS, STEPS_PER_NODE = 50_000, 10
Words = Callable[[], tuple[str, str]]
MOST_COPIED = 20_000_000
"""The items of all the lists that may be subjects. Each `[s, *rest]` copies one."""


def errors_of(checking: Checking) -> list[Diagnostic]:
    """Return the errors of a failed check: all of them, or past a limit those where it stuck."""
    complaints: list[Complaint] = []
    unifier = checking.unifier or Unifier([])
    start = unifier.state
    for goal, state in (checking.goal, start), (checking.stuck, checking.stuck_in or start):
        unifier.restore(state)
        with contextlib.suppress(Limit, RecursionError):
            if goal and not complaints:
                complaints = Recovery(checking.judgments, goal, unifier).complaints
    unifier.restore(start)
    if not complaints:
        judgment, _, subject = checking.stuck or checking.goal
        message = f"no rule of judgment {judgment.name} holds of {display(subject)}"
        return [Diagnostic(message, getattr(subject, "span", None))]
    found = []
    for number, complaint in enumerate(complaints):
        words = complaint.words() if number < 10 * MOST_SHOWN else (f"error {number + 1}", "")
        found.append(Diagnostic(words[0], complaint.span, words[1]))
    return found


class Tried(NamedTuple):
    """What became of one of several rules for a goal. The least is the nearest to holding."""

    has_failed: bool
    errors: int
    regress: int
    """Minus the number of premises that held before the first failed."""
    number: int
    result: Any
    complaints: list[Complaint]
    is_blind: bool
    """True if an unknown value may have let it hold."""
    state: State

    @property
    def holds(self) -> bool:
        return not (self.has_failed or self.errors)


class Recovery:
    """Goes through a goal's derivation past its errors, and collects them in `complaints`."""

    def __init__(self, judgments: Judgments, goal: StaticGoal, unifier: Unifier) -> None:
        self.index, self.infers = judgments.index, bool(judgments.unifier)
        self.unifier, self.complaints = unifier, list[Complaint]()
        nodes = size(goal.subject) if isinstance(goal.subject, Node) else 0
        self.steps_left, self.copied = SPARE_STEPS + STEPS_PER_NODE * nodes, 0
        self.is_spoilt = False  # whether any value may be unknown
        self.derive(*goal, getattr(goal.subject, "span", None))
        if not self.complaints and (unmet := unifier.settle()):
            unmet.origin()

    def derive(
        self, judgment: Judgment, contexts: Sequence[Any], subject: Any, place: Span | None
    ) -> Any:
        """Return the result of a goal, which may be unknown, and note any complaints."""
        self._count(subject := outermost(subject))
        if isinstance(subject, Unsettled):
            return UNKNOWN
        rules = self.index(judgment, type(subject))
        fitting = [rule for rule in rules if self._fits(rule, contexts, subject)]
        if len(fitting) == 1:
            return Attempt(self, contexts, subject, place).apply(fitting[0])
        if fitting:
            return self._best(fitting, contexts, subject, place)
        if (parts := inside(judgment, subject)) is not None:
            for part in parts:
                self.derive(judgment, contexts, part, getattr(part, "span", None) or place)
            return DONE
        if not (self.is_spoilt and has_unknown([subject, *contexts])):
            others = listed([rule.rule.name for rule in rules], "or")
            hint = f"it does not match the conclusion of {others}" if rules else ""
            words = f"no rule of judgment {judgment.name} applies to "
            shown = Freezer()(subject)
            self.complain(lambda: (words + display(shown), hint), place)
        return UNKNOWN

    def _fits(self, rule: Inference, contexts: Sequence[Any], subject: Any) -> bool:
        before, bound = self.unifier.state, rule.entered(contexts, subject)
        self.unifier.restore(before)
        return bound is not None

    def _count(self, subject: Any) -> None:
        parts = fields(subject) if isinstance(subject, Node) else [subject]
        self.steps_left -= 1
        self.copied += sum([len(part) for part in parts if type(part) in SEQUENCES])
        if self.steps_left < 0 or self.copied > MOST_COPIED:
            raise Limit("steps", SPARE_STEPS)

    def _best(
        self, rules: list[Inference], contexts: Sequence[Any], subject: Any, place: Span | None
    ) -> Any:
        """Take the first rule that holds, or else keep the errors of the one that came nearest."""
        memo, tried, mark = list[Any](), list[Tried](), len(self.complaints)
        before = self.unifier.state
        # A rule is first given up at a failure of its own, or two rules for `let` would each go
        # through the body, and a chain of them would take exponential time.
        for persists in (False, True):
            if not all(each.has_failed for each in tried):
                break
            tried.clear()
            for rule in rules:
                if any(each.holds and (rule.is_fallback or not each.is_blind) for each in tried):
                    break
                self.unifier.restore(before)
                attempt = Attempt(self, contexts, subject, place, memo, persists)
                result, own = attempt.apply(rule), self._taken_since(mark)
                rank = attempt.failures > 0, len(own), -attempt.progress, len(tried)
                is_blind = self.is_spoilt and has_unknown([subject, *contexts, *attempt.found])
                tried.append(Tried(*rank, result, own, is_blind, self.unifier.state))
        best = min(tried, key=lambda each: each[:4])
        self.unifier.restore(best.state)
        self.complaints += best.complaints
        rivals = [t for t in tried if t.has_failed == best.has_failed and t.result != best.result]
        return best.result if (best.holds and not best.is_blind) or not rivals else UNKNOWN

    def _taken_since(self, mark: int) -> list[Complaint]:
        taken = self.complaints[mark:]
        del self.complaints[mark:]
        return taken

    def remembered(self, memo: list[Any], goal: StaticGoal, place: Span | None) -> Any:
        """Derive a premise only once for all the rules that are tried on one goal."""
        before = self.unifier.state
        alike = [each for each in memo if each[0].subject is goal.subject and each[1] is before]
        answers = (answer for other, _, answer in alike if other[:2] == goal[:2])
        if (answer := next(answers, None)) is None:
            mark = len(self.complaints)
            result = self.derive(goal.judgment, goal.contexts, goal.subject, place)
            answer = result, self._taken_since(mark), self.unifier.state
            memo.append((goal, before, answer))
        self.unifier.restore(answer[2])
        self.complaints += answer[1]
        return answer[0]

    def complain(self, words: Words, place: Span | None, is_worded: bool = False) -> None:
        self.is_spoilt = True
        self.complaints.append(Complaint(words, place, is_worded))


@attrs.define(eq=False)
class Attempt(Solver):
    """One rule applied to one goal. A premise that fails is reported, and the rule goes on."""

    forgives_missing_entries = forgives_always_true = True

    recovery: Recovery
    contexts: Sequence[Any]
    subject: Any
    place: Span | None
    memo: list[Any] | None = None
    """The premises that were derived for the other rules of the same goal."""
    persists: bool = True
    """False if it is to stop at its first failure."""
    found: list[Any] = attrs.Factory(list)
    """The values that its premises have found."""
    failures: int = 0
    progress: int = 0
    """How many premises held before the first failed."""
    doubtful: frozenset[str] = frozenset()
    """The variables of failed premises. The result may not rely on them."""

    def apply(self, rule: Inference) -> Any:
        """Return the rule's result."""
        try:
            bound = rule.entered(self.contexts, self.subject) or Bindings()
            for premise in rule.premises:
                self._blame(premise, bound)
                [bound] = self.solve(premise, bound)
                self.progress += not self.failures
                if self.failures and not self.persists:
                    return UNKNOWN
            self._blame(Test(rule.result, span=rule.rule.conclusion.span), bound)
            if self.doubtful:
                written = rule.subject.variables.union(*[each.variables for each in rule.contexts])
                bound = bound.branch(dict.fromkeys(self.doubtful - written, UNKNOWN))
            return self.value(rule.result, bound)
        except (Limit, MemoryError, RecursionError):
            raise
        except Exception:  # a term may rely on the premises above it, of which one has failed
            self.recovery.is_spoilt, self.failures = True, self.failures + 1
            return UNKNOWN

    def _blame(self, premise: Premise, bound: Bindings) -> None:
        """Say how to report a premise if it has to wait, and fails in the end."""
        self.recovery.unifier.origin = lambda: self.failed(premise, NOTHING, bound)

    def value(self, term: Shape, bound: Bindings, keeps: bool = False) -> Any:
        """Build a term. What is computed from an unknown value is unknown, unless it `keeps` it."""
        if not self.recovery.is_spoilt or term.is_invertible:
            return term.build(bound)
        try:
            value = term.build(bound)
        except Exception:
            if _touches_unknown([bound[name] for name in term.variables]):
                return UNKNOWN
            raise
        if keeps or isinstance(value, dict):
            return value
        risky = [each for each in walk(term) if isinstance(each, Computed) and not each.is_table]
        inputs = [bound[name] for each in risky for name in each.variables]
        return UNKNOWN if has_unknown(inputs) and not has_unknown(value) else value

    def derive(self, premise: Derive, bound: Bindings) -> list[Bindings]:
        judgment, subject = premise.claim.judgment, self.value(premise.subject, bound)
        contexts = [self.value(context, bound, keeps=True) for context in premise.contexts]
        place, mark = self._near(subject), len(self.recovery.complaints)
        if self.recovery.is_spoilt and self._may_never_end(premise.subject, subject):
            found = UNKNOWN
        elif self.memo is None:
            found = self.recovery.derive(judgment, contexts, subject, place)
        else:
            goal = StaticGoal(judgment, contexts, subject)
            found = self.recovery.remembered(self.memo, goal, place)
        self.found.append(found)
        if _has_better_words(premise, self.recovery.complaints[mark:], place):
            del self.recovery.complaints[mark:]
            self.doubtful |= premise.result.variables
            return self.failed(premise, NOTHING, bound, place)
        if premise.result.match(found, bound):
            return [bound]
        self.doubtful |= premise.result.variables
        return self.failed(premise, found, bound, place)

    def _near(self, *values: Any) -> Span | None:
        """Return the place of the first value that is written inside this rule's own place.

        One that is written elsewhere, such as the type of a callee's parameter, is not to blame.
        """
        spans = [value.span for value in values if isinstance(value, Node) and value.span]
        return next((s for s in spans if not self.place or self.place.holds(s)), self.place)

    def _may_never_end(self, term: Shape, subject: Any) -> bool:
        """True if a recursion may have lost the test that ends it, to a failure or an unknown."""
        is_made = not isinstance(term, Variable)
        if is_made and has_unknown(subject):
            return True
        is_computed = any(isinstance(each, Computed) and not each.is_table for each in walk(term))
        return self.failures > 0 and (is_computed or subject is self.subject)

    def condition(self, premise: Premise, bound: Bindings) -> tuple[list[Bindings], Any]:
        solutions, found = super().condition(premise, bound)
        self.found.append(found)
        if self.recovery.is_spoilt and _is_moot(premise, bound, bool(solutions)):
            return [bound.branch(dict.fromkeys(premise.binds, UNKNOWN))], found
        return solutions, found

    def loop(self, loop: Each, bound: Bindings) -> list[Bindings]:
        if not any(bound[name] is UNKNOWN for name in loop.items.variables):
            if (items := self.value(loop.items, bound, keeps=True)) is not UNKNOWN:
                return self.over(items, loop, bound)
        else:  # the phrases of one column may still have errors of their own
            columns = [self.value(column, bound, keeps=True) for column in loop.columns]
            length = max([len(each) for each in columns if each is not UNKNOWN], default=0)
            for item in zip(*[[c] * length if c is UNKNOWN else c for c in columns], strict=False):
                self.round(item, loop, bound)
        return matching(loop.collected, [UNKNOWN], bound) if loop.collected else [bound]

    def round(self, item: Any, loop: Each, bound: Bindings) -> list[Bindings]:
        outer, self.place = self.place, self._near(*item if type(item) in SEQUENCES else [item])
        if not loop.pattern.match(item, inner := bound.branch()):
            [inner] = self.failed(loop, item, inner)
            inner |= dict.fromkeys(loop.pattern.variables, UNKNOWN)
        solutions = self.solve_all(loop.inner, inner)
        self.place = outer
        return solutions

    def failed(
        self, premise: Premise, found: Any, bound: Bindings, place: Span | None = None
    ) -> list[Bindings]:
        before = Bindings({name: v for name, v in bound.items() if name not in premise.binds})
        if not (self.recovery.is_spoilt and has_unknown(found)):
            shown, values = self._frozen(found, before, premise)
            words = functools.partial(words_for, premise, values, shown)
            self.recovery.complain(words, place or self.place, bool(premise.complaint))
        self.failures += 1
        return [bound.branch(dict.fromkeys(premise.binds, UNKNOWN))]

    def _frozen(self, found: Any, bound: Bindings, premise: Premise) -> tuple[Any, Bindings]:
        """Return the values for a message as they are now, with names for logic variables."""
        if not self.recovery.infers:
            return found, bound
        freeze, own = Freezer(), [name for name in bound if name in premise.variables]
        names = sorted(own, key=lambda name: isinstance(bound[name], dict)) + list(bound)
        return freeze(found), Bindings({name: freeze(bound[name]) for name in names})


def _has_better_words(premise: Derive, below: Sequence[Complaint], place: Span | None) -> bool:
    """True if a premise's `or error` is to replace the default words for its goal's failure."""
    if not (premise.complaint and below) or "found" in premise.complaint.variables:
        return False
    return all(each.span is place and not each.is_worded for each in below)


def _is_moot(premise: Premise, bound: Bindings, holds: bool) -> bool:
    """True if the answer to a side condition may be due to an unknown value."""
    if isinstance(premise, Member):
        return has_unknown([bound[name] for name in premise.pattern.variables & bound.keys()])
    for piece in premise.pieces() if isinstance(premise, Test) and not holds else ():
        with contextlib.suppress(Exception):  # the test may never have reached it
            if has_unknown(piece.build(bound)):
                return True
    return False


def _touches_unknown(values: list[Any]) -> bool:
    return has_unknown([list(v.values()) if isinstance(v, dict) else v for v in values])
