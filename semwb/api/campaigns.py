"""Work on many random programs: fuzzing, writing them out, and trying them on mutants."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

import attrs

from proofs.comparison.harness import Contest
from semantics.definition.language import Language
from semantics.text.diagnostics import error
from semwb.api.comparing import contest
from semwb.api.reading import PathLike
from semwb.extras import require
from semwb.outside import Outside
from semwb.registry import LanguageLike, language

if TYPE_CHECKING:
    from proofs.campaigns.campaign import FuzzReport
    from proofs.comparison.generated import Specimen
    from proofs.mutation.score import MutationReport

PROGRAMS = 1000
PROGRAMS_PER_MUTANT = 500


def fuzz(
    lang: LanguageLike,
    programs: int | None = None,
    *,
    seconds: float | None = None,
    seed: int = 0,
    jobs: int = 1,
    target: str | None = None,
    optimize: bool = False,
    against: str | None = None,
    versus: LanguageLike | None = None,
    timeout: float = 10,
    steps: int | None = None,
    stop_after: int | None = None,
    out: PathLike | None = None,
    progress: Callable[[FuzzReport], object] | None = None,
    verify: bool = True,
    scheduler: str | None = None,
    check_jit: bool = False,
    corpus: PathLike | Sequence[PathLike] = (),
    vary: bool = True,
    portable: bool = False,
    findings: int | None = None,
    ignore: PathLike | Sequence[PathLike] = (),
    shrink: bool = True,
    **outside: Unpack[Outside],
) -> FuzzReport:
    """Compare the two definitions on random programs. Findings are saved only if `out` is given."""
    from proofs.campaigns.campaign import Campaign
    from proofs.campaigns.corpus import saved_findings
    from proofs.comparison.generated import STEPS, Sampler

    outside["verify_code"] = verify
    sides = contest(lang, target, optimize, against, versus, timeout, check_jit, **outside)
    sides = attrs.evolve(sides, allowance=steps or 0, portable=portable)
    given, vary = _starting_points(sides.language, seed, corpus, vary, portable)
    sampler = Sampler(sides, seed, steps or STEPS, verify, given)
    count = PROGRAMS if programs is None and seconds is None else programs
    folder, ignored = (
        None if out is None else Path(out),
        saved_findings(sides.language, _paths(ignore)),
    )
    campaign = Campaign(sampler, count, seconds, jobs, folder, stop_after, varies=vary)
    campaign = attrs.evolve(campaign, findings=findings, shrinks=shrink, ignored=ignored)
    if scheduler is None:
        return campaign.run(progress)
    require("distributed", "cluster")
    from proofs.campaigns.cluster import ClusterPool

    return attrs.evolve(campaign, pool=ClusterPool(sampler, scheduler)).run(progress)


def _starting_points(
    definition: Language,
    seed: int,
    corpus: PathLike | Sequence[PathLike],
    vary: bool,
    portable: bool,
) -> tuple[tuple[Specimen, ...], bool]:
    """Return the programs that a campaign is given, and whether it varies any."""
    from proofs.campaigns.corpus import starting_points

    folders = _paths(corpus)
    if folders and not vary:
        raise error("a corpus is there to be varied, so it cannot go with --no-vary")
    if not (folders or (vary and definition.generator and definition.generator.may_be_varied)):
        return (), False
    return starting_points(definition, seed, folders, portable), True


def _paths(some: PathLike | Sequence[PathLike]) -> list[Path]:
    return [Path(some)] if isinstance(some, str | os.PathLike) else [*map(Path, some)]


def generate(
    lang: LanguageLike,
    count: int,
    out: PathLike,
    *,
    seed: int = 0,
    corpus: PathLike | Sequence[PathLike] = (),
    vary: bool = True,
    portable: bool = False,
    ill_formed: bool = False,
) -> list[Path]:
    """Write random programs, each with its input and the result that the rules give."""
    from proofs.campaigns.corpus import write_corpus

    definition = language(lang).validate()
    given, vary = _starting_points(definition, seed, corpus, vary, portable)
    return write_corpus(definition, count, seed, Path(out), given, vary, portable, ill_formed)


def mutate(
    lang: LanguageLike,
    programs: int = PROGRAMS_PER_MUTANT,
    *,
    seed: int = 0,
    jobs: int = 1,
    target: str | None = None,
    optimize: bool = False,
    only: str = "",
    progress: Callable[[MutationReport], object] | None = None,
) -> MutationReport:
    """Plant bugs one at a time, and try up to `programs` random programs on each."""
    from proofs.mutation import score

    definition = language(lang).validate()
    if not definition.targets and not target and definition.ruleset.definition.properties:
        sides = Contest(definition, ())  # the properties are then the only killers
    else:
        sides = contest(definition, target, optimize).with_optimiser()
    return score.mutate(sides, seed, programs, jobs, only, progress)
