"""What the pass from C keeps as it goes: the code so far, and where each variable lives."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Mapping
from typing import Any

import attrs

from languages.c import tac
from languages.c.typesystem import (
    SIZE_T,
    VOID,
    Integer,
    Pointer,
    Struct,
    common,
    is_scalar,
    promoted,
)
from semantics.syntax.tree import Node, all_nodes

BREAK, CONTINUE = "#break", "#continue"
REGISTER, MOST_IN_REGISTERS = 8, 16
"""In bytes. The calling convention passes a larger structure by reference to a copy."""
COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
TAC: Mapping[str, Any] = tac.language.nodes


# A place is a variable of the three-address code, or one of these.


@attrs.frozen
class At:
    address: Any


@attrs.frozen
class InSlot:
    name: str


@attrs.frozen
class InData:
    name: str


def place_of(env: Mapping[str, Any], name: str) -> Any:
    return env.get(name) or InData(f"@{name}")


def kind(t: Any) -> str:
    """Return the type of three-address code that holds a value of a type of C."""
    return f"{'i' if t.least else 'u'}{8 * t.size}" if isinstance(t, Integer) else "u64"


def operand_type(s: Any, op: str, t: Any) -> Any:
    if isinstance(s, Pointer) or isinstance(t, Pointer):
        return SIZE_T
    return promoted(s) if op in ("<<", ">>") else common(s, t)


def is_in_memory(t: Any) -> bool:
    return isinstance(t, Struct) and (t.size or 0) > MOST_IN_REGISTERS


def registers(t: Any) -> list[str]:
    """Return the types of the registers in which a value is passed or returned."""
    if isinstance(t, Struct):
        return [] if is_in_memory(t) else ["u64"] * -(-(t.size or 0) // REGISTER)
    return [] if t == VOID else [kind(t)]


def address_taken(body: Node) -> set[str]:
    """Return the names after `&`. Any variable of such a name needs a slot."""
    places = [getattr(each, "place", None) for each in all_nodes(body) if _is(each, "Address")]
    return {getattr(each, "name", "") for each in places}


def _is(phrase: Node, constructor: str) -> bool:
    return type(phrase).__name__ == constructor


def case_label(switch: str, value: int | None) -> str:
    return f"{switch}.{'default' if value is None else str(value).replace('-', 'minus')}"


def words_of(text: bytes, offset: int) -> list[Node]:
    return [TAC["Word"](at, "u8", byte) for at, byte in enumerate(text, offset)]


class Output:
    """The unit that is being made. A name that is made here has a dot, so no other is like it."""

    def __init__(self) -> None:
        self._numbers = itertools.count(1)
        self._data: dict[str, Node] = {}
        self._procedures: list[Node] = []
        self.begin_function(())

    def definitions(self) -> list[Node]:
        return [*self._data.values(), *self._procedures]

    def global_name(self, stem: str) -> str:
        return f"@{self._name(stem)}"

    def define(self, name: str, size: int | None, contents: list[Node]) -> None:
        """Note some data. Of several declarations, the one with an initialiser counts."""
        if size and (contents or name not in self._data):
            self._data[name] = TAC["Data"](name, size, contents)

    def string(self, text: bytes) -> str:
        self.define(name := self.global_name("string"), len(text) + 1, words_of(text, 0))
        return name

    def begin_function(self, addressed: Collection[str]) -> None:
        self._addressed = addressed
        self._parameters: list[Node] = []
        self._locals: list[Node] = []
        self._code: list[Node] = []

    def end_function(self, name: str, results: list[str]) -> None:
        frame, code = TAC["Frame"](self._locals), TAC["Code"](self._code)
        self._procedures.append(
            TAC["Procedure"](f"@{name}", self._parameters, results, frame, code)
        )

    def emit(self, *instructions: Node) -> None:
        self._code += instructions

    def parameter(self, t: str) -> Any:
        self._parameters.append(TAC["Variable"](t, name := self._name("p")))
        return TAC["Temp"](name)

    def variable(self, t: str, stem: str = "t") -> Any:
        self._locals.append(TAC["Scalar"](t, name := self._name(stem)))
        return TAC["Temp"](name)

    def slot(self, stem: str, size: int) -> InSlot:
        """Make a slot of whole registers, so that a small structure can be moved in those."""
        self._locals.append(TAC["Slot"](name := self._name(stem), size + -size % REGISTER))
        return InSlot(name)

    def local(self, name: str, t: Any) -> Any:
        is_plain = is_scalar(t) and name not in self._addressed
        return self.variable(kind(t), name) if is_plain else self.slot(name, t.size)

    def _name(self, stem: str) -> str:
        return f"{stem}.{next(self._numbers)}"
