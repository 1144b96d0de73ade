"""Decides static judgments. Every verdict on a program comes from here.

A goal's result is that of the first rule that holds, and a rule stops at its first failed premise.
Nothing is said of why a goal fails: `recovery` words the errors of a program that is rejected.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple, NoReturn

import attrs

from semantics.logic.compiling import FAILED, LISTS, RuleCompiler, broken_at
from semantics.logic.complaints import BrokenRule
from semantics.logic.inferences import Derive, Inference
from semantics.logic.shapes import Bindings, Construction, Items, may_match, same
from semantics.logic.sharing import Slice, plain, whole
from semantics.logic.sorts import Sorts
from semantics.logic.unification import (
    Freezer,
    LogicVariable,
    State,
    Unifier,
    headed,
    outermost,
    rigid_in,
    variables_in,
)
from semantics.rules.notation import DONE, Judgment
from semantics.runtime.outcomes import Limit
from semantics.syntax.tree import Node, children, fields

Decider = Callable[["Checking", Sequence[Any], Any], Any]
"""A function from a goal's contexts and subject to its result, or to FAILED."""
REMEMBERED_CONTEXTS = 8


class StaticGoal(NamedTuple):
    judgment: Judgment
    contexts: Sequence[Any]
    subject: Any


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
        self._rules: dict[str, list[Inference]] = {}
        for each in sorted(inferences, key=lambda inference: inference.is_fallback):
            self._rules.setdefault(each.judgment.name, []).append(each)
        self._tables: dict[tuple[str, type], list[Inference]] = {}

    def __call__(self, judgment: Judgment, cls: type) -> list[Inference]:
        if (found := self._tables.get((judgment.name, cls))) is None:
            found = [r for r in self._rules.get(judgment.name, ()) if may_match(r.subject, cls)]
            self._tables[judgment.name, cls] = found
        return found


def looks_inside(judgment: Judgment) -> bool:
    """True if a node that has no rule of this judgment has its children checked."""
    return judgment.subject == "phrase" and judgment.gives_done


def inside(judgment: Judgment, subject: Any) -> Sequence[Any] | None:
    """Return the parts to check of a subject that fits no rule, or None if the goal just fails."""
    if not looks_inside(judgment):
        return None
    if isinstance(subject, Node):
        return children(subject)
    return whole(subject) or () if subject is None or type(subject) in LISTS else None


class Deciders(dict[type, Decider]):
    """The function for each class of a judgment's subjects, which is compiled on first use."""

    def __init__(self, make: Callable[[type], Decider]) -> None:
        self.make = make

    def __missing__(self, cls: type) -> Decider:
        return self.setdefault(cls, self.make(cls))


class Judgments:
    """A language's static rules, compiled. If it `records`, a check keeps its derivation."""

    def __init__(self, index: Index, records: bool = False, sorts: Sorts | None = None) -> None:
        self.index, self.records = index, records
        self.equal, self.unifier = (sorts.equal, sorts.unifier) if sorts else (same, None)
        self._deciders: dict[str, Deciders] = {}

    def __getitem__(self, judgment: Judgment) -> Deciders:
        if judgment.name not in self._deciders:
            self._deciders[judgment.name] = Deciders(functools.partial(self._decider, judgment))
        return self._deciders[judgment.name]

    @staticmethod
    def plain(cls: type) -> type:
        return tuple if cls is Slice else cls

    def takes_apart(self, judgment: Judgment, cls: type, field: int) -> bool:
        """True if every rule for a class matches one of its fields against a list pattern."""
        subjects = [rule.subject for rule in self.index(judgment, cls)]
        parts = [each.parts[field : field + 1] for each in subjects if type(each) is Construction]
        lists = [part for each in parts for part in each if isinstance(part, Items)]
        return len(lists) == len(subjects) and not (self.records or looks_inside(judgment))

    def _decider(self, judgment: Judgment, cls: type) -> Decider:
        if cls is LogicVariable:
            return self._for_variable(judgment)
        rules = self.index(judgment, self.plain(cls))
        applies = [RuleCompiler(rule, cls, self).applies() for rule in rules]
        fits = [RuleCompiler(rule, cls, self).fits() for rule in rules if len(rules) > 1]
        fits = [_without_trace(each, self.unifier) for each in fits] if self.unifier else fits

        def by_any_rule(checking: Checking, contexts: Sequence[Any], subject: Any) -> Any:
            fitting = [applies[at] for at, test in enumerate(fits) if test(contexts, subject)]
            if len(fitting) == 1:
                return fitting[0](checking, contexts, subject)
            if fitting:
                return checking.first_that_holds(fitting, StaticGoal(judgment, contexts, subject))
            return checking.without_rule(judgment, contexts, subject)

        def by_no_rule(checking: Checking, contexts: Sequence[Any], subject: Any) -> Any:
            return checking.without_rule(judgment, contexts, subject)

        decider = by_any_rule if fits else applies[0] if rules else by_no_rule
        return _recording(judgment, decider) if self.records else decider

    def _for_variable(self, judgment: Judgment) -> Decider:
        """A goal whose subject is an unbound logic variable waits until that is bound."""

        def decide(checking: Checking, contexts: Sequence[Any], subject: Any) -> Any:
            subject = headed(subject)
            return self[judgment][type(subject)](checking, contexts, subject)

        def decide_or_wait(checking: Checking, contexts: Sequence[Any], subject: Any) -> Any:
            if type(outermost(subject)) is not LogicVariable:
                return decide(checking, contexts, subject)
            unifier = subject.unifier
            later = DONE if judgment.gives_done else unifier.new()

            def holds() -> bool:
                found = decide(checking, contexts, subject)
                return found is not FAILED and unifier.unify(later, found)

            unifier.wait(holds, [subject, later])
            return later

        return decide_or_wait


def _without_trace(fits: Callable[..., bool], unifier: Unifier) -> Callable[..., bool]:
    def test(contexts: Sequence[Any], subject: Any) -> bool:
        before, does_fit = unifier.state, fits(contexts, subject)
        unifier.restore(before)
        return does_fit

    return test


def _recording(judgment: Judgment, decider: Decider) -> Decider:
    def recorded(checking: Checking, contexts: Sequence[Any], subject: Any) -> Any:
        outer, proof = checking.proof, Proof(judgment, contexts, subject, via=checking.via)
        checking.proof = proof
        proof.result = decider(checking, contexts, subject)
        checking.proof = outer
        outer.premises.append(proof)
        return proof.result

    return recorded


class Checking:
    """The decision of one goal. Its `result` is FAILED if the goal has no derivation."""

    def __init__(self, judgments: Judgments, goal: StaticGoal, most_steps: int = 10**9) -> None:
        self.judgments, self.goal = judgments, goal
        self.steps, self.most_steps = 0, most_steps
        self.used: set[str] = set()
        self.stuck: StaticGoal | None = None
        """The innermost goal about a written phrase that has made the whole fail."""
        self.stuck_in: State | None = None
        """The bindings of the logic variables in that goal."""
        self.proof = Proof(*goal)
        """The derivation that is being recorded. In the end its one premise is that of the goal."""
        self.via: Derive | None = None
        self._answers: dict[Hashable, list[Answer]] = {}
        self._choices = 0
        self.unifier = judgments.unifier
        self.result = plain(self._inferred(self.unifier) if self.unifier else self._decided(*goal))

    @property
    def holds(self) -> bool:
        return self.result is not FAILED

    def continued(self, goal: StaticGoal, most_steps: int) -> Any:
        """Decide another goal, and leave the logic variables as it has bound them."""
        self.steps, self.most_steps, self._choices = 0, most_steps, 0
        self._answers.clear()
        return self.judgments[goal.judgment][type(goal.subject)](self, *goal[1:])

    def _inferred(self, unifier: Unifier) -> Any:
        """Decide the goal with logic variables, and leave none of them in what is kept."""
        before = unifier.state
        try:
            if (result := self._decided(*self.goal)) is FAILED:
                return FAILED
            is_named = self.proof.premises or variables_in(result)
            freeze = Freezer(rigid_in(self.goal.contexts, self.goal.subject) if is_named else ())
            result, proofs = freeze(result), list(self.proof.premises)
            for proof in proofs:
                proofs += proof.premises
                parts = freeze((proof.result, proof.contexts, proof.subject))
                proof.result, proof.contexts, proof.subject = parts
            return result
        finally:
            unifier.restore(before)

    def _decided(self, judgment: Judgment, contexts: Sequence[Any], subject: Any) -> Any:
        try:
            result = self.judgments[judgment][type(subject)](self, contexts, subject)
            is_unmet = self.unifier and result is not FAILED and self.unifier.settle()
            return FAILED if is_unmet else result
        except (BrokenRule, Limit, MemoryError):
            raise
        except Exception as problem:
            if not (place := broken_at(problem)):
                raise
            raise BrokenRule.of(*place, problem) from None

    # What compiled rules call

    def failed(self, judgment: Judgment, contexts: Sequence[Any], subject: Any) -> Any:
        if self.stuck is None and getattr(subject, "span", None):
            self.stuck, self.stuck_in = StaticGoal(judgment, contexts, subject), self._state()
        return FAILED

    def without_rule(self, judgment: Judgment, contexts: Sequence[Any], subject: Any) -> Any:
        if (parts := inside(judgment, subject)) is None:
            return self.failed(judgment, contexts, subject)
        deciders = self.judgments[judgment]
        self.steps += 1
        for part in parts:
            self.via = None
            if deciders[type(part)](self, contexts, part) is FAILED:
                return self.failed(judgment, contexts, subject)
        return DONE

    def note(self, inference: Inference, bound: Bindings) -> None:
        self.proof.inference, self.proof.bound = inference, bound

    def give_up(self) -> NoReturn:
        raise Limit("steps", self.most_steps)

    def first_that_holds(self, rules: Sequence[Decider], goal: StaticGoal) -> Any:
        """Try each of the rules that fit a goal.

        Rules for one phrase ask about the same parts, and so would take exponential time. While a
        choice between rules is open, the answers to the choices below it are therefore kept.
        """
        answers = self._answers.setdefault(_key(goal), []) if self._choices else []
        before = self._state()
        for answer in answers[-REMEMBERED_CONTEXTS:]:
            if answer.before is before and same(answer.goal.contexts, goal.contexts):
                return self._repeated(answer)
        result, stuck, proof = FAILED, self.stuck, self.proof
        self._choices += 1
        for rule in rules:
            proof.premises = []
            if (result := rule(self, goal.contexts, goal.subject)) is not FAILED:
                self.stuck = stuck
                break
            self._restore(before)
        self._choices -= 1
        answers.append(Answer(goal, result, proof, before, self._state()))
        if not self._choices:
            self._answers.clear()
        return result

    def _repeated(self, answer: Answer) -> Any:
        proof, earlier = self.proof, answer.proof
        self._restore(answer.after)
        proof.inference, proof.bound = earlier.inference, earlier.bound
        proof.premises = earlier.premises
        return self.failed(*answer.goal) if answer.result is FAILED else answer.result

    def _state(self) -> State | None:
        return self.unifier.state if self.unifier else None

    def _restore(self, state: State | None) -> None:
        if self.unifier and state:
            self.unifier.restore(state)


class Answer(NamedTuple):
    goal: StaticGoal
    """It keeps alive the objects whose identities are in its key."""
    result: Any
    proof: Proof
    before: State | None
    after: State | None


def _key(goal: StaticGoal) -> tuple[Any, ...]:
    """Return a key that is the same for subjects that are put together from the same objects."""
    subject = goal.subject
    parts = fields(subject) if isinstance(subject, Node) else [subject]
    parts = list(subject) if type(subject) is tuple else parts
    marks = [(id(p.items), p.start, p.stop) if type(p) is Slice else id(p) for p in parts]
    return goal.judgment.name, type(subject), *marks
