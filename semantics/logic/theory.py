"""All that a definition states beside the rules that run, checked and ready for use."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any, Protocol, TypeVar

from semantics.logic import equality, relations, sharing
from semantics.logic.annotations import Annotations, unshared
from semantics.logic.binders import Binding
from semantics.logic.checking import Checking, Index, Judgments, StaticGoal
from semantics.logic.forms import Context, Form, Patterns
from semantics.logic.inferences import Derive, Inference, inference, template
from semantics.logic.properties import conjecture
from semantics.logic.recovery import errors_of
from semantics.logic.relations import Relations, Step
from semantics.logic.shapes import head
from semantics.logic.solving import Splits
from semantics.logic.sorts import Constructors, Sorts
from semantics.rules.notation import DONE, Claim, Definition, For, Judgment, Mood, Rule
from semantics.rules.reader import in_rule
from semantics.rules.ruleset import ALWAYS_KNOWN
from semantics.runtime.limits import deep_recursion, spend
from semantics.syntax.tree import Node, is_constructor, sort_of
from semantics.text.diagnostics import (
    Diagnostic,
    Rejected,
    did_you_mean,
    error,
    reject_if_any,
    warn,
)

CHECK = "check"
"""The static judgment that a whole program must pass."""
T = TypeVar("T")


class Guest(Protocol):
    """A pass, whose properties take the place of those of the language that it starts from."""

    @property
    def definition(self) -> Definition: ...

    @property
    def vocabulary(self) -> dict[str, Any]: ...

    def results(self, name: str, contexts: Sequence[Any], subject: Any) -> list[Any]: ...

    def why_not(self, name: str, contexts: Sequence[Any], subject: Any) -> list[str]: ...


class Theory:
    """The static rules, relations, forms, contexts, binders and properties of a language."""

    def __init__(
        self,
        definition: Definition,
        vocabulary: Mapping[str, Any],
        binding: Binding,
        constructors: Constructors = lambda _: [],
        guest: Guest | None = None,
    ) -> None:
        self.guest = guest
        self.definition, self._mistakes = definition, list[Diagnostic]()
        self.binding, self.sorts = binding, Sorts(definition, binding, constructors)
        patterns: dict[str, Patterns] = {n: Form(each) for n, each in definition.forms.items()}
        patterns |= {name: Context(each) for name, each in definition.contexts.items()}
        hooks = {"_results": self.results, "_recalled": self.recalled}
        self.vocabulary = {**self._functions(), **vocabulary, **patterns, **hooks}
        """The names that every kind of rule may use."""
        self.namespace = namespace = {**ALWAYS_KNOWN, **self.vocabulary, "_done": DONE}
        searches = (relations.reachable, relations.normal_forms)
        listers = [
            n for n, f in namespace.items() if type(f) is Step or any(f is s for s in searches)
        ]
        namespace |= sharing.HELPERS | equality.helpers(binding.canonical, listers)
        namespace |= {n: f for n, f in self.sorts.functions().items() if n not in vocabulary}
        self._read_patterns(patterns, vocabulary)
        # Relations keep to the names, so only static rules and properties get these helpers.
        own = equality.renaming_helpers(self.sorts.equal) if self.sorts.renamed else {}
        static = namespace | own if own else namespace

        self.statics = self._inferences(definition.rules_of(Mood.STATIC).values(), static)
        self.templates = self._inferences(definition.templates.values(), static, "generate rule")
        self.sorts.adapt([*self.statics, *self.templates])
        self.index = Index(self.statics)
        self.judgments = Judgments(self.index, sorts=self.sorts)
        self.recording = Judgments(self.index, True, self.sorts)
        splitting = {n: _all_splits(p) for n, p in patterns.items() if isinstance(p, Context)}
        rules = self._inferences(definition.rules_of(Mood.RELATION).values(), namespace | splitting)
        self.relations = Relations(Index(rules), self.results, self.binding.canonical)
        self.conjectures = {}
        if guest:
            definition.properties.clear()
            definition.properties.update(guest.definition.properties)
            static = static | guest.vocabulary
        for name, stated in definition.properties.items():
            try:
                self.conjectures[name] = conjecture(stated, static, list(definition.states))
                self.sorts.adapt_shapes(self.conjectures[name].shapes)
            except Rejected as rejected:
                self._mistakes += in_rule(name, rejected, "property").diagnostics
        reject_if_any(self._mistakes)
        self._warn_of_missing_binders()
        self.consulted: set[str] = set()
        """The static rules that `results` has applied."""
        self._latest: tuple[Node, Checking] | None = None
        self.recalls = recalled_by(definition)
        """The judgments whose results the rules that run take from the check."""
        self._annotations: Annotations | None = None

    def _warn_of_missing_binders(self) -> None:
        """Warn of each node whose static rule binds a name, but which has no `binder`."""
        scoping = self.binding.scoping
        for mistake in scoping.mistakes:
            if mistake not in scoping.refusals.values():  # those are errors where they matter
                warn(mistake.message, mistake.span, mistake.hint)
        if scoping.uses and not scoping.reaches:
            message = "no `binder` is declared, so every variable is free"
            warn(message, self.definition.variables[-1][0])
            return
        for rule in self.statics:
            contexts = [c for p in rule.premises if isinstance(p, Derive) for c in p.contexts]
            computed = [context for context in contexts if not context.is_invertible]
            binds = any(context.variables & rule.subject.variables for context in computed)
            for cls in head(rule.subject) or () if binds else ():
                is_alike = sort_of(cls) in map(sort_of, scoping.variables)
                if is_alike and cls not in scoping.reaches:
                    binder = f"rule {rule.rule.name} binds a name"
                    message = f"{binder}, but {cls.__name__} has no `binder`"
                    warn(message, rule.rule.conclusion.subject)

    def _functions(self) -> dict[str, Any]:
        functions: dict[str, Any] = {"did_you_mean": _suggestion}
        if self.definition.variables:
            names = ("subst", "free", "fresh", "alpha_equal")
            functions |= {name: getattr(self.binding, name) for name in names}
        for name, judgment in self.definition.judgments.items():
            if judgment.mood is Mood.RELATION:
                functions[name.replace("-", "_")] = Step(lambda: self.relations, judgment)
                searches = (relations.reachable, relations.normal_forms, relations.joinable)
                functions |= {search.__name__: search for search in searches}
        return functions

    def _read_patterns(self, patterns: dict[str, Patterns], vocabulary: Mapping[str, Any]) -> None:
        for name, each in patterns.items():
            try:
                is_sort = name in vocabulary and _is_sort(vocabulary[name])  # such as E, of `e`
                if (name in vocabulary and not is_sort) or name in self.definition.states:
                    raise error(f"the name '{name}' is taken", each.equation.name)
                each.read(self.namespace)
            except Rejected as rejected:
                kind = type(each).__name__.lower()
                self._mistakes += in_rule(name, rejected, kind).diagnostics
        reject_if_any(self._mistakes)
        for context in patterns.values():
            if isinstance(context, Context):
                forms = dict.fromkeys([*context.meanings.values(), patterns.get("value")])
                context.finished = [form for form in forms if isinstance(form, Form)]

    def _inferences(
        self, rules: Iterable[Rule], namespace: dict[str, Any], kind: str = "rule"
    ) -> list[Inference]:
        made = []
        for rule in rules:
            try:
                if kind != "rule" and rule.conclusion.judgment.mood is not Mood.STATIC:
                    raise error("its conclusion must be a static judgment", rule.conclusion.span)
                made.append((inference if kind == "rule" else template)(rule, namespace))
            except Rejected as rejected:
                self._mistakes += in_rule(rule.name, rejected, kind).diagnostics
        return made

    @property
    def has_check(self) -> bool:
        judgment = self.definition.judgments.get(CHECK)
        return bool(judgment and judgment.mood is Mood.STATIC)

    def rules_behind(self, *starts: str) -> list[str]:
        """Return the names of the rules that some judgments reach, but for those of weight 0."""
        rules, weights = self.definition.rules, self.definition.weights
        judgments, found = list(starts), set[str]()
        for judgment in judgments:
            for name, rule in rules.items():
                mood = rule.conclusion.judgment.mood
                if rule.conclusion.judgment.name == judgment and weights.get(name, [1])[0]:
                    found.add(name)
                    asked = [each for each in asked_by(rule.premises) if each.mood is mood]
                    judgments += {each.name for each in asked} - set(judgments)
        return [name for name in rules if name in found]

    def checked(self, program: Node, records: bool = False) -> Checking:
        """Check a program. The latest check is kept, as a campaign asks for it several times."""
        latest = self._latest and self._latest[0] is program and self._latest[1]
        if latest and (latest.judgments.records or not records):
            return latest
        records |= bool(self.recalls)
        goal = StaticGoal(self.definition.judgments[CHECK], (), program)
        checking = Checking(self.recording if records else self.judgments, goal)
        self._latest = program, checking
        return checking

    def annotated(self, program: object, judgments: Collection[str]) -> Any:
        """Make `recalled` answer for a program's phrases, and return the tree that has them."""
        self._annotations = None
        if isinstance(program, Node) and self.has_check:
            with deep_recursion():
                program = unshared(program)
                self._annotations = Annotations(self.checked(program, True).proof, judgments)
        return program

    def recalled(self, name: str, subject: Any) -> Sequence[Any]:
        if not self._annotations:
            raise ValueError("a premise with `_` for its contexts needs a whole, checked program")
        return self._annotations(name, subject)

    def results(self, name: str, contexts: Sequence[Any], subject: Any) -> list[Any]:
        """Return all the results of a relation, or the result of a static judgment if it holds."""
        if self.guest and name not in self.definition.judgments:
            return self.guest.results(name, contexts, subject)
        judgment = self.definition.judgments[name]
        if judgment.mood is Mood.RELATION:
            return self.relations.results(judgment, contexts, subject)
        checking = Checking(self.judgments, StaticGoal(judgment, contexts, subject), MOST_CONSULTED)
        spend(checking.steps)
        self.consulted |= checking.used
        return [checking.result] if checking.holds else []

    def why_not(self, name: str, contexts: Sequence[Any], subject: Any) -> list[str]:
        """Return the first few reasons why a static judgment does not hold."""
        if self.guest and name not in self.definition.judgments:
            return self.guest.why_not(name, contexts, subject)
        if (judgment := self.definition.judgments[name]).mood is Mood.RELATION:
            return []
        checking = Checking(self.judgments, StaticGoal(judgment, contexts, subject))
        return [each.message for each in errors_of(checking)[:MOST_REASONS]]


MOST_REASONS = 3
MOST_CONSULTED = 200_000
"""The steps that a static premise may take in a run. A value with shared parts can be huge."""


def asked_by(premises: Iterable[object]) -> list[Judgment]:
    return [each.judgment for each in _claims(premises)]


def recalled_by(definition: Definition) -> set[str]:
    claims = _claims([each for rule in definition.rules.values() for each in rule.premises])
    return {each.judgment.name for each in claims if each.recalls}


def _claims(premises: Iterable[object]) -> list[Claim]:
    inner = [each.premise if isinstance(each, For) else each for each in premises]
    return [each for each in inner if isinstance(each, Claim)]


def _is_sort(thing: object) -> bool:
    return isinstance(thing, type) and issubclass(thing, Node) and not is_constructor(thing)


def _all_splits(context: Context) -> Callable[[Any], Splits]:
    return lambda phrase: Splits(context.splits(phrase))


def _suggestion(name: object, known: Iterable[object]) -> str:
    """Return a hint that names the closest of some names, or ""."""
    return did_you_mean(str(name), [each for each in known if isinstance(each, str)])
