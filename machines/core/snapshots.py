"""Some steps of a machine's run, each with a diagram of its state."""

from __future__ import annotations

import collections
from collections.abc import Callable

import attrs

from machines.core.code import Op
from machines.core.diagram import Diagram
from machines.core.execution import Execution
from machines.core.machine import State
from semantics.runtime.outcomes import Ending, Outcome
from semantics.text.diagnostics import describe_exception


@attrs.frozen
class Still:
    number: int
    address: int | None
    op: Op | None
    turn: int
    """How often this instruction had run before."""
    diagram: Diagram
    printed: int
    ending: str = ""


class Enough(Exception):
    pass


@attrs.define
class Film:
    stills: list[Still] = attrs.Factory(list)
    is_cut: bool = False

    @classmethod
    def of(cls, execution: Execution, steps: range, printed: Callable[[], int]) -> Film:
        """The stills after some steps. Step 0 is the start; one more shows the ending."""
        film, turns = cls(), collections.Counter[int]()

        def begin(m: State) -> None:
            if 0 in steps:
                film.stills.append(Still(0, None, None, 0, _drawn(m), 0))

        def watch(address: int, op: Op, m: State) -> None:
            if execution.steps >= steps.stop:
                film.is_cut = True
                raise Enough
            if execution.steps in steps:
                still = Still(execution.steps, address, op, turns[address], _drawn(m), printed())
                film.stills.append(still)
            turns[address] += 1

        outcome = execution.run(watch, begin)
        if not film.is_cut:
            film.stills.append(_last(execution, outcome, turns, printed()))
        return film


def _last(
    execution: Execution, outcome: Outcome, turns: collections.Counter[int], printed: int
) -> Still:
    m: State | None = getattr(execution, "state", None)  # the code may not even load
    address = None if outcome.ending is Ending.NORMAL else execution.address
    op = m.blamed(address) if m and address is not None else None
    diagram = _drawn(m) if m else Diagram()
    return Still(
        execution.steps, address, op, turns[address or 0], diagram, printed, outcome.summary
    )


def _drawn(m: State) -> Diagram:
    try:
        return m.diagram()
    except Exception as exception:  # the run must end as it would unwatched
        return Diagram(registers=(("cannot draw this state", describe_exception(exception)),))
