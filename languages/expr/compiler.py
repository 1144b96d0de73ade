"""Four compilers for Expr. They differ only in what they make of variables."""

from __future__ import annotations

from typing import Any, ClassVar

import attrs

from languages.expr import syntax as s
from machines import indexed, ps, rpn, sm
from machines.core.compiler import Compiler
from semantics.runtime.outcomes import Unfit
from semantics.syntax.scopes import Scope

LARGEST_EXPANSION = 500_000

Names = Scope[Any]


class Postfix(Compiler):
    """An expression's code has the net effect of pushing its value."""

    mnemonics: ClassVar[dict[str, str]]

    def Program(self, p: s.Program, scope: None) -> None:
        self.compile(p.expression, Scope())

    def Number(self, e: s.Number, scope: Names) -> None:
        self.emit(self.mnemonics["push"], e.value)

    def Add(self, e: s.Add, scope: Names) -> None:
        self.binary(e.left, e.right, scope, self.mnemonics["+"])

    def Sub(self, e: s.Sub, scope: Names) -> None:
        self.binary(e.left, e.right, scope, self.mnemonics["-"])

    def Mul(self, e: s.Mul, scope: Names) -> None:
        self.binary(e.left, e.right, scope, self.mnemonics["*"])

    def bindings_and_body(self, e: s.Let, scope: Names) -> None:
        inner = Scope(scope)
        for binding in e.bindings:
            self.compile(binding, inner)
        self.compile(e.body, inner)


class StackCompiler(Postfix):
    """A variable stays on the stack, among intermediate results, where its value was computed."""

    machine = sm.machine
    mnemonics = {"push": "SCstI", "+": "SAdd", "-": "SSub", "*": "SMul"}
    height = 0

    def emit(self, mnemonic: str, *operands: Any) -> None:
        super().emit(mnemonic, *operands)
        entry = self.machine.instructions[mnemonic]
        self.height += len(entry.pushes) - len(entry.pops)

    def Name(self, e: s.Name, scope: Names) -> None:
        self.emit("SVar", self.height - scope[e.name])

    def Binding(self, d: s.Binding, scope: Names) -> None:
        self.compile(d.value, scope)
        scope[d.name] = self.height

    def Let(self, e: s.Let, scope: Names) -> None:
        self.bindings_and_body(e, scope)
        for _ in e.bindings:
            self.emit("SSwap")
            self.emit("SPop")


class IndexedCompiler(Postfix):
    """A variable is the number of bindings between its use and its own."""

    machine = indexed.machine
    mnemonics = {"push": "TCstI", "+": "TAdd", "-": "TSub", "*": "TMul"}
    depth = 0

    def Name(self, e: s.Name, scope: Names) -> None:
        self.emit("TVar", self.depth - scope[e.name])

    def Binding(self, d: s.Binding, scope: Names) -> None:
        self.compile(d.value, scope)
        self.emit("TLet")
        self.depth += 1
        scope[d.name] = self.depth

    def Let(self, e: s.Let, scope: Names) -> None:
        self.bindings_and_body(e, scope)
        for _ in e.bindings:
            self.emit("TEnd")
            self.depth -= 1


@attrs.define
class Substitute:
    """A term, with the scope in which its own variables are to be substituted."""

    term: s.Expression
    scope: Names
    code: tuple[int, int] | None = None
    """Where its first use begins and ends. Later ones are copies."""


class RpnCompiler(Postfix):
    """There are no variables: each use of one is replaced by the term that it is bound to."""

    machine = rpn.machine
    mnemonics = {"push": "RCstI", "+": "RAdd", "-": "RSub", "*": "RMul"}
    never_emits = ("RDup", "RSwap")

    def Name(self, e: s.Name, scope: Names) -> None:
        substitute, assembler = scope[e.name], self._assembler
        start = assembler.here
        if not (substitute.code and assembler.repeat(*substitute.code)):
            self.compile(substitute.term, substitute.scope)
            substitute.code = start, assembler.here
        if assembler.here > LARGEST_EXPANSION:
            raise Unfit(f"without its 'let's it has over {LARGEST_EXPANSION:,} instructions")

    def Binding(self, d: s.Binding, scope: Names) -> None:
        scope[d.name] = Substitute(d.value, scope.outer or Scope())

    def Let(self, e: s.Let, scope: Names) -> None:
        for binding in e.bindings:
            scope = Scope(scope)  # one for each, so that a term never sees a later binding
            self.compile(binding, scope)
        self.compile(e.body, scope)


class PostScriptCompiler(Postfix):
    """A variable is defined under its name and its binding depth, as `x.2`.

    So it hides neither an outer `x` nor an operator such as `add`. A dictionary for each `let`
    would keep the plain names, but Ghostscript's stack of dictionaries is only some hundreds deep.
    """

    machine = ps.machine
    mnemonics = {"push": "integer", "+": "add", "-": "sub", "*": "mul"}
    never_emits = machine.instructions.keys() - {
        *mnemonics.values(),
        "literal",
        "exch",
        "def",
        "execute",
        "=",
    }
    depth = 0

    def Program(self, p: s.Program, scope: None) -> None:
        super().Program(p, scope)
        self.emit("=")

    def Name(self, e: s.Name, scope: Names) -> None:
        self.emit("execute", scope[e.name])

    def Binding(self, d: s.Binding, scope: Names) -> None:
        self.compile(d.value, scope)
        self.depth += 1
        scope[d.name] = f"{d.name}.{self.depth}"
        self.emit("literal", scope[d.name])
        self.emit("exch")
        self.emit("def")

    def Let(self, e: s.Let, scope: Names) -> None:
        self.bindings_and_body(e, scope)
        self.depth -= len(e.bindings)
