"""Declares instructions and their operands.

Each instruction is declared once. The dispatch loop, the assembler, the listing and the trace all
work from that declaration.
"""

from __future__ import annotations

import enum
import functools
import inspect
import re
from collections.abc import Callable, Mapping
from typing import Any

import attrs

from semantics.runtime.numerals import integer, numeral
from semantics.runtime.outcomes import Fault
from semantics.text.diagnostics import error


class Flow(enum.StrEnum):
    """Where control can go after an instruction."""

    NEXT = "next"
    JUMP = "jump"  # to its address operand
    BRANCH = "branch"  # to its address operand, or to the next instruction
    CALL = "call"  # to its address operand, and later back to the next instruction
    RETURN = "return"
    HALT = "halt"
    COMPUTED = "computed"  # to an address that is known only at run time


@attrs.define(eq=False)
class Label:
    """An address that code may refer to before it is placed."""

    address: int | None = None


@attrs.frozen
class Operand:
    """A kind of operand. `read` raises ValueError if the text is not an operand of this kind."""

    description: str
    accepts: Callable[[Any], bool]
    read: Callable[[str], Any] = integer
    show: Callable[[Any], str] = numeral


INTEGER = Operand("an integer", lambda value: type(value) is int)
NATURAL = Operand("a natural number", lambda value: type(value) is int and value >= 0)
ADDRESS = attrs.evolve(NATURAL, description="a code address")

Behaviour = Callable[..., Any]
Shape = Callable[..., object]
Execute = Callable[[Any, tuple[Any, ...]], None]


@attrs.frozen(eq=False, slots=False)
class Instruction:
    """An entry in a machine's instruction table. The `instruction` decorator makes one."""

    mnemonic: str
    opcode: int | None
    operands: Mapping[str, Operand]
    pops: tuple[str, ...]
    pushes: tuple[str, ...]
    irregular: bool
    """Whether the behaviour changes the stack's height beyond the declared pops and pushes."""
    flow: Flow
    behaviour: Behaviour
    shape: Shape | None = None
    has_spare_opcode: bool = False
    """True if it was declared without an opcode, and its machine has given it a free one."""

    @property
    def effect(self) -> str:
        """The stack effect as it is declared, such as "a b -- c"."""
        declared = " ".join([*self.pops, "--", *self.pushes])
        return f"... {declared}" if self.irregular else declared

    def renamed(self, mnemonic: str, opcode: int | None = None) -> Instruction:
        """Return a copy with a new mnemonic and opcode, for use in another machine's table."""
        return attrs.evolve(self, mnemonic=mnemonic, opcode=opcode, has_spare_opcode=False)

    @functools.cached_property
    def address_positions(self) -> list[int]:
        return [i for i, kind in enumerate(self.operands.values()) if kind is ADDRESS]

    @functools.cached_property
    def accepts(self) -> Callable[[tuple[Any, ...]], bool]:
        """A test that operands are of the right number and kinds, and that none is a label."""
        return _tester(len(self.operands))(*[kind.accepts for kind in self.operands.values()])

    @functools.cached_property
    def execute(self) -> Execute:
        """A function that pops the arguments, calls the behaviour and pushes its results."""
        return _wrapper(len(self.operands), len(self.pops), len(self.pushes))(self.behaviour)


def instruction(
    stack: str = "--",
    *,
    mnemonic: str | None = None,
    opcode: int | None = None,
    operands: Mapping[str, Operand] | None = None,
    flow: Flow = Flow.NEXT,
    shape: Shape | None = None,
) -> Callable[[Behaviour], Instruction]:
    """Declare an instruction, named after its function unless a mnemonic is given.

    `stack` is its effect, with the top on the right: "a b -- c". The function takes the machine's
    state, the operands and the popped values, and returns what to push (a tuple, for several).
    A leading "..." says that the function also pops or pushes for itself. The verifier then needs
    `shape`: a function that takes a Height and the operands, and changes the Height as the
    instruction would change the stack.
    """

    def declare(behaviour: Behaviour) -> Instruction:
        name = mnemonic or behaviour.__name__
        effect = re.fullmatch(r"\s*(\.\.\.)?([\w\s]*)--([\w\s]*)", stack)
        if not effect:
            hint = "write 'a b -- c'"
            raise error(f"instruction {name}: '{stack}' is no stack effect", hint=hint)
        pops, pushes = tuple(effect[2].split()), tuple(effect[3].split())
        wanted = ["m", *(operands or {}), *pops]
        if len(inspect.signature(behaviour).parameters) != len(wanted):
            raise error(f"instruction {name}: its function must take ({', '.join(wanted)})")
        return Instruction(
            name, opcode, operands or {}, pops, pushes, bool(effect[1]), flow, behaviour, shape
        )

    return declare


@functools.cache
def _tester(operands: int) -> Callable[..., Callable[[tuple[Any, ...]], bool]]:
    """Return a factory of `Instruction.accepts` tests for this number of operands.

    The test is generated with its loop unrolled, and so takes a fifth of the time.
    """
    tests = [f" and type(o[{i}]) is not Label and test{i}(o[{i}])" for i in range(operands)]
    parameters = ", ".join(f"test{i}" for i in range(operands))
    source = f"lambda {parameters}: lambda o: len(o) == {operands}{''.join(tests)}"
    tester: Callable[..., Any] = eval(compile(source, "<instruction>", "eval"), {"Label": Label})
    return tester


@functools.cache
def _wrapper(operands: int, pops: int, pushes: int) -> Callable[[Behaviour], Execute]:
    """Return a function that wraps a behaviour in this number of pops and pushes.

    The wrapper is generated for these counts, and so takes half the time of one that uses `*args`.
    """
    popped, pushed = [f"a{i}" for i in range(pops)], [f"r{i}" for i in range(pushes)]
    arguments = ["m", *[f"operands[{i}]" for i in range(operands)], *popped]
    body = []
    if popped:
        body.append(f"try: {'; '.join(f'{name} = m.pop()' for name in reversed(popped))}")
        body.append("except IndexError: raise Fault('stack underflow') from None")
    body.append(f"{', '.join(pushed) or '_'} = behaviour({', '.join(arguments)})")
    body += [f"m.push({name})" for name in pushed]
    lines = ["def wrap(behaviour):", " def execute(m, operands):", *[f"  {line}" for line in body]]
    namespace: dict[str, Any] = {"Fault": Fault}
    exec(compile("\n".join([*lines, " return execute"]), "<instruction>", "exec"), namespace)
    wrap: Callable[[Behaviour], Execute] = namespace["wrap"]
    return wrap
