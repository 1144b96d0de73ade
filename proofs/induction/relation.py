"""Reads a language's relation, and gathers what all obligations about one compiler share."""

from __future__ import annotations

import enum
from collections.abc import Callable
from types import FunctionType
from typing import Any

from machines.core.compiler import Compiler
from machines.core.machine import State
from proofs.comparison.implementations import compiler_of
from proofs.induction.plain.evaluator import Evaluator
from proofs.induction.plain.sources import definition_of, ignores_first_argument
from proofs.induction.rules import Rules, obstacle
from proofs.symbolic.paths import Budget
from proofs.symbolic.summaries import Summaries
from semantics.definition.language import Language
from semantics.rules.arithmetic import quotient
from semantics.syntax.scopes import Scope
from semantics.text.diagnostics import error, listed

SUPPLY = (
    "give it `relation=`, a class with `targets`, `sorts`, `meanings` and `denotation`, "
    "which docs/proving.md describes and languages/epl/relation.py shows"
)
OF_FRAMES = ("memory", "place", "scope", "entry", "frame_size", "header", "static_link")


class Kind(enum.StrEnum):
    """What the code of a sort does, which is the hypothesis for a hole of that sort."""

    INTEGER = "integer"  # pushes its value, and changes no variable
    TRUTH = "truth"  # likewise
    BINDING = "binding"  # pushes one value, and extends its scope and its environment alike
    COMMAND = "command"  # changes variables as the rules do
    BLOCK = "block"  # is called with a new frame, changes variables as the rules do, and returns
    PROGRAM = "program"

    @property
    def pushes(self) -> int:
        return int(self in (Kind.INTEGER, Kind.TRUTH, Kind.BINDING))


def refusal(language: Language, target: str) -> str | None:
    """Say why nothing can be proved by induction about a target, if that is so."""
    if why := obstacle(language.ruleset):
        return f"{language.name} is out of reach of induction, because {why}"
    if language.relation is None:
        return f"{language.name} has no relation between its variables and cells: {SUPPLY}"
    if missing := _missing(language.relation):
        raise error(f"the relation of {language.name} lacks {listed(missing)}", hint=SUPPLY)
    if target not in (covered := language.relation.targets):  # type: ignore[attr-defined]
        return f"the relation of {language.name} is for {listed(list(covered))}, not for {target}"
    state = compiler_of(language, target).machine.state
    if own := [n for n in ("fetch", "turn") if getattr(state, n) is not getattr(State, n)]:
        return f"{state.__name__} has a `{own[0]}` of its own"
    return None


def _missing(relation: Any) -> list[str]:
    sorts = getattr(relation, "sorts", {})
    allowed = [str(kind) for kind in Kind if kind is not Kind.PROGRAM]
    if not isinstance(sorts, dict) or not all(
        isinstance(sort, type) and type(entry) is tuple and len(entry) == 2 and entry[1] in allowed
        for sort, entry in sorts.items()
    ):
        return [f"`sorts` that maps each sort to a judgment and one of {', '.join(allowed)}"]
    kinds = {kind for _, kind in sorts.values()}
    needed = ["targets", "sorts", "meanings", "denotation", *getattr(relation, "loops", ())]
    needed += OF_FRAMES if Kind.BLOCK in kinds or hasattr(relation, "memory") else ()
    needed += ["truth"] if Kind.TRUTH in kinds else []
    if Kind.BINDING in kinds and hasattr(relation, "memory"):
        return ["a choice between bindings on the stack and frames, as it cannot have both"]
    return [f"`{name}`" for name in needed if not hasattr(relation, name)]


class Setting:
    """A language, one of its compilers, and the relation between them."""

    def __init__(self, language: Language, target: str, budget: Budget) -> None:
        assert language.relation
        self.language, self.budget = language, budget
        self.compiler: type[Compiler] = compiler_of(language, target)
        self.machine = self.compiler.machine
        self.relation: Any = language.relation()
        self.rules = Rules(language.ruleset)
        self.memory: str | None = getattr(self.relation, "memory", None)
        self.counter: str | None = getattr(self.relation, "height", None)
        self.scope: Any = getattr(self.relation, "scope", Scope)
        self._summaries = Summaries(budget)
        self._joined: dict[FunctionType, Callable[..., Any]] = {}

    def sort(self, cls: type) -> tuple[str, Kind] | None:
        """Return the judgment and the kind of a class of phrases, if the relation gives them."""
        for base in cls.__mro__:
            if entry := self.relation.sorts.get(base):
                return entry[0], Kind(entry[1])
        return None

    def evaluator(self) -> Evaluator:
        python = Evaluator()
        python.replaced[quotient] = self.joined(quotient)
        return python

    def joined(self, function: Any, unused: int = 0) -> Callable[..., Any]:
        """Return a function on integers with its paths joined, so that division forks only once."""
        if function not in self._joined:
            self._joined[function] = self._summaries.joined(
                lambda *given, **options: Evaluator().enter(function, [*given], options), unused
            )
        return self._joined[function]

    def is_arithmetic(self, behaviour: Any) -> bool:
        """True if an instruction's function does not use the machine."""
        return type(behaviour) is FunctionType and ignores_first_argument(definition_of(behaviour))
