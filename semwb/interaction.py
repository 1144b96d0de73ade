"""The REPL's side of a language whose programs are expressions. Each entry is a whole program."""

from __future__ import annotations

import re
from collections.abc import Iterator

import attrs

from semantics.definition.language import START, Language
from semantics.rules.notation import Claim, For, Rule
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.runtime.outcomes import Ending, Outcome
from semantics.syntax.tree import Node
from semantics.text.diagnostics import Rejected
from semantics.text.source import Source

NEAR_THE_ROOT = 100
"""How many judgments are recorded, to find the value among the premises of `run`."""


def evaluations(language: Language) -> list[tuple[Rule, Claim]]:
    """Return the rules for `run` that evaluate an expression, each with the judgment that does so.

    There are none unless programs are expressions. That is so if `run` itself gives a value, or if
    the last judgment that one of its rules derives about a part of the program gives a value.
    """
    rules = [r for r in language.ruleset.rules.values() if r.conclusion.judgment.name == START]
    claims = [(rule, _main_claim(rule)) for rule in rules]
    return [(rule, claim) for rule, claim in claims if claim and not claim.judgment.gives_done]


def _main_claim(rule: Rule) -> Claim | None:
    if not rule.conclusion.judgment.gives_done:
        return rule.conclusion
    parts = re.findall(r"\w+'*", rule.conclusion.subject.text)
    for premise in reversed(rule.premises):
        if isinstance(premise, For) and isinstance(premise.premise, Claim):
            return None  # the program ends with a sequence of phrases
        if isinstance(premise, Claim) and premise.subject.text in parts:
            return premise
    return None


@attrs.frozen
class Expressions:
    """Reads and runs entries. It has the methods of skeme's `Interaction`."""

    language: Language
    io: IO
    limits: Limits

    def entry(self, lines: Iterator[str], parser: object = None) -> str:
        """Return lines up to one that completes a program or has a syntax error."""
        text = ""
        for line in lines:
            text += line
            if not self._is_unfinished(text):
                break
            if not self.language.parser.tokens(text):  # only blanks and comments so far
                return "\n"
        return text

    def _is_unfinished(self, text: str) -> bool:
        try:
            self.language.parse(text)
        except Rejected as rejected:
            span = rejected.diagnostics[0].span
            # No token is at fault, but the end of the text or a comment that is still open.
            return span is not None and span.text in ("", *self.language.builder.enclosures)
        return False

    def data(self, text: str) -> tuple[Node, ...]:
        """Return the entry's program, if it is not blank. Raises Rejected if it is wrong."""
        if text.isspace():
            return ()
        return (self.language.check(self.language.parse(Source("input", text))),)

    def evaluate(self, tree: Node) -> tuple[Outcome, str]:
        """Run a program. Return how it ends, and its value if the rules do not print that."""
        # A value that nothing follows in its rule is never printed, so it is read off a derivation.
        unprinted = {
            rule.name
            for rule, claim in evaluations(self.language)
            if claim is rule.conclusion or claim is rule.premises[-1]
        }
        if not unprinted:
            return self.language.run(tree, self.io, self.limits), ""
        outcome, root = self.language.derive(tree, self.io, self.limits, NEAR_THE_ROOT)
        if outcome.ending is not Ending.NORMAL or root is None or root.rule not in unprinted:
            return outcome, ""
        if not root.judgment.gives_done:
            return outcome, root.result
        return outcome, "" if root.omitted else root.premises[-1].result
