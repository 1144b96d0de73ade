"""Properties and small steps."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import attrs

from proofs.comparison.program import Program
from semantics.definition import converters
from semantics.text.diagnostics import error
from semantics.text.files import read_source
from semwb.api.campaigns import PROGRAMS, cluster, corpus_files, varies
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
    corpus: PathLike | Sequence[PathLike] = (),
    vary: bool = True,
    scheduler: str | None = None,
    show: int = 0,
) -> PropertyReport:
    """Try a language's properties on random cases. Counterexamples are saved if `out` is given.

    With `replay`, try only the case in that file. With `size`, try every case of up to that many
    nodes, made of `names` and `constants`.
    """
    from proofs.properties.campaign import CASE_SUFFIX, PropertyCampaign, with_given
    from proofs.properties.cases import conjectures, homes_of_properties
    from proofs.properties.tester import Replayer, Tester
    from proofs.search import BATCH, CLUSTER_BATCH, Budget, Source

    definition = language(lang)
    chosen = [each.name for each in conjectures(definition, converters.words(properties))]
    homes = homes_of_properties(definition)
    settings = [(homes[name], name, seed, steps) for name in chosen]
    if corpus and not (replay is None and size is None):
        raise error("a corpus goes with random cases, and not with a replay or a size")
    if replay is not None:
        replayers = [Replayer(*each, source=read_source(replay)) for each in settings]
        once = PropertyCampaign(
            lambda _: [Source()], lambda _: Budget(1), shrinks=False, is_random=False
        )
        return once.run(replayers, f"the case in {replay}")
    if programs is not None and programs < 1:
        raise error("the number of programs must be positive")
    count = None if size is not None else PROGRAMS if programs is seconds is None else programs

    def budget(tester: Tester) -> Budget:
        workers, batch = (cluster(tester, scheduler), CLUSTER_BATCH) if scheduler else (jobs, BATCH)
        batch = max(batch, tester.kin.batch) if size is None else batch
        return Budget(count, seconds and seconds / len(chosen), workers, batch)

    folder = None if out is None else Path(out)
    campaign = PropertyCampaign(
        lambda _: [Source()], budget, folder, shrink, progress, is_random=size is None, show=show
    )
    if size is not None:
        from proofs.exhaustive.properties import Enumerator

        values = tuple(dict.fromkeys(names)), tuple(dict.fromkeys(constants))
        listing = attrs.evolve(campaign, sources=lambda t: [Source(t.keys(size))], counts_all=False)
        listers = [Enumerator(*each, *values) for each in settings]
        return listing.run(listers, f"every case of up to {size} nodes")
    testers = [Tester(*each) for each in settings]
    if varies(definition, corpus, vary):
        testers = with_given(testers, corpus_files(corpus, (*definition.suffixes, CASE_SUFFIX)))
        campaign = attrs.evolve(campaign, sources=Tester.sources)
    return campaign.run(testers, f"seed {seed}")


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
