"""A pass between two known languages, ready to run."""

from __future__ import annotations

import contextlib
import functools
import types
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

import attrs

from semantics.logic.theory import recalled_by
from semantics.passes.bridge import Bridge
from semantics.passes.fresh import Supply, Tokens
from semantics.passes.reader import PassReader
from semantics.passes.record import Pass
from semantics.passes.validation import mistakes
from semantics.rules.abbreviation import Display
from semantics.rules.notation import Definition
from semantics.rules.ruleset import RuleSet
from semantics.rules.runner import Goal
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits, deep_recursion
from semantics.runtime.outcomes import Ending, Limit, Outcome, PassFailure, Unfit, interruption
from semantics.syntax.tree import Node, all_nodes, phrased_by, size
from semantics.text.diagnostics import Rejected, describe_exception, reject_if_any
from semantics.text.source import Source

if TYPE_CHECKING:
    from semantics.definition.language import Language

STEP_FLOOR, STEPS_PER_NODE = 200_000, 2000
"""A pass that takes more steps than these together is taken to loop."""
WHOLE_PHRASES = ("phrase", "program")

_applied: ContextVar[set[str] | None] = ContextVar("applied", default=None)


@contextlib.contextmanager
def noting(applied: set[str] | None) -> Iterator[None]:
    """Within this block, passes add the rules that they apply to a set, each as PASS.RULE."""
    before = _applied.set(applied)
    try:
        yield
    finally:
        _applied.reset(before)


class Translation:
    """Calling it takes a program of `source` to one of `into`."""

    def __init__(self, stated: Pass, source: Language) -> None:
        self.stated, self.name = stated, stated.name
        self.source, self.into = source, stated.into or source
        self.bridge = Bridge(source.constructors, self.into.constructors)
        self._supply = Supply({}, None)

    def __str__(self) -> str:
        """The pass in the rule notation, with what its extensions have changed."""
        stated = self.stated
        into = f" to {min(stated.prefixes, default=self.into.name)}" if stated.into else ""
        heading = f"pass {self.name}{into}{' under -O' if stated.optimises else ''}"
        if function := stated.function:
            return f"# {heading}: the Python function {getattr(function, '__name__', '')}\n"
        return f"{heading}\n\n{self.definition}"

    def runs(self, optimize: bool) -> bool:
        return optimize or not self.stated.optimises

    def __call__(self, program: Node) -> Any:
        result = self._derived(self.name, (), program)
        try:
            with deep_recursion():
                return self.bridge.forwards(result)
        except Exception as exception:  # a node's validator has refused what the pass put in it
            raise self._failure(_crash(exception)) from None

    def _derived(self, judgment: str, contexts: Sequence[Any], subject: Any) -> Any:
        nodes = size(subject) if isinstance(subject, Node) else 0
        limits = Limits(steps=STEP_FLOOR + STEPS_PER_NODE * nodes)
        outcome, result = self.attempt(judgment, contexts, subject, limits)
        if outcome.ending is not Ending.NORMAL:
            raise self._failure(outcome)
        return result

    def attempt(
        self, judgment: str, contexts: Sequence[Any], subject: Any, limits: Limits
    ) -> tuple[Outcome, Any]:
        """Derive one of the pass's judgments. Return how that ended, and the result or None."""
        if function := self.stated.function:
            return _called(function, subject)
        ruleset, applied = self.ruleset, _applied.get()
        used = None if applied is None else set[str]()
        self._supply = Supply(self.tokens, [*contexts, subject])
        if self._recalls and judgment == self.name:
            subject = self.source.declared.theory.annotated(subject, self._recalls)
        goal = Goal(judgment, subject, tuple(contexts))
        with phrased_by(self.one_line):
            ended = ruleset.derive(goal, IO(), limits, Display(self.one_line), used)
        if applied is not None and used:
            applied.update([f"{self.name}.{rule}" for rule in used])
        return ended

    def _failure(self, outcome: Outcome) -> PassFailure:
        is_out_of_memory = outcome.ending is Ending.LIMIT and outcome.kind == "memory"
        if outcome.ending is Ending.UNFIT or is_out_of_memory:
            return PassFailure(Unfit(f"pass {self.name}: {outcome.detail}").outcome())
        kind = outcome.kind if outcome.ending is Ending.DEFECT else outcome.summary
        detail = f"{kind}: {outcome.detail}".removesuffix(": ")
        return PassFailure(
            Outcome("", Ending.DEFECT, f"pass {self.name} fails", detail, outcome.span)
        )

    def one_line(self, phrase: Node) -> str:
        """Return a phrase's text in whichever of the two languages has one, or its constructors."""
        for language, tree in ((self.source, phrase), (self.into, self.bridge.forwards(phrase))):
            if {type(each) for each in all_nodes(tree)} <= {*language.constructors.values()}:
                with contextlib.suppress(Exception):  # a field may hold anything
                    return " ".join(language.unwrapped(tree).split())
        return repr(phrase)

    # The rules, read and compiled on first use

    @functools.cached_property
    def _reader(self) -> PassReader:
        reader = PassReader(self.stated, self.source, self.into, self.bridge.homonyms)
        reader.read()
        return reader

    @property
    def definition(self) -> Definition:
        return self._reader.definition

    @functools.cached_property
    def _recalls(self) -> set[str]:
        return recalled_by(self.definition)

    @property
    def covered_rules(self) -> list[str]:
        """The rules that a campaign ought to reach: all but those that refuse a program."""
        rules = self.definition.rules.items()
        return [f"{self.name}.{name}" for name, rule in rules if not rule.conclusion.raises]

    @functools.cached_property
    def tokens(self) -> dict[str, Tokens]:
        return {name: Tokens(self.into.declared.grammar, name) for name in self._reader.terminals}

    @functools.cached_property
    def vocabulary(self) -> dict[str, Any]:
        """The names that the rules may use. The primitives of neither language are among them."""
        prefixed = types.SimpleNamespace(**self.bridge.inside)
        for name, function in _functions(self.into).items():
            setattr(prefixed, name, functools.partial(self._across, function))
        names = {**_functions(self.source), **self.bridge.inside, **self.source.nodes}
        names |= {"Unfit": Unfit, **self.stated.domains}
        return names | dict.fromkeys(self.stated.prefixes, prefixed)

    @property
    def copying(self) -> list[str]:
        """The judgments whose results are phrases, so that they copy a node without a rule."""
        sorts = {*WHOLE_PHRASES, *self.into.declared.grammar.of}
        judgments = self.definition.judgments.items()
        return [name for name, each in judgments if name == self.name or each.result in sorts]

    @functools.cached_property
    def ruleset(self) -> RuleSet:
        hooks = {
            "_results": self.results,
            "_recalled": lambda *goal: self.source.declared.theory.recalled(*goal),
            "_copy": self.bridge.copy,
            "_fresh": lambda terminal: self._supply(terminal),
        }
        ruleset = RuleSet(self.definition, self.vocabulary | hooks, self.copying)
        reject_if_any(mistakes(self, ruleset))
        return ruleset

    def validate(self) -> None:
        if self.stated.into:
            self.into.validate()
        if self.stated.rules:
            _ = self.ruleset

    @contextlib.contextmanager
    def rewritten(self, changes: str) -> Iterator[None]:
        """Within this block, the pass has some changes to its rules."""
        real, rules = vars(self), Source("<mutant>", f"extend pass {self.name}\n{changes}")
        stated = attrs.evolve(self.stated, rules=(*self.stated.rules, rules))
        changed = Translation(stated, self.source)
        changed.tokens = self.tokens
        changed.validate()
        self.__dict__ = vars(changed)
        try:
            yield
        finally:
            self.__dict__ = real

    # Judgments that are not the asker's own

    def results(self, name: str, contexts: Sequence[Any], subject: Any) -> list[Any]:
        """Return the results of a judgment of the source, or of one that is named OWNER.NAME."""
        owner, _, judgment = name.rpartition(".")
        if not owner:
            return self.source.declared.theory.results(name, contexts, subject)
        if self._is_of_next(name):
            results = self.into.declared.theory.results
            return list(self._across(results, judgment, contexts, subject))
        try:
            return [self._derived(judgment, contexts, subject)]
        except PassFailure as failure:
            if failure.outcome.ending is Ending.UNFIT:
                raise Limit("room", unit=failure.outcome.detail) from None
            return []

    def why_not(self, name: str, contexts: Sequence[Any], subject: Any) -> list[str]:
        """Return the reasons why a judgment that is named OWNER.NAME has no result."""
        judgment = name.rpartition(".")[2]
        if not self._is_of_next(name):
            try:
                self._derived(judgment, contexts, subject)
            except PassFailure as failure:
                return failure.outcome.detail.splitlines()
            return []
        return self.into.declared.theory.why_not(
            judgment, *self.bridge.forwards([contexts, subject])
        )

    def _is_of_next(self, name: str) -> bool:
        return name.startswith("in ")

    def _across(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Call a function of the next language on phrases as the pass has them."""
        twins = self.bridge.twins
        given = [twins.get(each, each) if isinstance(each, type) else each for each in arguments]
        return self.bridge.backwards(function(*self.bridge.forwards(given)))


def _functions(language: Language) -> dict[str, Any]:
    """Return what a language's declarations give its rules, such as `free` and its forms."""
    names = language.theory.vocabulary if language.theory else {}
    taken = {*language.nodes, *language.domains}
    return {name: each for name, each in names.items() if name not in taken and name[0] != "_"}


def _called(function: Callable[[Node], Node], program: Node) -> tuple[Outcome, Any]:
    try:
        with deep_recursion():
            return Outcome(""), function(program)
    except Exception as exception:
        return interruption(exception, None) or _crash(exception), None


def _crash(exception: Exception) -> Outcome:
    is_ours = isinstance(exception, Rejected)
    detail = str(exception) if is_ours else describe_exception(exception)
    return Outcome("", Ending.DEFECT, "Python exception", detail)
