"""A machine: its table of instructions, and the state that they work on."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterable, Mapping
from types import ModuleType
from typing import Any

import attrs

from machines.core.code import Code as Code
from machines.core.code import Op as Op
from machines.core.code import brief as brief
from machines.core.diagram import Diagram, topmost
from machines.core.instruction import Flow, Instruction
from machines.core.listing import Listing
from machines.core.stack_height import Height
from semantics.runtime.io import IO
from semantics.runtime.limits import spend
from semantics.runtime.outcomes import Limit
from semantics.text.diagnostics import error

# The usual number of instructions in a turn. Storage is measured between turns, so an instruction
# that adds one cell need not check the capacity.
SLICE = 50_000

MOST_SHOWN = 12
CELLS_PER_STEP = 16


class Halt(Exception):
    """Raised by an instruction that stops the machine normally."""


class Reschedule(Exception):
    """Raised by an instruction, after it has done its work, to end the current turn early."""


class State:
    """The registers and storage of a running machine, which each instruction receives as `m`.

    This base class has a program counter and a single stack. Subclass it to add more.
    """

    capacity = 2**24
    """How many cells of storage a run may use."""

    def __init__(self, code: Code, io: IO) -> None:
        self.code, self.io = code, io
        self.pc = code.machine.origin
        """While an instruction runs, the address of the next one. Jumps assign it."""
        self.stack: list[Any] = []
        self.push, self.pop = self.stack.append, self.stack.pop
        self.decoded: dict[int, Any] = {}
        """The dispatch loop's cache of decoded instructions, by address."""
        self.has_forgotten = False
        """Whether `forget` has been called, which means that the code has changed."""

    def fetch(self, address: int) -> Op | None:
        """Return the instruction at an address. Returning None stops the machine normally."""
        return self.code.ops.get(address)

    def has_fixed_code(self) -> bool:
        """True if each address always holds the same instruction, as the JIT requires."""
        return type(self).fetch is State.fetch

    def forget(self, address: int) -> None:
        """Call this when the instruction at an address changes, so that it is fetched again."""
        self.decoded.pop(address, None)
        self.has_forgotten = True

    def blamed(self, address: int) -> Op | None:
        """Return the instruction to report when a run ends abnormally at this address."""
        return self.code.ops.get(address)

    def turn(self) -> int:
        """Return the length of the next turn: how many instructions run before the next call.

        A machine may switch processes here.
        """
        return SLICE

    def finish(self) -> None:
        """Called once the machine has stopped normally, to print its results."""

    def cells(self) -> int:
        """Return the number of cells of storage in use."""
        return len(self.stack)

    def depth(self) -> int:
        """Return how many calls are waiting to return, if the compiler has `proper_tail_calls`."""
        return 0

    def reserve(self, cells: int) -> None:
        """Check that a large allocation fits, and charge steps in proportion to its size.

        Call this before an instruction allocates a number of cells that has no fixed bound.
        """
        if cells > CELLS_PER_STEP:
            if self.cells() + cells > self.capacity:
                raise Limit("memory", self.capacity, "cells")
            spend(cells // CELLS_PER_STEP)

    def picture(self) -> str:
        """Return the state as one line of text, for a trace."""
        return f"[{top_of(self.stack)}]"

    def diagram(self) -> Diagram:
        """Return the state for the explorer to draw. Override this to show frames and links."""
        if type(self).picture is State.picture:
            return Diagram(stack=topmost(self.stack, brief))
        return Diagram(registers=(("", self.picture()),))


def top_of(stack: list[Any], separator: str = " ") -> str:
    """Return the top few values of a stack as text, with the topmost on the right."""
    shown = [brief(value) for value in stack[-MOST_SHOWN:]]
    return separator.join(["...", *shown] if len(stack) > MOST_SHOWN else shown)


Instructions = ModuleType | Iterable[Instruction] | Mapping[str, Any]


def table_of(given: Instructions) -> dict[str, Instruction]:
    """Index by mnemonic the instructions in a list, a module, or a module's `globals()`."""
    names = vars(given) if isinstance(given, ModuleType) else given
    if isinstance(names, Mapping):
        return {item.mnemonic: item for item in names.values() if isinstance(item, Instruction)}
    items = list(names)
    if strays := [item for item in items if not isinstance(item, Instruction)]:
        raise error(f"{strays[0]!r} is no instruction", hint="declare it with @instruction(...)")
    return {item.mnemonic: item for item in items}


def _numbered(table: dict[str, Instruction]) -> dict[str, Instruction]:
    """Give a free opcode to each instruction without one, if the table has opcodes at all.

    A machine that decodes its memory would otherwise run such an instruction as another.
    """
    declared = {n: e.opcode for n, e in table.items() if not e.has_spare_opcode}
    if not (taken := {opcode for opcode in declared.values() if opcode is not None}):
        return table
    free = (opcode for opcode in itertools.count(min(taken)) if opcode not in taken)
    lacking = [name for name in table if declared.get(name) is None]
    spare = {n: attrs.evolve(table[n], opcode=next(free), has_spare_opcode=True) for n in lacking}
    return {**table, **spare}


@attrs.frozen(kw_only=True, eq=False, repr=False, slots=False)
class Machine:
    name: str
    summary: str = ""
    instructions: dict[str, Instruction] = attrs.field(converter=table_of)
    state: type[State] = State
    suffixes: tuple[str, ...] = ()
    listing: Listing = attrs.Factory(Listing)
    origin: int = 0
    """The address of the first instruction."""
    operands_take_addresses: bool = False
    """Whether each operand occupies an address of its own, as in bytecode."""
    height: type[Height] | None = None
    """The verifier's model of this machine's stack. If it is given, `fuzz` verifies the code."""

    def __attrs_post_init__(self) -> None:
        object.__setattr__(self, "instructions", _numbered(self.instructions))
        owners: dict[int, str] = {}
        for name, entry in self.instructions.items():
            if entry.opcode is not None and owners.setdefault(entry.opcode, name) != name:
                both = f"{owners[entry.opcode]} and {name}"
                raise error(f"{self.name}: {both} share opcode {entry.opcode}")

    @functools.cached_property
    def opcodes(self) -> dict[int, Instruction]:
        return {e.opcode: e for e in self.instructions.values() if e.opcode is not None}

    @functools.cached_property
    def has_jumps(self) -> bool:
        return any(entry.flow is not Flow.NEXT for entry in self.instructions.values())

    def extend(self, instructions: Instructions = (), **changes: Any) -> Machine:
        """Return a new machine with these instructions added, replacing any of the same name."""
        table = dict(self.instructions)
        for name, entry in table_of(instructions).items():
            if entry.opcode is None and (old := table.get(name)) and not old.has_spare_opcode:
                entry = attrs.evolve(entry, opcode=old.opcode)  # so that stored code still runs
            table[name] = entry
        return attrs.evolve(self, instructions=table, **changes)

    def with_memory(self, cells: int | None) -> Machine:
        """Return this machine with a capacity of `cells`, or unchanged if `cells` is None."""
        if cells is None:
            return self
        state = type(self.state.__name__, (self.state,), {"capacity": cells})
        return attrs.evolve(self, state=state)

    def __repr__(self) -> str:
        return f"<Machine {self.name}>"
