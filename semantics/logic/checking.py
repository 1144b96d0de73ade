"""Runs static rules forwards, as a checker.

A premise that fails is reported, its variables become unknown, and the rule goes on. Nothing is
said about a value that has an unknown part. So all the errors show, and none follows from another.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Sequence
from typing import Any

import attrs

from semantics.logic.complaints import NOTHING, BrokenRule, Complaint, display, words_for
from semantics.logic.inferences import (
    ITEM,
    Derive,
    Each,
    Equal,
    Inference,
    Lookup,
    Member,
    Premise,
    Test,
)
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
    bound: Bindings = attrs.Factory(dict)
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


def entry(table: Any, key: Any) -> Any:
    """Return `table[key]`, or NOTHING if there is none. A list has no negative indexes."""
    if table is UNKNOWN or key is UNKNOWN:
        return UNKNOWN
    try:
        return NOTHING if type(table) in SEQUENCES and key < 0 else table[key]
    except LookupError:
        return NOTHING


def rows_matching(premise: Member, rows: Any, bound: Bindings) -> list[Bindings]:
    """Return the bindings for each row that fits, in order."""
    if rows is UNKNOWN:
        rows = [UNKNOWN]
    if type(rows) not in SEQUENCES and premise.pattern.variables <= bound.keys():
        return [bound] if premise.pattern.build(bound) in rows else []
    rows = sorted(rows, key=repr) if isinstance(rows, set | frozenset) else rows
    return [new for row in rows if premise.pattern.match(row, new := dict(bound))]


@attrs.define(eq=False)
class Attempt:
    """One rule applied to one goal."""

    bound: Bindings
    place: Span | None
    memo: list[Any] | None = None
    """The premises that were derived for the other rules of the same goal."""
    failures: int = 0
    progress: int = 0
    """How many premises held before the first failed."""
    doubtful: frozenset[str] = frozenset()
    """The variables of failed premises. The result may not rely on them."""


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
        proof.inference, proof.result, proof.bound = self._by_any_rule(
            judgment, contexts, subject, place
        )
        proof.premises, self.proofs = self.proofs, outer
        outer.append(proof)
        return proof.result

    def _by_any_rule(
        self, judgment: Judgment, contexts: Sequence[Any], subject: Any, place: Span | None
    ) -> tuple[Inference | None, Any, Bindings]:
        rules = self.index(judgment, type(subject))
        if len(rules) == 1 and (bound := rules[0].entered(contexts, subject)) is not None:
            self.used.add(rules[0].rule.name)
            return rules[0], self._apply(rules[0], Attempt(bound, place)), bound
        fitting = [(r, b) for r in rules if (b := r.entered(contexts, subject)) is not None]
        if fitting:
            return self._best(fitting, place)
        if looks_inside(judgment) and (isinstance(subject, Node) or type(subject) in SEQUENCES):
            for child in children(subject) if isinstance(subject, Node) else subject:
                self.derive(judgment, contexts, child, place)
            return None, DONE, {}
        if subject is None and looks_inside(judgment):
            return None, DONE, {}
        if not (self.is_spoilt and has_unknown([subject, *contexts])):
            others = listed([rule.rule.name for rule in rules], "or")
            hint = f"it does not match the conclusion of {others}" if rules else ""
            words = f"no rule of judgment {judgment.name} applies to "
            self._complain(lambda: (words + display(subject), hint), place)
        return None, UNKNOWN, {}

    def _best(
        self, fitting: list[tuple[Inference, Bindings]], place: Span | None
    ) -> tuple[Inference, Any, Bindings]:
        """Take the first rule that holds, or else keep the errors of the one that came nearest."""
        memo: list[Any] = []
        tried: list[Any] = []
        for rule, bound in fitting:
            if rule.is_fallback and any(not rank[0] for rank, *_ in tried):
                break
            marks, attempt = self._marks(), Attempt(bound, place, memo)
            result = self._apply(rule, attempt)
            complaints, proofs = self._taken_since(marks)
            rank = attempt.failures > 0, len(complaints), -attempt.progress, len(tried)
            tried.append((rank, rule, result, bound, complaints, proofs))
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

    def _apply(self, rule: Inference, attempt: Attempt) -> Any:
        bound, span = attempt.bound, rule.rule.span
        try:
            for premise in rule.premises:
                span = premise.span
                self.premise(premise, attempt, bound, attempt.place)
                attempt.progress += not attempt.failures
            span = rule.rule.conclusion.span
            if attempt.doubtful:
                written = rule.subject.variables.union(*[each.variables for each in rule.contexts])
                bound = bound | dict.fromkeys(attempt.doubtful - written, UNKNOWN)
            return self.value(rule.result, bound)
        except (BrokenRule, Limit, MemoryError):
            raise
        except Exception as problem:
            reason = f"{type(problem).__name__}: {problem}"
            raise BrokenRule(f"rule {rule.rule.name}, at {span}, raises {reason}") from problem

    def value(self, term: Shape, bound: Bindings, keeps: bool = False) -> Any:
        """Build a term. What is computed from an unknown value is unknown, unless it `keeps` it."""
        if not self.is_spoilt or term.is_invertible:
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

    # Premises

    def premise(
        self, premise: Premise, attempt: Attempt, bound: Bindings, place: Span | None
    ) -> None:
        if type(premise) is Derive:
            subject = self.value(premise.subject, bound)
            found = self._subgoal(premise, subject, attempt, bound, place)
            if not premise.result.match(found, bound):
                self._fail(premise, attempt, bound, found, getattr(subject, "span", None) or place)
        elif type(premise) is Each:
            self._each(premise, attempt, bound, place)
        else:
            holds, found = self._condition(premise, bound)
            if not holds:
                self._fail(premise, attempt, bound, found, place)

    def _subgoal(
        self, premise: Derive, subject: Any, attempt: Attempt, bound: Bindings, place: Span | None
    ) -> Any:
        judgment = premise.claim.judgment
        contexts = [self.value(context, bound, True) for context in premise.contexts]
        if attempt.memo is None:
            return self.derive(judgment, contexts, subject, place, premise)
        answers = (a for g, a in attempt.memo if g[0] is subject and g[1:] == (judgment, contexts))
        if (answer := next(answers, None)) is None:
            marks = self._marks()
            result = self.derive(judgment, contexts, subject, place, premise)
            answer = result, *self._taken_since(marks)
            attempt.memo.append(((subject, judgment, contexts), answer))
        self.complaints += answer[1]
        self.proofs += answer[2]
        return answer[0]

    def _condition(self, premise: Premise, bound: Bindings) -> tuple[bool, Any]:
        """Return whether a side condition holds, and the value that it found."""
        match premise:
            case Lookup(pattern, table, key):
                found = entry(self.value(table, bound), self.value(key, bound))
                return found is not NOTHING and pattern.match(found, bound), found
            case Equal(pattern, term):
                try:
                    found = self.value(term, bound)
                except (KeyError, IndexError):
                    if not (isinstance(term, Computed) and term.is_table):
                        raise
                    return False, NOTHING  # as for `env[x].type`, if there is no such entry
                return pattern.match(found, bound), found
            case Member(_, rows):
                fitting = rows_matching(premise, self.value(rows, bound), bound)
                known = [bound[name] for name in premise.pattern.variables & bound.keys()]
                if self.is_spoilt and has_unknown(known):
                    bound |= dict.fromkeys(premise.binds, UNKNOWN)
                    return True, NOTHING
                bound |= fitting[0] if fitting else {}
                return bool(fitting), NOTHING
        assert isinstance(premise, Test)
        return bool(self.value(premise.term, bound)) or self._is_moot(premise, bound), NOTHING

    def _is_moot(self, test: Test, bound: Bindings) -> bool:
        """True if a test has failed on something unknown that it fetched or computed."""
        for piece in test.pieces() if self.is_spoilt else ():
            with contextlib.suppress(Exception):  # the test may never have reached it
                if has_unknown(piece.build(bound)):
                    return True
        return False

    def _each(self, loop: Each, attempt: Attempt, bound: Bindings, place: Span | None) -> None:
        is_known = not any(bound[name] is UNKNOWN for name in loop.items.variables)
        if is_known:
            items = self.value(loop.items, bound, keeps=True)
        else:  # the phrases of one column may still have errors of their own
            columns = [self.value(column, bound, keeps=True) for column in loop.columns]
            length = max([len(each) for each in columns if each is not UNKNOWN], default=0)
            items = zip(*[[c] * length if c is UNKNOWN else c for c in columns], strict=False)
        results = []
        for item in () if items is UNKNOWN else items:
            inner, at = dict(bound), _place_of(item) or place
            if not loop.pattern.match(item, inner):
                self._fail(loop, attempt, inner, item, at)
                inner |= dict.fromkeys(loop.pattern.variables, UNKNOWN)
            for premise in loop.inner:
                self.premise(premise, attempt, inner, at)
            results.append(inner.get(ITEM))
        found = tuple(results) if is_known and items is not UNKNOWN else UNKNOWN
        if loop.collected and not loop.collected.match(found, bound):
            self._fail(loop, attempt, bound, found, place)

    # Errors

    def _fail(
        self, premise: Premise, attempt: Attempt, bound: Bindings, found: Any, place: Span | None
    ) -> None:
        before = {name: value for name, value in bound.items() if name not in premise.binds}
        if not (self.is_spoilt and has_unknown(found)):
            self._complain(lambda: words_for(premise, before, found), place)
        bound |= dict.fromkeys(premise.binds, UNKNOWN)
        attempt.failures += 1
        if isinstance(premise, Derive):
            attempt.doubtful |= premise.result.variables

    def _complain(self, words: Callable[[], tuple[str, str]], place: Span | None) -> None:
        self.is_spoilt = True
        self.complaints.append(Complaint(words, place))


def _touches_unknown(values: list[Any]) -> bool:
    return has_unknown([list(v.values()) if isinstance(v, dict) else v for v in values])


def _place_of(item: Any) -> Span | None:
    parts = item if type(item) in SEQUENCES else [item]
    return next((part.span for part in parts if isinstance(part, Node) and part.span), None)
