"""The reduction graph of a term under a relation, up to renaming."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import attrs

from proofs.comparison.program import Program
from proofs.properties.reduction import SmallStep, start_of, unshared
from semantics.definition.language import Language
from semantics.rules.notation import Judgment, Mood
from semantics.rules.runner import Run
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.runtime.outcomes import Limit, Outcome
from semantics.text.diagnostics import error

if TYPE_CHECKING:
    import networkx


@attrs.define
class ReductionGraph:
    """The terms are numbered from 0, nearest first. Each node has a `term`, each edge a `step`."""

    language: Language = attrs.field(repr=False)
    judgment: Judgment
    graph: networkx.MultiDiGraph[int]
    unfinished: set[int] = attrs.Factory(set)
    """The terms of which some successor is left out, because of the limits on terms and size."""
    outcome: Outcome = attrs.Factory(lambda: Outcome(""))

    @property
    def normal_forms(self) -> list[int]:
        ends = [number for number, degree in self.graph.out_degree() if degree == 0]
        return [number for number in ends if number not in self.unfinished]

    @property
    def cycles(self) -> list[list[int]]:
        """One cycle in each group of terms that all lead to each other."""
        import networkx

        groups = sorted(networkx.strongly_connected_components(self.graph), key=min)
        parts = [(self.graph.subgraph(group), min(group)) for group in groups]
        found = [networkx.find_cycle(part, first) for part, first in parts if part.size()]
        return [[edge[0] for edge in cycle] for cycle in found]


def reduction_graph(program: Program, name: str | None, terms: int, largest: int) -> ReductionGraph:
    """Follow every step, up to `terms` terms. Those of over `largest` nodes are left out."""
    import networkx

    language, (judgment, first) = program.language, start_of(program, name)
    if judgment.mood is not Mood.RELATION:
        hint = f"if its rules have no effects, declare it as `relation {judgment.name}`"
        raise error(f"judgment {judgment.name} has at most one successor", judgment.span, hint)
    theory = language.declared.theory
    found = ReductionGraph(language, judgment, networkx.MultiDiGraph())
    numbers: dict[Hashable, int] = {}

    def number_of(term: Any, room: int) -> int | None:
        try:
            term = unshared(term, [room])
        except Limit:
            return None
        if (key := theory.binding.canonical(term)) not in numbers and len(numbers) < terms:
            numbers[key] = len(numbers)
            found.graph.add_node(numbers[key], term=term)
            found.unfinished.add(numbers[key])
        return numbers.get(key)

    def explore(run: Run) -> None:
        number_of(first, sys.maxsize)
        for number in itertools.takewhile(lambda n: n < len(numbers), itertools.count()):
            term, targets = found.graph.nodes[number]["term"], []
            for each in theory.relations.successors(judgment, (), term):
                targets.append(target := number_of(each.result, largest))
                if target is not None:
                    step = SmallStep(term, each.redex, each.rule, each.result)
                    found.graph.add_edge(number, target, step=step)
            found.unfinished -= set() if None in targets else {number}

    found.outcome, _ = language.attempt(explore, IO(), Limits())
    return found
