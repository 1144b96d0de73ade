"""Compiles the calculus to the closure machine. A scope lists the names, the innermost first."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from semwb.kit import Compiler

from .machine import CONS, FALSE, INL, INR, MACHINE, NIL, PAIR, REF, TRUE

Scope = tuple[str | None, ...]
Arm = tuple[Scope, Any]  # some names that have just been bound, and the phrase that sees them


def strict(fields: str, *instruction: Any) -> Callable[[Compiler, Any, Scope], None]:
    """Return the clause that evaluates some fields from left to right, and then one instruction."""

    def clause(compiler: Compiler, e: Any, scope: Scope) -> None:
        for field in fields.split():
            compiler.compile(getattr(e, field), scope)
        compiler.emit(*instruction)

    return clause


class Closures(Compiler):
    machine = MACHINE

    def Program(self, p: Any, scope: None) -> None:
        self.compile(p.body, ())
        self.emit("PRINT")

    Add = strict("left right", "ADD")
    Sub = strict("left right", "MONUS")
    Less = strict("left right", "LESS")
    App = strict("function argument", "APPLY")
    Pair = strict("first second", "BUILD", PAIR, 2)
    Cons = strict("head tail", "BUILD", CONS, 2)
    Nil = strict("", "BUILD", NIL, 0)
    Inl = strict("value", "BUILD", INL, 1)
    Inr = strict("value", "BUILD", INR, 1)
    Fst = strict("pair", "PART", 0)
    Snd = strict("pair", "PART", 1)
    New = strict("value", "BUILD", REF, 1)
    Get = strict("target", "PART", 0)
    Assign = strict("target value", "SET")

    def Num(self, e: Any, scope: Scope) -> None:
        self.emit("NUMBER", e.value)

    def Truth(self, e: Any, scope: Scope) -> None:
        self.emit("BUILD", TRUE if e.value else FALSE, 0)

    def Var(self, e: Any, scope: Scope) -> None:
        self.emit("ACCESS", scope.index(e.name))

    def Seq(self, e: Any, scope: Scope) -> None:
        self.compile(e.first, scope)
        self.emit("BIND")
        self.inside(((None,), e.second), scope)

    def Let(self, e: Any, scope: Scope) -> None:
        self.compile(e.value, scope)
        self.emit("BIND")
        self.inside(((e.name,), e.body), scope)

    def Lam(self, e: Any, scope: Scope) -> None:
        self.function(e.body, (e.name, None, *scope))

    def Rec(self, e: Any, scope: Scope) -> None:
        self.function(e.body, (e.name, e.function, *scope))

    def If(self, e: Any, scope: Scope) -> None:
        self.cases(e.test, TRUE, ((), e.then), ((), e.otherwise), scope)

    def Case(self, e: Any, scope: Scope) -> None:
        self.cases(e.sum, INL, ((e.x,), e.left), ((e.y,), e.right), scope)

    def Match(self, e: Any, scope: Scope) -> None:
        self.cases(e.list, NIL, ((), e.empty), ((e.y, e.x), e.other), scope)

    def function(self, body: Any, scope: Scope) -> None:
        start, end = self.label(), self.label()
        self.emit("JUMP", end)
        self.place(start)
        self.compile(body, scope)
        self.emit("RETURN")
        self.place(end)
        self.emit("CLOSURE", start)

    def cases(self, subject: Any, tag: int, first: Arm, second: Arm, scope: Scope) -> None:
        other, end = self.label(), self.label()
        self.compile(subject, scope)
        self.emit("CASE", tag, other)
        self.inside(first, scope)
        self.emit("JUMP", end)
        self.place(other)
        self.inside(second, scope)
        self.place(end)

    def inside(self, arm: Arm, scope: Scope) -> None:
        names, body = arm
        self.compile(body, (*names, *scope))
        if names:
            self.emit("UNBIND", len(names))
