"""The code that an obligation is about, and where its holes are."""

from __future__ import annotations

import abc
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import attrs

from machines.core.code import Op
from proofs.induction.cases import Case, normal
from proofs.induction.relation import Kind
from proofs.symbolic.integers import term_of

if TYPE_CHECKING:
    from proofs.induction.names import Base, View


@attrs.define(eq=False)
class Placement:
    """Where a phrase's code lies, and its scope. For a block: its entry and the enclosing scope."""

    phrase: Any
    judgment: str
    kind: Kind
    start: Any
    end: Any
    view: Callable[[Base | None], View]
    """Returns the scope that the phrase was compiled in, relative to an environment's base."""
    size: Any = None
    """The size of a block's frame, or None if any constant will do."""
    height: Any = None
    """What the compiler took the height of the stack to be, if it counts that."""
    after: Base | None = None
    """For a binding, the scope after it has added its name."""


def same_address(a: Any, b: Any) -> bool:
    if type(a) is int and type(b) is int:
        return a == b
    return a is b or bool(normal(term_of(a)).eq(normal(term_of(b))))


class Layout(abc.ABC):
    def __init__(self, case: Case) -> None:
        self.case = case
        self.addresses: list[Any] = []
        """The symbolic addresses that the machine may go to."""

    @abc.abstractmethod
    def instruction_at(self, address: Any) -> Op | None:
        """Return the instruction at an address, if one is known to be there."""

    def fetch(self, address: Any) -> Op | None:
        """Return the instruction to run at an address, or None if the machine stops there."""
        return self.instruction_at(address)

    @abc.abstractmethod
    def placements(self, phrase: Any) -> list[Placement]:
        """Return the placements of a phrase that is a hole, and an empty list for any other."""

    @abc.abstractmethod
    def routine(self, entry: Any) -> Placement | None:
        """Return the block that begins at a label."""

    @abc.abstractmethod
    def called(self, entry: Any, level: Any, size: Any) -> tuple[Placement, Base]:
        """Return the block of a procedure that is in scope, and the names around it."""

    def assumed(self, placement: Placement, size: int | None = None) -> None:  # noqa: B027
        """Note that the hypothesis for a hole has been used."""

    def pass_over(self, address: Any) -> bool:
        """Run the code for a whole list if it starts at this address. Return whether it does."""
        return False

    def located(self, pc: Any) -> Any:
        """Return the known address that the program counter is equal to."""
        if type(pc) is int:
            return pc
        for address in self.addresses:
            if same_address(pc, address):
                return address
        for address in self.addresses:
            if self.case.proves(term_of(pc) == term_of(address)):
                return address
        self.case.fail("the machine jumps to a wrong address")
