"""Runs the benchmarks named, or all of them, and fails if any misses its target."""

from __future__ import annotations

import functools
import gc
import platform
import sys
from collections.abc import Callable

from benchmarks import (
    acc,
    calculi,
    campaigns,
    clang,
    cocol,
    commands,
    damage,
    declared,
    euler,
    evidence,
    excess,
    growth,
    kize,
    large,
    marking,
    mutation,
    passes,
    planted,
    proving,
    realistic,
    recovery,
    released,
    skeme,
    speed,
    static,
)
from benchmarks.common import Figures

BENCHMARKS: dict[str, Callable[[], Figures]] = {
    "match": speed.against_match,
    "redex": speed.against_redex,
    "tier": speed.tier,
    "rates": speed.rates,
    "released": released.side_by_side,
    "released-startup": released.startup,
    "standard": campaigns.standard,
    "scaling": speed.scaling,
    "large": large.every_command,
    "excess": excess.refusals,
    "damage": damage.readers,
    "startup": commands.startup,
    "memory": commands.memory,
    "endless": commands.endless,
    "link": planted.static_link,
    "bugs-known": functools.partial(realistic.found_share, "known", range(3), 1),
    **{
        f"bugs-{folder.name}": functools.partial(realistic.found_share, folder.name, [0], 0.85)
        for folder in sorted(realistic.BUGS.glob("round-*"))
    },
    "marking": marking.whole_class,
    "marking-cost": marking.own_time,
    "passes": passes.right_pipeline,
    "pass-bugs": passes.blamed_bugs,
    "calculi": calculi.soundness,
    "calculi-bugs": functools.partial(calculi.found, "calculi-bugs.json", range(3)),
    "calculi-blind": functools.partial(calculi.found, "calculi-blind-bugs.json", [0]),
    "poly-bugs": functools.partial(
        calculi.found, "poly-bugs.json", [0], ["Soundness", "Typed-Soundness"]
    ),
    "extensions": campaigns.extensions,
    "euler": euler.campaigns,
    "features": euler.features,
    "label": euler.label_bug,
    "shortcuts": euler.shortcuts,
    "clang": clang.campaigns,
    "folding": clang.folding,
    "routines": acc.routines,
    "errata": kize.errata,
    "guile": skeme.guile,
    "promise": skeme.promise,
    "loops": skeme.loops,
    "cocol-analysis": cocol.analysis,
    "cocol-parsing": cocol.parsing,
    "cocol-damage": cocol.damage,
    "cocol-earley": cocol.earley,
    "cocol-coco": cocol.coco,
    "slips": recovery.slips,
    "declared": declared.generator,
    "loading": declared.loading,
    "static-scaling": static.scaling,
    "static-epl": static.against_python,
    "large-loading": static.large_loading,
    "lambda": declared.campaign,
    "properties": declared.properties,
    "redex-bugs": declared.redex_bugs,
    "etna-bugs": declared.etna_bugs,
    "lambda-bugs": declared.blind_bugs,
    "growth": growth.liveliness,
    "growth-bugs": growth.planted_bugs,
    "beside-redex": declared.beside_redex,
    "verify": evidence.verified,
    "flaws": evidence.flaws,
    "exhaust": evidence.exhausted,
    "prove-examples": proving.examples,
    "prove-generated": proving.generated,
    "prove-all": proving.tables,
    "prove-planted": proving.planted,
    "prove-mutants": proving.mutated_programs,
    "prove-all-expr": functools.partial(proving.mutated_tables, "expr"),
    "prove-all-epl": functools.partial(proving.mutated_tables, "epl"),
    "long": campaigns.long,
    "mutate-speed": mutation.side_by_side,
    **{f"mutate-{name}": functools.partial(mutation.score, name) for name in mutation.TARGETS},
}


def main(names: list[str]) -> int:
    if unknown := set(names) - BENCHMARKS.keys():
        sys.exit(f"no benchmark {', '.join(unknown)}; there are: {' '.join(BENCHMARKS)}")
    print(f"Python {platform.python_version()} on {platform.system()} {platform.machine()}")
    gc.set_threshold(100_000)  # as the command line does
    missed = 0
    for name in names or BENCHMARKS:
        for met, line in BENCHMARKS[name]():
            print(f"{'ok  ' if met else 'MISS'} {name:12} {line}", flush=True)
            missed += not met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
