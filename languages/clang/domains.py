"""What Clang's rules compute with: words, the cells that hold them, and routines."""

from __future__ import annotations

import attrs

from languages.clang.syntax import Block, Parameter
from semantics.rules.arithmetic import quotient
from semantics.rules.processes import Processes
from semantics.runtime.io import IO
from semantics.runtime.limits import spend
from semantics.runtime.outcomes import Abrupt, Fault, Undefined

__all__ = ["quotient"]

CELLS_PER_STEP = 8


def wrapped(z: int) -> int:
    """The 32-bit word that is congruent to z."""
    return (z + 2**31) % 2**32 - 2**31


@attrs.define(eq=False)
class Constant:
    value: int


@attrs.define(eq=False)
class Cell:
    name: str
    shared: bool = attrs.field(repr=False)
    """Whether processes can all reach it, which is so for the main program's variables."""
    value: int | None = None
    waiting: tuple[int, ...] = attrs.field(default=(), repr=False)
    """If it serves as a semaphore, the processes in its queue."""


@attrs.define(eq=False)
class Array:
    name: str
    shared: bool = attrs.field(repr=False)
    size: int
    cells: dict[int, Cell] = attrs.field(factory=dict, repr=False)

    def __attrs_post_init__(self) -> None:
        spend(self.size // CELLS_PER_STEP)

    def cell(self, i: int) -> Cell:
        """Cells are made when they are first named, so a large array costs little."""
        return self.cells.get(i) or self.cells.setdefault(i, Cell(f"{self.name}[{i}]", self.shared))


@attrs.define(eq=False)
class Routine:
    name: str
    is_function: bool = attrs.field(repr=False)
    parameters: tuple[Parameter, ...] = attrs.field(repr=False)
    block: Block = attrs.field(repr=False)
    home: dict[str, object] = attrs.field(repr=False)


@attrs.define(eq=False)
class Activation:
    """A routine with its arguments in place, ready to run."""

    routine: Routine
    env: dict[str, object] = attrs.field(repr=False)


@attrs.define
class Returned(Abrupt):
    value: int | None


def fetch(processes: Processes, cell: Cell) -> int:
    if cell.shared:
        processes.reads(cell)
    if cell.waiting:
        raise Undefined(f"'{cell.name}' is read while processes wait on it")
    return _value(cell)


def store(processes: Processes, cell: Cell, value: int) -> None:
    if cell.shared:
        processes.writes(cell)
    if cell.waiting:
        raise Undefined(f"'{cell.name}' is set while processes wait on it")
    cell.value = value


def count(processes: Processes, semaphore: Cell) -> int:
    """A semaphore's value, for the process that is about to change it."""
    if not processes.current:
        raise Fault("semaphore outside a process")
    processes.writes(semaphore)
    if _value(semaphore) < 0:
        raise Undefined(f"the semaphore '{semaphore.name}' is negative")
    return _value(semaphore)


def _value(cell: Cell) -> int:
    if cell.value is None:
        raise Undefined(f"'{cell.name}' is read before it is set")
    return cell.value


def put(processes: Processes, io: IO, text: str) -> None:
    processes.writes(io)
    io.write(text)


def get(processes: Processes, io: IO) -> int:
    """The next number of the input: white space, perhaps a sign, and digits."""
    processes.writes(io)
    while (first := io.read()).isspace():
        pass
    digit = io.read() if first in ("+", "-") else first
    if not _is_digit(digit):
        raise Fault("invalid data", "expected a number") if digit else Fault("no more data")
    magnitude = int(digit)
    while _is_digit(io.peek()):
        magnitude = (magnitude * 10 + int(io.read())) % 2**32
    return wrapped(-magnitude if first == "-" else magnitude)


def _is_digit(character: str) -> bool:
    return character.isascii() and character.isdigit()
