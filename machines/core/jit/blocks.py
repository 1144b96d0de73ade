"""Compiles a recorded path of instructions into one Python function.

The function joins the basic blocks that the machine was seen to go through, and returns as soon as
the machine goes another way. If the path comes back to its start, the function loops. The line
number of each statement is its instruction's position in the path, so a traceback tells which
instruction faulted, at no cost to a run without faults.
"""

from __future__ import annotations

import ast
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

from machines.core.code import Op
from machines.core.jit.ast_helpers import (
    STATE,
    assign,
    call,
    field,
    load,
    on_line,
    parts,
    set_field,
)
from machines.core.jit.inlining import Writer
from machines.core.jit.state_fields import Fields, Promotion
from machines.core.machine import State
from semantics.runtime.outcomes import Fault

FRAME = """
def block(m, run, left):
    done = 0
    try:
        while True:
            pass
    except BaseException as exception:
        if is_ahead:
            pass
        blame(done, exception.__traceback__.tb_lineno)
        raise
"""
POP = """
try: value
except IndexError: raise underflow("stack underflow") from None
"""
Block = Callable[[State, Any, int], int]
"""A compiled block. It takes the state, the execution and the number of steps allowed, and returns
the number of steps made."""


class Taken(NamedTuple):
    """An instruction that has run, and where the machine went next."""

    address: int
    op: Op
    following: int


class BlockWriter:
    def __init__(self, m: State) -> None:
        self.m, self.writer, self.fields = m, Writer(m), Fields(m)
        self.above: list[ast.expr] = []
        """The top of the stack, while it is kept in variables."""
        self.is_list = self.writer.knows_state and m.push == m.stack.append

    def function(self, route: list[Taken], blame: Callable[[int, int], None]) -> Block:
        pieces = []
        for position, taken in enumerate(route, 1):
            self.writer.statements = []
            self.instruction(taken, position)
            pieces.append(self.writer.statements)
        self.close(route[-1], len(route), loops=route[-1].following == route[0].address)
        everything = [statement for piece in pieces for statement in piece]
        promotion = Promotion(self.fields, everything if self.writer.knows_state else [])
        module: Any = ast.parse(FRAME)
        *_, attempt = module.body[0].body
        module.body[0].body[:0] = on_line(promotion.fetching(), 1)
        attempt.handlers[0].body[0].body = on_line(promotion.storing(), 1)
        attempt.body[0].body = [
            statement
            for position, piece in enumerate(pieces, 1)
            for statement in on_line(promotion.statements(piece), position)
        ]
        names = {**self.writer.values, "blame": blame, "underflow": Fault}
        # Substituting constants can produce code such as `3 is x`, which Python warns about.
        with warnings.catch_warnings(action="ignore"):
            exec(compile(module, "<tier>", "exec"), names)
        made: Block = names["block"]
        return made

    def instruction(self, taken: Taken, position: int) -> None:
        address, op, following = taken
        entry, writer = op.instruction, self.writer
        popped = [self.pop() for _ in entry.pops][::-1]
        start = len(writer.statements)
        arguments = [load(STATE), *map(writer.known, op.operands), *popped]
        results = self.results(writer.apply(entry.behaviour, arguments), len(entry.pushes))
        touched = self.fields.touched(writer.statements[start:], skipping=ast.Raise)
        if STATE in touched or any(map(self.fields.is_stack, touched)):
            writer.statements[start:start] = self.spilled()
            self.above = []
        if may_jump := bool(touched & {STATE, "pc", "has_forgotten"}):
            writer.statements.insert(start, set_field(STATE, "pc", op.next))
        self.prepare_faults(writer.statements[start:], None if may_jump else op.next)
        for result in results:
            self.push(result)
        if may_jump:
            elsewhere: ast.expr
            elsewhere = ast.Compare(field(STATE, "pc"), [ast.NotEq()], [writer.known(following)])
            if touched & {STATE, "has_forgotten"}:
                elsewhere = ast.BoolOp(ast.Or(), [elsewhere, field(STATE, "has_forgotten")])
            writer.statements.append(ast.If(elsewhere, self.leaving(address, position), []))

    def close(self, last: Taken, length: int, loops: bool) -> None:
        statements = self.writer.statements
        statements += [set_field(STATE, "pc", last.following), *self.spilled()]
        self.above = []
        if loops:
            fits = ast.parse(f"if done + {2 * length} <= left: done += {length}; continue")
            statements += fits.body
        statements += self.leaving(last.address, length)

    def leaving(self, address: int, position: int) -> list[ast.stmt]:
        steps = ast.BinOp(load("done"), ast.Add(), ast.Constant(position))
        return [*self.spilled(), set_field("run", "address", address), ast.Return(steps)]

    def results(self, value: ast.expr, count: int) -> list[ast.expr]:
        if count == 0:
            self.writer.discard(value)
            return []
        return [self.writer.held(value)] if count == 1 else self.writer.unpacked(value, count)

    # The stack

    def push(self, value: ast.expr) -> None:
        if self.is_list:
            self.above.append(value)
        else:
            self.writer.discard(self.stack_call("push", value))

    def pop(self) -> ast.expr:
        if self.above:
            return self.above.pop()
        writer, name = self.writer, self.writer.variable()
        outer, writer.statements = writer.statements, []
        writer.statements.append(assign(name, self.stack_call("pop")))
        outer.append(ast.Try(writer.statements, _underflow(), [], []))
        writer.statements = outer
        return load(name)

    def stack_call(self, name: str, *arguments: ast.expr) -> ast.expr:
        if self.writer.knows_state:
            return self.writer.apply(getattr(self.m, name), list(arguments))
        return call(field(STATE, name), *arguments)

    def spilled(self) -> list[ast.stmt]:
        """Return statements that push the values held in variables onto the real stack."""
        push = self.writer.known(self.m.push)
        return [ast.Expr(call(push, value)) for value in self.above]

    def prepare_faults(self, statements: list[ast.stmt], pc: int | None) -> None:
        """Insert code before each `raise` to bring the stack, and `pc` if given, up to date.

        The expression that builds a fault's message may read any part of the state.
        """
        for part in list(parts(statements)):
            for body in (getattr(part, name, None) for name in ("body", "orelse")):
                if type(body) is list and body and type(body[-1]) is ast.Raise:
                    updates = self.spilled()
                    if pc is not None:
                        updates.append(set_field(STATE, "pc", pc))
                    body[-1:-1] = updates


def _underflow() -> list[ast.ExceptHandler]:
    attempt: Any = ast.parse(POP).body[0]
    handlers: list[ast.ExceptHandler] = attempt.handlers
    return handlers
