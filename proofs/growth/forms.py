"""The constructors of a language and their fields, with what their shapes suggest of them."""

from __future__ import annotations

import functools
from typing import Any

import attrs

from semantics.grammars.kinds import Constant, Many, Token, leaves


@attrs.define(eq=False)
class Slot:
    """A field of a constructor."""

    constructor: str
    number: int
    field: str
    kind: Any
    admits: tuple[str, ...]
    """The constructors that may stand in it, or in its items."""
    names: str | None
    """The terminal of the names that it may hold."""
    admitted: frozenset[str] = attrs.field(init=False)
    key: str = attrs.field(init=False)
    is_list: bool = attrs.field(init=False)
    is_choice: bool = attrs.field(init=False)
    """True if it holds one of a few constants, such as an operator."""
    has_variety: bool = attrs.field(init=False)
    holds_steps: bool = False
    """True for a list like one of statements, and not of arguments or of names."""
    has_atoms: bool = False
    """True if it admits literals or variables, as an operand's slot does."""
    is_literal: bool = attrs.field(init=False)
    sequencer: Form | None = None
    """The node, such as `a; b`, by which a phrase in it can be joined to another."""

    @property
    def constants(self) -> list[Any]:
        return [each.value for each in leaves(self.kind) if isinstance(each, Constant)]

    @property
    def is_body(self) -> bool:
        """True for a list of statements, and not of methods or of a table's entries."""
        return self.holds_steps and len(self.admits) > 2

    def __attrs_post_init__(self) -> None:
        self.key, self.is_list = f"{self.constructor}.{self.field}", isinstance(self.kind, Many)
        self.is_choice = not self.is_list and all(type(k) is Constant for k in leaves(self.kind))
        self.admitted = frozenset(self.admits)
        self.is_literal = isinstance(self.kind, Token) and not self.names
        self.has_variety = not isinstance(self.kind, Constant)


@attrs.define(eq=False, slots=False)
class Form:
    """A constructor."""

    name: str
    cls: Any
    slots: list[Slot]
    weight: float
    """What the hints make of it."""
    is_passive: bool
    """True if no rule that runs has it for a subject, as for a type or a parameter."""
    joins_values: bool = False
    fetch: Slot | None = None
    """For a variable that is only a place: the slot of the node that gets its value."""
    is_statement: bool = False
    """True for a statement or a block, in a language whose expressions are another sort."""
    lists: list[Slot] = attrs.field(init=False)
    nested: list[Slot] = attrs.field(init=False)
    named: list[Slot] = attrs.field(init=False)
    choices: list[Slot] = attrs.field(init=False)

    def __attrs_post_init__(self) -> None:
        self.lists = [slot for slot in self.slots if slot.is_list]
        self.nested = [slot for slot in self.slots if slot.admits]
        self.named = [slot for slot in self.slots if slot.names]
        self.choices = [slot for slot in self.slots if slot.is_choice]

    @functools.cached_property
    def is_store(self) -> bool:
        """True for a node such as an assignment: one name, one operand, and perhaps a type."""
        is_pair = len(self.named) == len(self.operands) == 1 and not self.lists
        return is_pair and self.named[0].number < self.operands[0].number

    @functools.cached_property
    def operands(self) -> list[Slot]:
        return [slot for slot in self.nested if slot.has_atoms]

    @functools.cached_property
    def has_body(self) -> bool:
        return any(slot.holds_steps or not (slot.has_atoms or slot.is_list) for slot in self.nested)

    @functools.cached_property
    def is_call(self) -> bool:
        """True for a node that has a name or an operand, and then a list of operands."""
        if len(self.slots) != 2 or self.lists != self.slots[1:]:
            return False
        callee, arguments = self.slots
        return (
            bool(callee.names or callee.has_atoms)
            and arguments.has_atoms
            and not arguments.holds_steps
        )

    @functools.cached_property
    def is_routine(self) -> bool:
        """True for a node with a list like one of parameters, and a phrase after that."""
        heads = [slot for slot in self.lists if not (slot.holds_steps or slot.has_atoms)]
        return any(slot.number > head.number for head in heads for slot in self.nested)

    @functools.cached_property
    def bulk(self) -> float:
        """A rough measure of how much there is to make, and to go wrong, in such a node."""
        return 1 + len(self.nested) + len(self.named) * bool(self.nested) / 2

    @property
    def breadth(self) -> float:
        """A node with ten operators is worth several nodes."""
        counts = [len(leaves(slot.kind)) for slot in self.choices if self.nested]
        return float(max(counts, default=1) ** 0.7)
