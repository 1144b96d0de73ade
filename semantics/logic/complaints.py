"""The words of the errors that static rules report."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import attrs

from semantics.logic.inferences import Derive, Lookup, Premise
from semantics.logic.shapes import Bindings, has_unknown
from semantics.logic.solving import NOTHING
from semantics.logic.unification import rigid_in
from semantics.rules.abbreviation import Display
from semantics.text.diagnostics import shortened
from semantics.text.source import Span

display = Display(str, 200)


class BrokenRule(Exception):
    """A term of a static rule has raised an exception. That is a defect of the definition."""

    @classmethod
    def of(cls, rule: str, place: Span, problem: Exception) -> BrokenRule:
        if isinstance(problem, RecursionError):
            return cls(f"rule {rule}, at {place}, asks for one goal after another without end")
        return cls(f"rule {rule}, at {place}, raises {type(problem).__name__}: {problem}")


@attrs.frozen
class Complaint:
    """An error whose words are only worked out if somebody reads them."""

    words: Callable[[], tuple[str, str]]
    span: Span | None
    is_worded: bool = False
    """True if its words are those of an `or error`."""


def words_for(premise: Premise, bound: Bindings, found: Any) -> tuple[str, str]:
    """Return the message and the hint for a failed premise."""
    if premise.complaint:
        try:
            shown = None if found is NOTHING else found
            said = premise.complaint.build(bound.branch({"found": shown}))
        except Exception as problem:
            reason = f"{type(problem).__name__}: {problem}"
            raise BrokenRule(f"the message at {premise.span} raises {reason}") from problem
        message, hint = (*said, "")[:2] if type(said) is tuple and said else (said, "")
        return str(message), str(hint or "")
    if isinstance(premise, Derive):
        needed, hint = premise.claim.result.text, ""
        if premise.result.is_buildable and premise.result.variables <= bound.keys():
            needed = needed if has_unknown(built := premise.result.build(bound)) else display(built)
            is_cyclic = found in rigid_in(built) or built in rigid_in(found)
            hint = f"no {premise.claim.judgment.result} can contain itself" if is_cyclic else ""
        role = premise.claim.judgment.result
        return f"the {role} of this is {display(found)}, but {needed} is needed", hint
    if isinstance(premise, Lookup) and found is NOTHING:
        return f"{display(premise.key.build(bound))} is not declared", ""
    names = sorted(n for n in premise.variables & bound.keys() if not isinstance(bound[n], dict))
    values = ", ".join(f"{name} is {display(bound[name])}" for name in names)
    return f"`{shortened(' '.join(premise.span.text.split()), 100)}` does not hold", values
