"""Records snapshots of a machine's state over a range of steps, for the explorer."""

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
    """A snapshot of the machine after one step, or at the start or end of the run."""

    number: int
    address: int | None
    op: Op | None
    turn: int
    """How often this instruction had run before."""
    diagram: Diagram
    printed: int
    ending: str = ""


class Enough(Exception):
    """Raised to stop a run that has passed the last step to be recorded."""


@attrs.define
class Film:
    """The snapshots of a run. `is_cut` is true if the run was stopped before its end."""

    stills: list[Still] = attrs.Factory(list)
    is_cut: bool = False

    @classmethod
    def of(cls, execution: Execution, steps: range, printed: Callable[[], int]) -> Film:
        """Run `execution`, and take a snapshot after each step whose number is in `steps`.

        Step 0 is the initial state. Unless the run is cut short, a last snapshot shows its ending.
        """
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
    turn = turns[address or 0]
    return Still(execution.steps, address, op, turn, diagram, printed, outcome.summary)


def _drawn(m: State) -> Diagram:
    try:
        return m.diagram()
    except Exception as exception:  # a failure to draw must not change how the run ends
        return Diagram(registers=(("cannot draw this state", describe_exception(exception)),))
