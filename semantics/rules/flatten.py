"""Checks one rule and turns it into steps: match the conclusion, run the premises, conclude."""

from __future__ import annotations

import ast
import re
from collections.abc import Hashable

import attrs

from semantics.rules import terms
from semantics.rules.fragments import parse_fragment
from semantics.rules.notation import (
    Claim,
    Do,
    Finally,
    For,
    Fresh,
    Mood,
    Otherwise,
    Premise,
    Rule,
    Where,
)
from semantics.rules.patterns import Matcher, Path, conjunction
from semantics.rules.reader import in_rule
from semantics.rules.steps import (
    SUBJECT,
    Cleanup,
    Compute,
    Conclude,
    Derive,
    Effect,
    Fallback,
    Flat,
    Guard,
    Loop,
    Placed,
    Require,
    Step,
    ended,
)
from semantics.rules.terms import Names
from semantics.syntax.tree import Node
from semantics.text.diagnostics import Rejected, error
from semantics.text.source import Span


def flatten(rule: Rule, names: Names) -> Flat:
    try:
        return Flattener(rule, names).flat()
    except Rejected as rejected:
        raise in_rule(rule.name, rejected) from None


class Flattener:
    """Translates one rule into steps, in the order that they run."""

    def __init__(self, rule: Rule, names: Names) -> None:
        self.rule, self.names = rule, names
        self.steps: list[Placed] = []
        self.origin: Premise = rule.conclusion
        self.pending: dict[str, str] = {}  # bindings to make just before the next step
        self.slots = 0
        self.results: dict[str, Claim] = {}  # the premise that each derived slot comes from
        self.makes_closures = False
        self.subject: Matcher

    def flat(self) -> Flat:
        self.match_conclusion()
        for premise in self.rule.premises:
            self.premise(premise)
        self.conclude()
        classes = frozenset(self.subject.classes)
        types, variables = self.subject_types(), dict(self.names.variables)
        return Flat(self.rule, tuple(self.steps), classes, types, self.makes_closures, variables)

    def add(self, step: Step) -> None:
        self.steps.append(Placed(step, self.origin, tuple(self.pending.items())))
        self.pending = {}

    def slot(self) -> str:
        """Return the name of a fresh temporary."""
        self.slots += 1
        return f"_{self.slots}"

    # Terms and patterns

    def tree(self, span: Span, kind: str = "term") -> ast.expr:
        tree: ast.expr = terms.renamed(parse_fragment(span, kind), self.names)
        self.makes_closures |= terms.makes_closure(tree)
        return tree

    def term(self, span: Span) -> str:
        code = terms.code_of(self.tree(span))
        return SUBJECT if code == self.subject_rebuilt() else code

    def subject_rebuilt(self) -> str | None:
        """Return the code that would rebuild the subject from its fields, or None if there is none.

        `term` replaces that code by the subject itself, which keeps the node's span.
        """
        pattern = self.subject.fragment.tree
        while isinstance(pattern, ast.MatchAs) and pattern.pattern:
            pattern = pattern.pattern
        if not isinstance(pattern, ast.MatchClass) or not self.subject_is_phrase():
            return None
        fields = self.subject.constant(pattern.cls).__match_args__
        return f"{ast.unparse(pattern.cls)}({', '.join(f'{SUBJECT}__{name}' for name in fields)})"

    def subject_types(self) -> frozenset[Hashable] | None:
        return self.subject.guards[0].facts.get(("type", SUBJECT)) if self.subject.guards else None

    def subject_is_phrase(self) -> bool:
        types = self.subject_types() or [object]
        return all(isinstance(t, type) and issubclass(t, Node) for t in types)

    def statement(self, span: Span) -> str:
        statement = self.tree(span, "statement")
        if not isinstance(statement, terms.EFFECTS):
            raise error("an effect is a call, an assignment or a 'del'", span)
        return ast.unparse(statement)

    def matcher(self, span: Span, local: str) -> Matcher:
        fragment = parse_fragment(span, "pattern")
        matcher = Matcher(fragment, self.names, local)
        matcher.match(fragment.tree, Path(local, local))
        self.names.variables |= {name: path.local for name, path in matcher.bound.items()}
        return matcher

    def bind(self, matcher: Matcher) -> None:
        """Copy the matched values into locals before the next step, so no effect changes them."""
        self.pending |= {p.local: p.code for p in matcher.bound.values() if p.local != p.code}

    def match(self, span: Span, local: str) -> None:
        matcher = self.matcher(span, local)
        for guard in matcher.guards:
            self.add(guard)
        self.bind(matcher)

    # The rule, in the order that it runs

    def match_conclusion(self) -> None:
        conclusion = self.rule.conclusion
        contexts = [self.matcher(span, f"_c{i}") for i, span in enumerate(conclusion.contexts)]
        self.subject = self.matcher(conclusion.subject, SUBJECT)
        for matcher in (self.subject, *contexts):
            for guard in matcher.guards:
                self.add(guard)
        for matcher in (self.subject, *contexts):
            self.bind(matcher)

    def premise(self, premise: Premise) -> None:
        self.origin = premise
        match premise:
            case Claim():
                self.derive(premise)
            case Where():
                self.where(premise)
            case Do(_, statement):
                self.add(Effect(self.statement(statement)))
            case Finally(_, statement):
                self.add(Cleanup(self.statement(statement)))
            case For():
                self.loop(premise)
            case Otherwise():
                self.add(Fallback())
            case Fresh(_, names, terminals):
                for name, terminal in zip(names, terminals, strict=True):
                    self.add(Compute(slot := self.slot(), f"_fresh({terminal!r})"))
                    self.match(name, slot)

    def derive(self, claim: Claim) -> str:
        contexts = () if claim.recalls else tuple(map(self.term, claim.contexts))
        subject, slot = self.term(claim.subject), self.slot()
        if claim.judgment.mood is not Mood.DYNAMIC:
            return self.consult(claim, contexts, subject, slot)
        smaller = bool(re.fullmatch(rf"{SUBJECT}__\w+", subject)) and self.subject_is_phrase()
        self.add(Derive(slot, claim.judgment.name, contexts, subject, smaller))
        self.add(ended(slot, claim.raises))
        self.results[slot] = claim
        if claim.collects or (claim.judgment.gives_done and claim.result.text == "done"):
            return slot
        before = len(self.steps)
        self.match(claim.result, slot)
        if claim.judgment.gives_done and not claim.raises and len(self.steps) > before:
            raise error(f"judgment {claim.judgment.name} only gives 'done'", claim.result)
        return slot

    def consult(self, claim: Claim, contexts: tuple[str, ...], subject: str, slot: str) -> str:
        """Ask for the results of a static judgment or a relation, and match the first or all."""
        if claim.raises:
            raise error(f"judgment {claim.judgment.name} never ends abruptly", claim.result)
        results = f"_results({claim.judgment.name!r}, [{', '.join(contexts)}], {subject})"
        recalled = f"_recalled({claim.judgment.name!r}, {subject})"
        self.add(Compute(slot, recalled if claim.recalls else results))
        if self.wants_all(claim):
            self.match(claim.result, slot)
            return slot
        self.add(Guard(slot, {("truth", slot): frozenset([True])}))
        self.add(Compute(first := self.slot(), f"{slot}[0]"))
        if not claim.collects:
            self.match(claim.result, first)
        return first

    def wants_all(self, claim: Claim) -> bool:
        """True for `e --> *bs` outside a `for`, where the star collects one result an item."""
        return claim.collects and any(claim is premise for premise in self.rule.premises)

    def where(self, where: Where) -> None:
        # The failure is read first: it cannot see the variables of a pattern that did not match.
        failure = self.term(where.failure) if where.failure else None
        matcher = None
        if where.pattern:
            code, slot = self.term(where.term), self.slot()
            self.add(Compute(slot, code))
            matcher = self.matcher(where.pattern, slot)
        guards = matcher.guards if matcher else terms.tests(self.tree(where.term))
        steps: list[Step] = [Require(conjunction(guards), failure)] if failure else [*guards]
        for step in steps:
            self.add(step)
        if matcher:
            self.bind(matcher)

    def loop(self, loop: For) -> None:
        items, item = self.term(loop.items), self.slot()
        outer = self.steps, self.pending, dict(self.names.variables)
        self.steps, self.pending = [], {}
        self.match(loop.pattern, item)
        self.premise(loop.premise)
        inner = loop.premise
        last = f"_{self.slots}"
        body = tuple(placed for placed in self.steps if placed.step != ended(last, False))
        self.steps, self.pending, self.names.variables = outer
        self.origin = loop
        if isinstance(inner, Claim) and inner.collects:
            collected = self.slot()
            self.add(Loop(item, items, body, (collected, last)))
            self.match(inner.result, collected)
        elif loop.together and any(isinstance(placed.step, Guard) for placed in body):
            raise error("the patterns under 'together for' must match anything", loop.span)
        else:
            self.add(Loop(item, items, body, None, loop.together))

    def conclude(self) -> None:
        conclusion = self.origin = self.rule.conclusion
        code = self.term(conclusion.result)
        if conclusion.judgment.gives_done and not conclusion.raises and not self.is_done(code):
            message = f"judgment {conclusion.judgment.name} only gives 'done'"
            raise error(message, conclusion.result, "an abrupt outcome is written 'raises ...'")
        if not conclusion.raises:
            self.mark_tail_call(code)
        self.add(Conclude(self.rule.name, code, conclusion.raises))

    def is_done(self, code: str) -> bool:
        claim = self.results.get(code)
        return code == "_done" or bool(claim and claim.judgment.gives_done and not claim.raises)

    def mark_tail_call(self, result: str) -> None:
        match [placed.step for placed in self.steps[-2:]]:
            case [Derive(slot), Guard() as guard] if guard == ended(slot, False):
                if result == slot or (self.is_done(result) and self.is_done(slot)):
                    self.steps[-2] = attrs.evolve(self.steps[-2], tail=True)
