"""The keywords that set up a comparison with someone else's compiler."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, TypedDict

import attrs

from proofs.comparison.harness import Contest
from proofs.comparison.implementations import MachineRival
from semantics.text.diagnostics import did_you_mean, error


class Outside(TypedDict, total=False):
    against_code: str | None
    tolerate: str | None
    fault_status: int | Iterable[int] | None
    reject_status: int | Iterable[int] | None
    ill_formed: bool
    verify_code: bool


def outside_contest(contest: Contest, timeout: float, options: Outside) -> Contest:
    """Return a contest, changed as the keywords ask."""
    for name in options.keys() - Outside.__annotations__.keys():
        hint = did_you_mean(name, Outside.__annotations__)
        raise TypeError(f"unexpected keyword argument {name!r}{'; ' if hint else ''}{hint}")
    first = contest.rivals[0]
    if (command := options.get("against_code")) is not None:
        from proofs.comparison.listings import ListingRival

        if not isinstance(first, MachineRival) or first.optimize:
            raise error("--against-code takes the compiler's place: give no other rival, and no -O")
        verifies = options.get("verify_code", True)
        first = ListingRival(command, timeout, host=first, is_always_verified=verifies)
        contest = attrs.evolve(contest, rivals=(first,))
    if settings := _tolerances(options):
        from proofs.comparison.external import OutsideRival

        if not isinstance(first, OutsideRival):
            raise error("a tolerance or an exit status is for --against or --against-code")
        contest = attrs.evolve(contest, rivals=(attrs.evolve(first, **settings),))
    if options.get("ill_formed") and isinstance(first, MachineRival):
        hint = "give --against, --against-code or --versus"
        raise error("--ill-formed needs another implementation to reject the programs", hint=hint)
    return attrs.evolve(contest, ill_formed=options.get("ill_formed", False))


def _tolerances(options: Outside) -> dict[str, Any]:
    settings = {
        "tolerance": options.get("tolerate"),
        "fault_statuses": _statuses(options.get("fault_status")),
        "reject_statuses": _statuses(options.get("reject_status")),
    }
    return {name: value for name, value in settings.items() if value is not None}


def _statuses(some: int | Iterable[int] | None) -> tuple[int, ...] | None:
    return None if some is None else (some,) if isinstance(some, int) else tuple(some)
