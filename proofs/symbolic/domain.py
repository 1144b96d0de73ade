"""Works out which inputs a language rejects, by running its check on symbolic integers.

An input is left out of a proof only if the check was followed all the way to rejecting it. Where it
cannot be followed, the proof must cover the input, which is safe. The check is also run on every
real input before that is used, so a rejected one is never a counterexample.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from proofs.symbolic.integers import PRINTED, Symbolic
from proofs.symbolic.paths import Cut, SolvedPath, Term
from proofs.symbolic.samples import Sampler
from proofs.symbolic.type_patch import disguised
from proofs.symbolic.variables import Unknowns
from semantics.runtime.io import integers
from semantics.text.diagnostics import Rejected

MOST_PATHS = 200


class OpaqueText:
    """Stands for the text of the input. Only the stand-in for `integers` can read it."""

    def _look(self, *_: object) -> Any:
        raise Cut("the check reads the input as text")

    __getattr__ = __repr__ = __bool__ = __eq__ = __hash__ = _look
    __class__ = property(_look)


def rejections(unknowns: Unknowns, sampler: Sampler) -> list[list[Term]]:
    """Return the facts of each path on which the language is known to reject the input."""
    found = []
    plans: list[tuple[int, tuple[bool, ...]]] = [(0, ())]
    for forks, plan in plans:
        path = SolvedPath(sampler.budget, plan, forks)
        if _rejects(unknowns, sampler.variables, path) and _is_borne_out(unknowns, sampler, path):
            found.append(path.facts)
        if len(plans) < MOST_PATHS:
            plans += zip(path.forks_before, path.alternatives, strict=True)
    return found


def _rejects(unknowns: Unknowns, variables: Sequence[Term], path: SolvedPath) -> bool:
    values, text = [Symbolic(x) for x in variables], OpaqueText()

    def read(given: Any) -> list[Any]:
        return list(values) if given is text else integers(given)

    try:
        with path.followed(), disguised({id(integers): read}, everywhere=True):
            unknowns.check(unknowns.program_for(values), "" if unknowns.are_free else text)
    except Rejected as rejected:
        # A numeral that is not in the message may have been inspected to decide the rejection.
        shown = {mark for d in rejected.diagnostics for mark in PRINTED.findall(d.message + d.hint)}
        return not path.cut and len(shown) == len(path.printed)
    except (Cut, Exception):  # a crash on a real input is reported by `Unknowns.accepts`
        return False
    return False


def _is_borne_out(unknowns: Unknowns, sampler: Sampler, path: SolvedPath) -> bool:
    """True if the real inputs tried on the path are all rejected, and there is at least one."""
    models = list(sampler.models(path.facts, sampler.witness(path.facts, 0.1)[1]))
    return bool(models) and not any(unknowns.accepts(sampler.values(m)) for m in models)
