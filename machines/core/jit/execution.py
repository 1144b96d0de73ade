"""Runs hot blocks as compiled Python functions, and all other code in the dispatch loop."""

from __future__ import annotations

import contextlib

import attrs

from machines.core.code import Code, Op
from machines.core.execution import Execution
from machines.core.instruction import Flow
from machines.core.jit.blocks import Block, BlockWriter, Taken
from machines.core.machine import State
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits

# The visits after which a block is compiled. Compiling costs about as much as this many runs.
HOT = 300
LONGEST = 200
MOST_PLACES = 20_000


@attrs.define
class Place:
    """The record kept for an address where a block begins: its visits and its compiled code."""

    straight: int
    """How many instructions there are up to the next that may jump."""
    visits: int = 0
    block: Block | None = None
    length: int = 0


class TieredExecution(Execution):
    """An execution that compiles hot blocks.

    It ends exactly as the dispatch loop would: with the same output and fault, after the same
    number of steps.
    """

    def __init__(self, code: Code, io: IO, limits: Limits, hot: int = HOT) -> None:
        super().__init__(code, io, limits)
        self.hot = hot
        self.places: dict[int, Place] = {}

    def advance(self, m: State, count: int) -> None:
        if count == 1 or not m.has_fixed_code():
            return super().advance(m, count)
        places, last = self.places, self.steps + count
        while left := last - self.steps:
            if m.has_forgotten:  # the code has changed after all
                return super().advance(m, left)
            place = places.get(m.pc) or self.new_place(m)
            if place.block and place.length <= left:
                done = place.block(m, self, left)
                self.steps += done
                continue
            place.visits += 1
            if place.visits == self.hot and self.fetched(m):
                self.compile(place, m, left)
            else:
                super().advance(m, min(left, place.straight))

    def new_place(self, m: State) -> Place:
        if len(self.places) > MOST_PLACES:  # a machine may generate any amount of code
            self.places.clear()
        straight, op = 1, self.code.ops.get(m.pc)
        while op and op.instruction.flow is Flow.NEXT and straight < LONGEST:
            straight, op = straight + 1, self.code.ops.get(op.next)
        self.places[m.pc] = place = Place(straight)
        return place

    def compile(self, place: Place, m: State, left: int) -> None:
        route = self.route(m, min(left, LONGEST))

        def blame(done: int, position: int) -> None:
            self.steps += done + position
            self.address = route[min(position, len(route)) - 1].address

        with contextlib.suppress(SyntaxError, RecursionError):  # nested too deeply for Python
            place.block, place.length = BlockWriter(m).function(route, blame), len(route)

    def fetched(self, m: State) -> Op | None:
        try:
            return m.fetch(m.pc)
        except Exception:  # the dispatch loop will fetch again, count the step and report this
            return None

    def route(self, m: State, most: int) -> list[Taken]:
        """Run in the dispatch loop, and return the path taken, which is to be compiled.

        The path ends when an address repeats, at a compiled block, or after `most` instructions.
        """
        route: dict[int, Taken] = {}
        while len(route) < most and (address := m.pc) not in route:
            if route and (place := self.places.get(address)) and place.block:
                break
            if (op := self.fetched(m)) is None:
                break
            super().advance(m, 1)
            route[address] = Taken(address, op, m.pc)
        return list(route.values())
