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
from semwb.outside import Commands, Outside
from semwb.registry import LanguageLike, language

if TYPE_CHECKING:
    from proofs.campaigns.campaign import FuzzReport
    from proofs.mutation.score import MutationReport
    from proofs.workers import Pool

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
    against: Commands = None,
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
    show: int = 0,
    audit: float | None = None,
    suite: PathLike | Sequence[PathLike] = (),
    **outside: Unpack[Outside],
) -> FuzzReport:
    """Compare the two definitions on random programs. Findings are saved only if `out` is given."""
    from proofs.campaigns.campaign import Campaign
    from proofs.campaigns.corpus import saved_findings, starting_points, suite_in
    from proofs.comparison.generated import AUDITED_SHARE, STEPS, Sampler

    outside["verify_code"] = verify
    sides = contest(lang, target, optimize, against, versus, timeout, check_jit, **outside)
    sides = attrs.evolve(sides, allowance=steps or 0, portable=portable)
    vary = varies(sides.language, corpus, vary)
    if suite and corpus:
        raise error("a suite is run as it is, so it cannot go with a corpus")
    if suite:
        given = suite_in(sides.language, _paths(suite), sides.ill_formed)
    else:
        given = starting_points(sides.language, seed, _paths(corpus), portable) if vary else ()
    sampler = Sampler(sides, seed, steps or STEPS, verify, given, is_suite=bool(suite))
    sampler = attrs.evolve(sampler, audit=AUDITED_SHARE if audit is None else audit)
    count = PROGRAMS if programs is None and seconds is None and not suite else programs
    folder, ignored = (
        None if out is None else Path(out),
        saved_findings(sides.language, _paths(ignore)),
    )
    campaign = Campaign(sampler, count, seconds, jobs, folder, stop_after, varies=vary)
    campaign = attrs.evolve(campaign, findings=findings, shrinks=shrink, ignored=ignored, show=show)
    pool = None if scheduler is None else cluster(sampler, scheduler)
    return attrs.evolve(campaign, pool=pool).run(progress)


def cluster(subject: object, scheduler: str) -> Pool:
    require("distributed", "cluster")
    from proofs.campaigns.cluster import ClusterPool

    return ClusterPool(subject, scheduler)


def varies(definition: Language, corpus: PathLike | Sequence[PathLike], vary: bool) -> bool:
    """True if a campaign is to have given and varied cases besides generated ones."""
    if corpus and not vary:
        raise error("a corpus is there to be varied, so it cannot go with --no-vary")
    return bool(corpus or (vary and definition.generator and definition.generator.may_be_varied))


def corpus_files(corpus: PathLike | Sequence[PathLike], suffixes: Sequence[str]) -> list[Path]:
    from proofs.campaigns.corpus import programs_in

    return [path for folder in _paths(corpus) for path in programs_in(suffixes, folder)]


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
    from proofs.campaigns.corpus import starting_points, write_corpus

    definition = language(lang).validate()
    vary = varies(definition, corpus, vary)
    given = starting_points(definition, seed, _paths(corpus), portable) if vary else ()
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
    if (
        not (definition.targets or definition.translations or target)
        and definition.ruleset.definition.properties
    ):
        sides = Contest(definition, ())  # the properties are then the only killers
    else:
        sides = contest(definition, target, optimize).with_optimiser()
    return score.mutate(sides, seed, programs, jobs, only, progress)
