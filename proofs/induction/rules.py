"""Compiles the rules for a proof, with a variant of the usual code generator.

Every premise goes through one function, so that holes can be detected. A tail call is returned to
the caller as a `Goal`, so that the heads of loops can be detected.
"""

from __future__ import annotations

import ast
from typing import Any

import attrs

from proofs.induction.plain.values import Native
from semantics.rules.codegen import Mode, Writer
from semantics.rules.decision_tree import Branch
from semantics.rules.dispatch import Function
from semantics.rules.ruleset import RuleSet
from semantics.rules.runner import SUPPORT
from semantics.rules.steps import SUBJECT, Cleanup, Conclude, Derive, Guard, Loop, ended


class NoRule(Exception):
    """No rule applies."""


@attrs.frozen(eq=False)
class Goal:
    judgment: str
    contexts: tuple[Any, ...]
    subject: Any


@attrs.frozen
class Siblings:
    """The rules of one judgment for one type of subject, as a function."""

    definition: ast.FunctionDef
    names: list[str]
    may_loop: bool
    """Whether one of them ends with a premise about something other than a sub-phrase."""


class ProofWriter(Writer):
    def line(self, text: str) -> None:
        if not text.startswith(("_fuel -= 1", "if _fuel < 0")):  # a proof leaves out the limits
            super().line(text)

    def function(self, number: int, function: Function) -> None:
        self.current = function
        contexts = [f"_c{i}" for i in range(len(function.judgment.contexts))]
        with self.block(f"def _f{number}({', '.join([*contexts, SUBJECT])}):"):
            if self.choice(function.choice):
                self.line("raise _NoRule()")

    def trying(self, branch: Branch) -> None:
        self.line(f"_trying({tuple(rule.rule.name for rule in branch.rules)!r})")

    def used(self, rule: str) -> None:
        self.line(f"_used({rule!r})")

    def conclude(self, conclusion: Conclude) -> None:
        self.used(conclusion.rule)
        super().conclude(conclusion)

    def invocation(self, call: Derive) -> str:
        contexts = "".join(f"{context}, " for context in call.contexts)
        return f"_Goal({call.judgment!r}, ({contexts}), {call.subject})"

    def call(self, call: Derive) -> None:
        self.line(f"{call.slot} = _derive({self.invocation(call)})")

    def tail_call(self, call: Derive) -> None:
        self.line(f"return {self.invocation(call)}")


class Rules:
    """The syntax tree of a function for each judgment and type of subject."""

    def __init__(self, ruleset: RuleSet) -> None:
        functions = ruleset.interpreter(Mode.PLAIN).functions
        writer = ProofWriter(list(ruleset.judgments.values()), set(), Mode.PLAIN)
        for number, function in enumerate(functions):
            writer.function(number, function)
        trees: list[Any] = ast.parse("\n".join(writer.lines)).body
        self._table = {
            (function.judgment.name, cls): _siblings(function, tree)
            for function, tree in zip(functions, trees, strict=True)
            for cls in function.types or [None]
        }
        self.names = {
            **ruleset.vocabulary,
            **SUPPORT,
            "_Goal": Native(Goal),
            "_NoRule": Native(NoRule),
        }

    def lookup(self, judgment: str, cls: type) -> Siblings:
        return self._table.get((judgment, cls)) or self._table[judgment, None]


def _siblings(function: Function, tree: ast.FunctionDef) -> Siblings:
    flats = function.choice.rules
    tails = [placed.step for flat in flats for placed in flat.steps if placed.tail]
    may_loop = any(isinstance(step, Derive) and not step.smaller for step in tails)
    return Siblings(tree, [flat.rule.name for flat in flats], may_loop)


def obstacle(ruleset: RuleSet) -> str | None:
    """Return the reason why induction cannot handle these rules, or None if it can.

    Proofs have no case for a fault in a hole, so every rule must pass a fault on unchanged.
    """
    if ruleset.states:
        return f"the rules have a `state` ({', '.join(ruleset.states)})"
    definition = ruleset.definition
    if definition.forms or definition.contexts or definition.variables:
        return "the rules have forms, contexts or binders, which look inside phrases"
    if any(c in ruleset.interpreter(Mode.PLAIN).python for c in ("_results(", "_recalled(")):
        return "a rule that runs has a static premise, or one of a relation"
    for flat in ruleset.flats:
        steps = [placed.step for placed in flat.steps]
        steps += [inner.step for step in steps if isinstance(step, Loop) for inner in step.body]
        for step in steps:
            if isinstance(step, Cleanup):
                return f"rule {flat.rule.name} has `finally`"
            if isinstance(step, Guard) and step == ended(step.about, abruptly=True):
                return f"rule {flat.rule.name} takes an abrupt outcome, with `raises`"
            if isinstance(step, Loop) and step.together:
                return f"rule {flat.rule.name} starts processes"
    return None
