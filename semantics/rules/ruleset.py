"""A checked set of rules, ready to run."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from semantics.rules import terms
from semantics.rules.abbreviation import Display
from semantics.rules.codegen import Mode, Writer
from semantics.rules.derivation import Recorder
from semantics.rules.dispatch import bouncing_judgments, functions_of
from semantics.rules.flatten import flatten
from semantics.rules.fragments import parse_fragment
from semantics.rules.notation import Definition, Mood
from semantics.rules.reader import read_all
from semantics.rules.runner import Interpreter, Task, mode_for
from semantics.rules.steps import Flat
from semantics.rules.trace import Trace
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.runtime.outcomes import Abrupt, Exit, Fault, Outcome, Undefined
from semantics.text.diagnostics import Diagnostic, Rejected, reject_if_any
from semantics.text.source import Source

ALWAYS_KNOWN = {"Abrupt": Abrupt, "Exit": Exit, "Fault": Fault, "Undefined": Undefined}


class RuleSet:
    """The compiled rules of a sequence of files, each of which extends those before it.

    `vocabulary` holds the Python names that the rules may use. Static rules and relations are in
    `definition`, but not among the `rules` that run. The rules of a pass come with `copying`: the
    judgments that copy a subject to which no rule applies.
    """

    def __init__(
        self,
        sources: Sequence[Source] | Definition,
        vocabulary: Mapping[str, Any],
        copying: Collection[str] | None = None,
    ) -> None:
        self.vocabulary, self._copying = {**ALWAYS_KNOWN, **vocabulary}, copying
        definition = sources if isinstance(sources, Definition) else read_all(sources)
        self.definition = definition
        self.judgments = {n: j for n, j in definition.judgments.items() if j.mood is Mood.DYNAMIC}
        self.rules, self.states = definition.rules_of(Mood.DYNAMIC), definition.states

        mistakes: list[Diagnostic] = []
        self.flats = self._flattened(mistakes)
        groups = [functions_of(each, self.flats, mistakes) for each in self.judgments.values()]
        self._functions = [function for group in groups for function in group]
        reject_if_any(mistakes)
        self._interpreters: dict[Mode, Interpreter] = {}
        self.interpreter(Mode.PLAIN)

    def _flattened(self, mistakes: list[Diagnostic]) -> list[Flat]:
        flats = []
        for rule in self.rules.values():
            names = terms.Names(self.vocabulary, list(self.states), self._copying is not None)
            try:
                flats.append(flatten(rule, names))
            except Rejected as rejected:
                mistakes += rejected.diagnostics
        return flats

    def _first_values(self) -> dict[str, str]:
        """Return the code for the initial value of each state."""
        codes: dict[str, str] = {}
        for name, state in self.states.items():
            names = terms.Names(self.vocabulary, list(codes))
            codes[name] = terms.code_of(terms.renamed(parse_fragment(state.term, "term"), names))
        return codes

    def interpreter(self, mode: Mode) -> Interpreter:
        if mode not in self._interpreters:
            judgments, bouncing = list(self.judgments.values()), bouncing_judgments(self.flats)
            writer = Writer(judgments, bouncing, mode, self._copying or ())
            states = self._first_values()
            self._interpreters[mode] = Interpreter(writer, self._functions, states, self.vocabulary)
        return self._interpreters[mode]

    def derive(
        self,
        goal: Task,
        io: IO,
        limits: Limits,
        display: Display,
        observer: set[str] | Recorder | Trace | None = None,
    ) -> tuple[Outcome, Any]:
        """Derive a goal. A set given as observer collects the names of the rules used."""
        return self.interpreter(mode_for(observer)).run(goal, io, limits, display, observer)

    def has_rule_for(self, constructor: type) -> bool:
        """True if some rule's subject pattern names the constructor or one of its base classes."""
        return any(issubclass(constructor, tuple(flat.constructors)) for flat in self.flats)

    def fault_rules(self) -> set[str]:
        """Return the names of the rules that conclude a fault or undefined behaviour."""
        raised = {n: r.conclusion.result.text for n, r in self.rules.items() if r.conclusion.raises}
        return {name for name, text in raised.items() if text.startswith(("Fault", "Undefined"))}

    def __str__(self) -> str:
        return str(self.definition)
