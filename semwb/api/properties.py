"""Properties and small steps."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from proofs.comparison.program import Program
from semantics.definition import converters
from semantics.text.diagnostics import error
from semantics.text.files import read_source
from semwb.api.campaigns import PROGRAMS
from semwb.api.evidence import CONSTANTS, NAMES
from semwb.api.reading import PathLike
from semwb.registry import LanguageLike, language

if TYPE_CHECKING:
    from proofs.properties.campaign import PropertyReport
    from proofs.properties.graph import ReductionGraph
    from proofs.properties.reduction import Reductions

PROPERTY_STEPS = 20_000
SMALL_STEPS = 200
GRAPH_TERMS, GRAPH_SIZE = 100, 200


def test(
    lang: LanguageLike,
    programs: int | None = None,
    *,
    properties: str | Sequence[str] = (),
    seconds: float | None = None,
    seed: int = 0,
    jobs: int = 1,
    steps: int = PROPERTY_STEPS,
    shrink: bool = True,
    out: PathLike | None = None,
    replay: PathLike | None = None,
    size: int | None = None,
    names: Iterable[str] = NAMES,
    constants: Iterable[int] = CONSTANTS,
    progress: Callable[[PropertyReport], object] | None = None,
) -> PropertyReport:
    """Try a language's properties on random cases. Counterexamples are saved if `out` is given.

    With `replay`, try only the case in that file. With `size`, try every case of up to that many
    nodes, made of `names` and `constants`.
    """
    from proofs.properties.campaign import Replayer, Search, Tester
    from proofs.properties.cases import conjectures

    definition = language(lang)
    chosen = [each.name for each in conjectures(definition, converters.words(properties))]
    settings = [(definition, name, seed, steps) for name in chosen]
    if replay is not None:
        source = read_source(replay)
        replayers: list[Tester] = [Replayer(*each, source=source) for each in settings]
        return Search(shrinks=False).run(replayers, lambda _: [1], f"the case in {replay}")
    if programs is not None and programs < 1:
        raise error("the number of programs must be positive")
    share = seconds and seconds / len(chosen)
    search = Search(jobs, share, None if out is None else Path(out), shrink, progress)
    if size is not None:
        from proofs.exhaustive.properties import Enumerator

        values = tuple(dict.fromkeys(names)), tuple(dict.fromkeys(constants))
        listers: list[Any] = [Enumerator(*each, *values) for each in settings]
        scope = f"every case of up to {size} nodes"
        return search.run(listers, lambda lister: cast(Enumerator, lister).numbers(size), scope)
    count = PROGRAMS if programs is None and seconds is None else programs
    testers = [Tester(*each) for each in settings]
    return search.run(
        testers, lambda _: itertools.islice(itertools.count(1), count), f"seed {seed}"
    )


test.__test__ = False  # type: ignore[attr-defined]  # or pytest would run it wherever it is imported


def steps(
    program: Program, input: str = "", *, judgment: str | None = None, steps: int = SMALL_STEPS
) -> Reductions:
    """Return a program's reduction sequence, cut after `steps` small steps; 0 for never."""
    from proofs.properties.reduction import reductions

    return reductions(program, judgment, steps, input)


def reduction_graph(
    program: Program,
    *,
    judgment: str | None = None,
    terms: int = GRAPH_TERMS,
    size: int = GRAPH_SIZE,
) -> ReductionGraph:
    """Return the graph of a relation from a program, with up to `terms` terms of `size` nodes."""
    from proofs.properties import graph

    return graph.reduction_graph(program, judgment, terms, size)
