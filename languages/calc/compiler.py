"""From CALC to KBOX. Every variable is one word of static data."""

from __future__ import annotations

from languages.calc import syntax as s
from languages.kaiser.compiler import KaiserCompiler, all_but, result_register
from machines.kbox.image import Static
from machines.kbox.registers import SAR
from semantics.syntax.scopes import Scope

Variables = Scope[tuple[Static, str]]


class CalcCompiler(KaiserCompiler):
    never_emits = all_but(
        "MOVI MOV LDA LDR STR PUSH POP I2F F2I ADD SUB MUL DIV FADD FSUB FMUL FDIV",
        "RET GET GETLN PUT PUTLN",
    )

    def Program(self, p: s.Program, scope: None) -> None:
        variables: Variables = Scope()
        self.enter(p.procedure, self.label())
        for phrase in (*p.variables, *p.statements):
            self.compile(phrase, variables)
        self.leave()

    def Variable(self, d: s.Variable, variables: Variables) -> None:
        variables[d.name] = self.reserve(1), d.type

    def Name(self, e: s.Name, variables: Variables) -> str:
        type = self.address(e, variables)
        self.emit("LDR", result_register(type), SAR)
        return self.push(type)

    def Assign(self, c: s.Assign, variables: Variables) -> None:
        type = self.address(c.target, variables)
        self.emit("PUSH", SAR)
        self.store(type, self.compile(c.value, variables))

    def Read(self, c: s.Read, variables: Variables) -> None:
        type = self.address(c.target, variables)
        self.emit("PUSH", SAR)
        self.read(type)
        self.emit("GETLN")

    def Write(self, c: s.Write, variables: Variables) -> None:
        self.write(c.item, variables)
        self.emit("PUTLN")

    def address(self, variable: s.Expression, variables: Variables) -> str:
        """Put a variable's address in SAR, and return its type."""
        assert isinstance(variable, s.Name)
        static, type = variables[variable.name]
        self.emit("LDA", SAR, static)
        return type
