"""Right compilers, instructions and extensions, which must pass."""

import operator

from languages.epl import syntax as s
from languages.expr import syntax as e
from semwb.kit import Fault, Scope, instruction, node

from . import printing, right
from .constructs import (
    COUNT,
    adding,
    comparing_by_a_table,
    rule_for_add,
    with_abort,
    with_choose,
    with_for,
    with_swap,
    with_write,
)


@right("While", COUNT)
class TestAtTheBottom:
    def While(self, c, frame):
        top, test = self.label(), self.label()
        self.emit("JMP", test)
        self.place(top)
        self.compile(c.body, frame)
        self.place(test)
        self.compile(c.test, frame)
        self.emit("NOT")
        self.emit("JFALSE", top)


@right("While", COUNT)
class TestTwice:
    def While(self, c, frame):
        end = self.label()
        self.unless(c.test, frame, end)
        top = self.place(self.label())
        self.compile(c.body, frame)
        self.compile(s.Not(c.test), frame)
        self.emit("JFALSE", top)
        self.place(end)


@right("While", COUNT)
class Unrolled:
    def While(self, c, frame):
        top, end = self.place(self.label()), self.label()
        for _ in range(2):
            self.unless(c.test, frame, end)
            self.compile(c.body, frame)
        self.emit("JMP", top)
        self.place(end)


@right("While", "in/out n; while true do n := n + 1 / n.")
class EndlessWithoutATest:
    def While(self, c, frame):
        if c.test != s.Truth(True):
            return super().While(c, frame)
        top = self.place(self.label())
        self.compile(c.body, frame)
        self.emit("JMP", top)


@right("Add", "in/out n; while n < 2 + 3 do n := n + 0 + 1.")
class Folding:
    def Add(self, a, frame):
        match a.left, a.right:
            case s.Number(m), s.Number(n):
                self.emit("LIT", m + n)
            case _, s.Number(0):
                self.compile(a.left, frame)
            case _:
                super().Add(a, frame)


@right("Mul", "2 * 3")
class FoldingInExpr:
    def Mul(self, a, scope):
        if isinstance(a.left, e.Number) and type(a.right) is e.Number:
            return self.compile(e.Number(a.left.value * a.right.value), scope)
        return super().Mul(a, scope)


@right("Div", "in/out n; while n < 0 do n := n + 7 / 2.")
class FoldingAQuotient:
    def Div(self, a, frame):
        if isinstance(a.left, s.Number) and isinstance(a.right, s.Number) and a.right.value:
            m, n = a.left.value, a.right.value
            return self.emit("LIT", abs(m) // abs(n) * (1 if (m < 0) == (n < 0) else -1))
        return super().Div(a, frame)


@right("If", "in/out n; while n > 0 do if not n = 3 then n := n - 1.")
class NotAsAJump:
    def unless(self, test, frame, target):
        if not isinstance(test, s.Not):
            return super().unless(test, frame, target)
        holds = self.label()
        super().unless(test.operand, frame, holds)
        self.emit("JMP", target)
        self.place(holds)


@right("Add", COUNT)
def converting_and_testing_membership():
    def ADD(m, a, b):
        if b in {1, 2} or b in range(5, 9) or b in {3: "three"}:
            return int(a) + int(b)
        return operator.add(a, b) if isinstance(a, int) and type(b) is int else 0

    return adding(ADD)


@right("Add", COUNT)
def a_primitive_that_converts():
    def plus(m, n):
        return m + 1 if n in frozenset([1]) else sum([int(m), n])

    return {"domains": [plus], "rules": rule_for_add("plus(m, n)")}


@right("Add", COUNT)
def an_instruction_that_pops_for_itself():
    @instruction("... --")
    def ADD(m):
        top = m.pop()
        m.stack[-1] += top

    return {"instructions": [ADD]}


@right("Compare", COUNT)
def one_rule_for_all_comparisons():
    return {"rules": comparing_by_a_table()}


@right("Write", "in/out n; while n > 0 do [write 10 / (n - 3); n := n - 1].")
def write():
    return with_write(lambda m, z: m.io.write(str(z) + "\n"))


@right("Swap", "in/out a, b; while a > 0 do [swap a b; a := a - 1].")
def swap():
    class Compiling:
        def Swap(self, c, frame):
            self.compile(s.Name(c.a), frame)
            self.compile(s.Assign(c.a, s.Name(c.b)), frame)
            self.emit("STORE", frame.level - frame[c.b].level, frame[c.b].offset)

    return with_swap(Compiling)


@right("For", "in/out n, s; var i; for i := 1 to n do s := s + i.")
def for_loop():
    return with_for("LE")


@right("Choose", "in/out n; while n <> 0 do n := {n > 0 ? n - 1 ! n + 1}.")
def conditional_expression():
    class Compiling:
        def Choose(self, a, frame):
            self.IfElse(a, frame)

    return with_choose(Compiling)


@right("IfZero", "let x = 5 in {1 ? abort ! x}")
def choice_and_fault_in_expr():
    return with_abort("-- v")


@right("Mod", "in/out a, b; while b <> 0 do [a := a % b; b := b - 1].")
def remainder():
    @node
    class Mod(s.Arithmetic):
        left: s.Arithmetic
        right: s.Arithmetic

    @instruction("a b -- c")
    def MOD(m, a, b):
        if not b:
            raise Fault("division by zero", f"{a} % 0")
        return abs(a) % abs(b) if a >= 0 else -(abs(a) % abs(b))

    class Compiling:
        def Mod(self, a, frame):
            self.binary(a.left, a.right, frame, "MOD")

    rules = """rule Mod
      env |- a => m
      env |- b => n
      where n != 0 or raise Fault("division by zero")
      ---
      env |- Mod(a, b) => m - n * quotient(m, n)"""
    return {
        "grammar": '%extend term: term "%" factor -> mod',
        "nodes": [Mod],
        "printer": printing(Mod="({} % {})"),
        "rules": rules,
        "compiler": Compiling,
        "instructions": [MOD],
    }


@right("With", "with x = 2 do (x * x)")
def a_binder_in_expr():
    @node
    class With(e.Expression):
        name: str
        value: e.Expression
        body: e.Expression

    class Checking:
        def With(self, p, scope):
            self.Let(e.Let((e.Binding(p.name, p.value),), p.body), scope)

    class Compiling:
        def With(self, p, scope):
            self.compile(p.value, scope)
            inner = Scope(scope)
            inner[p.name] = self.height
            self.compile(p.body, inner)
            self.emit("SSwap")
            self.emit("SPop")

    rules = """rule With
      env |- a => v
      env | {x: v} |- b => w
      ---
      env |- With(x, a, b) => w"""
    return {
        "grammar": '%extend factor: "with" NAME "=" expression "do" factor -> with',
        "nodes": [With],
        "printer": printing(With="with {} = {} do ({})"),
        "checker": Checking,
        "rules": rules,
        "compiler": Compiling,
    }
