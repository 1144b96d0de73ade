"""PostScript's values, and its three stacks: of operands, of dictionaries and of execution."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, TypeVar

import attrs

from machines.core.code import Code, Op, brief
from machines.core.machine import MOST_SHOWN, State, top_of
from semantics.runtime.costs import spend_on_links
from semantics.runtime.io import IO
from semantics.runtime.outcomes import Fault

T = TypeVar("T")


@attrs.frozen
class Name:
    text: str

    def __str__(self) -> str:
        return f"/{self.text}"


@attrs.frozen
class Procedure:
    start: int

    def __str__(self) -> str:
        return f"{{@{self.start}}}"


@attrs.frozen
class Boolean:
    """Not Python's bool, which would be equal to 1 and 0, also as a key."""

    value: bool

    def __str__(self) -> str:
        return "true" if self.value else "false"


@attrs.frozen(eq=False)
class Dictionary:
    entries: dict[Any, Any] = attrs.Factory(dict)

    def __str__(self) -> str:
        return "-dict-"


@attrs.frozen
class Activation:
    """A procedure that is running. `rounds` gives what to push before each further round."""

    procedure: Procedure
    rounds: Iterator[tuple[int, ...]]
    back: int


def checked(kind: type[T], value: object) -> T:
    if not isinstance(value, kind):
        noun = "an integer" if kind is int else f"a {kind.__name__.lower()}"
        raise Fault("typecheck", f"expected {noun}, but found {brief(value)}")
    return value


class Interpreter(State):
    capacity = 2**22

    def __init__(self, code: Code, io: IO) -> None:
        super().__init__(code, io)
        self.dictionaries = [Dictionary()]
        self.activations: list[Activation] = []
        # Only a name that the program writes as /name can ever be defined by it.
        literals = [op for op in code.ops.values() if op.instruction.mnemonic == "literal"]
        self.definable = {op.operands[0] for op in literals}

    def has_fixed_code(self) -> bool:
        """Which names may be redefined is settled at the start."""
        return True

    def fetch(self, address: int) -> Op | None:
        """An operator runs directly, unless a definition might hide it."""
        op = super().fetch(address)
        if op and not op.operands and op.instruction.mnemonic in self.definable:
            lookup = self.code.machine.instructions["execute"]
            return op._replace(instruction=lookup, operands=(op.instruction.mnemonic,))
        return op

    def lookup(self, name: Name) -> Any:
        spend_on_links(len(self.dictionaries))
        for dictionary in reversed(self.dictionaries):
            if name in dictionary.entries:
                return dictionary.entries[name]
        return None

    def call(self, procedure: object, rounds: Iterator[tuple[int, ...]] | None = None) -> None:
        """Run a procedure once, or once for each of some rounds."""
        activation = Activation(checked(Procedure, procedure), rounds or iter([()]), self.pc)
        self.activations.append(activation)
        self.next_round()

    def next_round(self) -> None:
        activation = self.activations[-1]
        values = next(activation.rounds, None)
        if values is None:
            self.pc = self.activations.pop().back
        else:
            self.stack += values
            self.pc = activation.procedure.start

    def cells(self) -> int:
        return len(self.stack) + 4 * (len(self.dictionaries) + len(self.activations))

    def picture(self) -> str:
        shown = [_entries(dictionary) for dictionary in self.dictionaries[-MOST_SHOWN:]]
        return f"{super().picture():20}  dictionaries {top_of(shown)}"


def _entries(dictionary: Dictionary) -> str:
    pairs = [f"{brief(key)} {brief(value)}" for key, value in dictionary.entries.items()]
    return f"<<{top_of(pairs)}>>"
