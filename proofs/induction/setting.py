"""What all the obligations about one compiler share."""

from __future__ import annotations

from collections.abc import Callable
from types import FunctionType
from typing import Any

from machines.core.compiler import Compiler
from proofs.comparison.implementations import compiler_of
from proofs.induction.plain.evaluator import Evaluator
from proofs.induction.plain.sources import definition_of, ignores_first_argument
from proofs.induction.relation import Kind, relation_of
from proofs.induction.rules import Rules
from proofs.induction.words import Words
from proofs.symbolic.paths import Budget
from proofs.symbolic.summaries import Summaries
from semantics.definition.language import Language
from semantics.rules.arithmetic import quotient
from semantics.syntax.scopes import Scope


class Setting:
    """A language, one of its compilers, and the relation between them."""

    def __init__(self, language: Language, target: str, budget: Budget) -> None:
        self.language, self.budget = language, budget
        self.compiler: type[Compiler] = compiler_of(language, target)
        self.machine = self.compiler.machine
        self.relation = relation_of(language)
        self.rules = Rules(language.ruleset)
        self.words = Words(language, getattr(self.relation, "words", {}))
        self.memory: str | None = getattr(self.relation, "memory", None)
        self.counter: str | None = getattr(self.relation, "height", None) or None
        self.scope: Any = getattr(self.relation, "scope", Scope)
        self._summaries = Summaries(budget)
        self._joined: dict[tuple[FunctionType, int], Callable[..., Any]] = {}

    def sorts(self, cls: type) -> list[tuple[str, Kind]]:
        """Return the judgment and the kind of each sort that a class is of, the nearest first."""
        entries = [self.relation.sorts[base] for base in cls.__mro__ if base in self.relation.sorts]
        return list(dict.fromkeys((judgment, Kind(kind)) for judgment, kind in entries))

    def evaluator(self) -> Evaluator:
        python = Evaluator()
        python.replaced[quotient] = self.joined(quotient)
        return python

    def joined(self, function: Any, unused: int = 0) -> Callable[..., Any]:
        """Return a function on integers with its paths joined, so that division forks only once."""
        if (function, unused) not in self._joined:
            self._joined[function, unused] = self._summaries.joined(
                lambda *given: Evaluator().enter(function, [*given], {}), unused
            )
        return self._joined[function, unused]

    def is_arithmetic(self, behaviour: Any) -> bool:
        """True if an instruction's function does not use the machine."""
        return type(behaviour) is FunctionType and ignores_first_argument(definition_of(behaviour))
