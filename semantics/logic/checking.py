"""Runs static rules forwards, as a checker.

A premise that fails is reported, its variables become unknown, and the rule goes on. Nothing is
said about a value that has an unknown part. So all the errors show, and none follows from another.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Sequence
from typing import Any

import attrs

from semantics.logic.complaints import BrokenRule, Complaint, display, words_for
from semantics.logic.inferences import Derive, Each, Inference, Member, Premise, Test
from semantics.logic.shapes import (
    SEQUENCES,
    UNKNOWN,
    Bindings,
    Computed,
    Shape,
    has_unknown,
    may_match,
    walk,
)
from semantics.logic.solving import Solver, matching
from semantics.rules.notation import DONE, Judgment
from semantics.runtime.outcomes import Limit
from semantics.syntax.tree import Node, children
from semantics.text.diagnostics import MOST_SHOWN, Diagnostic, listed
from semantics.text.source import Span


@attrs.define(eq=False)
class Proof:
    """A derivation by static rules. It has no rule where a node only had its children checked."""

    judgment: Judgment
    contexts: Sequence[Any]
    subject: Any
    inference: Inference | None = None
    result: Any = DONE
    premises: list[Proof] = attrs.Factory(list)
    bound: Bindings = attrs.Factory(Bindings)
    via: Derive | None = None
    """The premise that asked for it."""


class Index:
    """The rules of some judgments, by the class of the subject. Fallbacks come last."""

    def __init__(self, inferences: Sequence[Inference]) -> None:
        self.inferences = sorted(inferences, key=lambda inference: inference.is_fallback)
        self._tables: dict[tuple[str, type], list[Inference]] = {}

    def __call__(self, judgment: Judgment, cls: type) -> list[Inference]:
        if (found := self._tables.get((judgment.name, cls))) is None:
            own = [each for each in self.inferences if each.judgment.name == judgment.name]
            found = [each for each in own if may_match(each.subject, cls)]
            self._tables[judgment.name, cls] = found
        return found


def looks_inside(judgment: Judgment) -> bool:
    """True if a node that has no rule of this judgment has its children checked."""
    return judgment.subject == "phrase" and judgment.gives_done


class Checking:
    """One run of the checker."""

    def __init__(self, index: Index, records: bool = False) -> None:
        self.index, self.records = index, records
        self.complaints: list[Complaint] = []
        self.proofs: list[Proof] = []
        self.used: set[str] = set()
        self.steps, self.most_steps = 0, 10**9
        self.is_spoilt = False  # whether any value may be unknown

    @property
    def diagnostics(self) -> list[Diagnostic]:
        found = []
        for number, complaint in enumerate(self.complaints):
            words = complaint.words() if number < 10 * MOST_SHOWN else (f"error {number + 1}", "")
            found.append(Diagnostic(words[0], complaint.span, words[1]))
        return found

    def derive(
        self,
        judgment: Judgment,
        contexts: Sequence[Any],
        subject: Any,
        place: Span | None = None,
        via: Derive | None = None,
    ) -> Any:
        """Return the result of a goal, which may be unknown, and note any complaints."""
        self.steps += 1
        if self.steps > self.most_steps:
            raise Limit("steps", self.most_steps)
        if subject is UNKNOWN:
            return UNKNOWN
        place = getattr(subject, "span", None) or place
        if not self.records:
            return self._by_any_rule(judgment, contexts, subject, place)[1]
        proof, outer = Proof(judgment, contexts, subject, via=via), self.proofs
        self.proofs = []
        found = self._by_any_rule(judgment, contexts, subject, place)
        proof.inference, proof.result, proof.bound = found
        proof.premises, self.proofs = self.proofs, outer
        outer.append(proof)
        return proof.result

    def _by_any_rule(
        self, judgment: Judgment, contexts: Sequence[Any], subject: Any, place: Span | None
    ) -> tuple[Inference | None, Any, Bindings]:
        rules = self.index(judgment, type(subject))
        if len(rules) == 1 and (bound := rules[0].entered(contexts, subject)) is not None:
            self.used.add(rules[0].rule.name)
            attempt = Attempt(self, bound, place)
            return rules[0], attempt.apply(rules[0]), attempt.bound
        fitting = [(r, b) for r in rules if (b := r.entered(contexts, subject)) is not None]
        if fitting:
            return self._best(fitting, place)
        has_children = isinstance(subject, Node | None) or type(subject) in SEQUENCES
        if has_children and looks_inside(judgment):
            for child in children(subject) if isinstance(subject, Node) else subject or ():
                self.derive(judgment, contexts, child, place)
            return None, DONE, Bindings()
        if not (self.is_spoilt and has_unknown([subject, *contexts])):
            others = listed([rule.rule.name for rule in rules], "or")
            hint = f"it does not match the conclusion of {others}" if rules else ""
            words = f"no rule of judgment {judgment.name} applies to "
            self.complain(lambda: (words + display(subject), hint), place)
        return None, UNKNOWN, Bindings()

    def _best(
        self, fitting: list[tuple[Inference, Bindings]], place: Span | None
    ) -> tuple[Inference, Any, Bindings]:
        """Take the first rule that holds, or else keep the errors of the one that came nearest."""
        memo: list[Any] = []
        tried: list[Any] = []
        for rule, bound in fitting:
            if rule.is_fallback and any(not rank[0] for rank, *_ in tried):
                break
            marks, attempt = self._marks(), Attempt(self, bound, place, memo)
            result = attempt.apply(rule)
            complaints, proofs = self._taken_since(marks)
            rank = attempt.failures > 0, len(complaints), -attempt.progress, len(tried)
            tried.append((rank, rule, result, attempt.bound, complaints, proofs))
            if not complaints and not self.is_spoilt:
                break
        rank, rule, result, bound, complaints, proofs = min(tried, key=lambda each: each[0])
        self.complaints += complaints
        self.proofs += proofs
        self.used.add(rule.rule.name)
        # Where an unknown value lets several rules hold, or none holds, the result is not known.
        rivals = [each for each in tried if each[0][0] == rank[0] and each[2] != result]
        is_doubtful = rivals and (rank[0] or has_unknown([answer[0] for _, answer in memo]))
        return rule, UNKNOWN if is_doubtful else result, bound

    def _marks(self) -> tuple[int, int]:
        return len(self.complaints), len(self.proofs)

    def _taken_since(self, marks: tuple[int, int]) -> tuple[list[Complaint], list[Proof]]:
        taken = self.complaints[marks[0] :], self.proofs[marks[1] :]
        del self.complaints[marks[0] :], self.proofs[marks[1] :]
        return taken

    def remembered(
        self, memo: list[Any], contexts: list[Any], subject: Any, place: Span | None, via: Derive
    ) -> Any:
        """Derive a premise only once for all the rules that are tried on one goal."""
        judgment = via.claim.judgment
        answers = (a for g, a in memo if g[0] is subject and g[1:] == (judgment, contexts))
        if (answer := next(answers, None)) is None:
            marks = self._marks()
            answer = self.derive(judgment, contexts, subject, place, via), *self._taken_since(marks)
            memo.append(((subject, judgment, contexts), answer))
        self.complaints += answer[1]
        self.proofs += answer[2]
        return answer[0]

    def complain(self, words: Callable[[], tuple[str, str]], place: Span | None) -> None:
        self.is_spoilt = True
        self.complaints.append(Complaint(words, place))


@attrs.define(eq=False)
class Attempt(Solver):
    """One rule applied to one goal. A premise that fails is reported, and the rule goes on."""

    forgives_missing_entries = forgives_always_true = True

    checking: Checking
    bound: Bindings
    place: Span | None
    memo: list[Any] | None = None
    """The premises that were derived for the other rules of the same goal."""
    failures: int = 0
    progress: int = 0
    """How many premises held before the first failed."""
    doubtful: frozenset[str] = frozenset()
    """The variables of failed premises. The result may not rely on them."""

    def apply(self, rule: Inference) -> Any:
        """Return the rule's result."""
        span = rule.rule.span
        try:
            for premise in rule.premises:
                span = premise.span
                [self.bound] = self.solve(premise, self.bound)
                self.progress += not self.failures
            span, bound = rule.rule.conclusion.span, self.bound
            if self.doubtful:
                written = rule.subject.variables.union(*[each.variables for each in rule.contexts])
                bound = bound.branch(dict.fromkeys(self.doubtful - written, UNKNOWN))
            return self.value(rule.result, bound)
        except (BrokenRule, Limit, MemoryError):
            raise
        except Exception as problem:
            reason = f"{type(problem).__name__}: {problem}"
            raise BrokenRule(f"rule {rule.rule.name}, at {span}, raises {reason}") from problem

    def value(self, term: Shape, bound: Bindings, keeps: bool = False) -> Any:
        """Build a term. What is computed from an unknown value is unknown, unless it `keeps` it."""
        if not self.checking.is_spoilt or term.is_invertible:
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
        if self.memo is None:
            found = self.checking.derive(judgment, contexts, subject, self.place, premise)
        else:
            found = self.checking.remembered(self.memo, contexts, subject, self.place, premise)
        if premise.result.match(found, bound):
            return [bound]
        self.doubtful |= premise.result.variables
        return self.failed(premise, found, bound, getattr(subject, "span", None))

    def condition(self, premise: Premise, bound: Bindings) -> tuple[list[Bindings], Any]:
        solutions, found = super().condition(premise, bound)
        if self.checking.is_spoilt and _is_moot(premise, bound, bool(solutions)):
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
        outer, self.place = self.place, _place_of(item) or self.place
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
        if not (self.checking.is_spoilt and has_unknown(found)):
            self.checking.complain(lambda: words_for(premise, before, found), place or self.place)
        self.failures += 1
        return [bound.branch(dict.fromkeys(premise.binds, UNKNOWN))]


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


def _place_of(item: Any) -> Span | None:
    parts = item if type(item) in SEQUENCES else [item]
    return next((part.span for part in parts if isinstance(part, Node) and part.span), None)
