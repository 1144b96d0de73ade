"""The types of KIZE's expressions.

A clause returns a type, or None once it has reported an error, so that one mistake gets one
message. Besides the types that can be declared there are "string" and "null".
"""

from __future__ import annotations

import itertools
from typing import Any

from languages.kaiser.check import KaiserChecker
from languages.kize import syntax as s
from semantics.syntax.scopes import Scope
from semantics.syntax.tree import Node, children
from semantics.text.diagnostics import counted

Names = Scope[Any]
Type = str | None

NUMBERS = ("int", "real")
NOUNS = {
    s.Constant: "a constant",
    s.ArrayType: "a type",
    s.RecordType: "a type",
    s.Signature: "a procedure",
    s.Variable: "a variable",
    s.Parameter: "a parameter",
}


def is_pointer(type: str) -> bool:
    return type.startswith("^") or type == "null"


def matches(wanted: str, given: str) -> bool:
    return wanted == given or (given == "null" and is_pointer(wanted))


class ExpressionChecker(KaiserChecker):
    def __init__(self) -> None:
        super().__init__()
        self.types: dict[str, s.ArrayType | s.RecordType] = {}
        self.fields: dict[str, Scope[s.Variable]] = {}
        """By the name of their record."""
        self.called: list[s.Apply | s.Call] = []

    def declared_node(self, phrase: Node, scope: Names) -> Type:
        """The clause for a node that an extension declares: it takes and gives integers."""
        for part in children(phrase):
            if isinstance(part, s.Expression):
                self.expect(part, scope, "an operand", "int")
            else:
                self.check(part, scope)
        return "int" if isinstance(phrase, s.Expression) else None

    def Real(self, e: s.Real, scope: Names) -> Type:
        return "real"

    def String(self, e: s.String, scope: Names) -> Type:
        return "string"

    def Null(self, e: s.Null, scope: Names) -> Type:
        return "null"

    def New(self, e: s.New, scope: Names) -> Type:
        return f"^{e.type}" if self.require_type(e, e.type) else None

    # Paths

    def Name(self, e: s.Name, scope: Names) -> Type:
        match self.declaration(e, e.name, scope):
            case s.Variable(_, declared) | s.Parameter(_, declared):
                return self.known(declared)
            case s.Constant(_, value):
                return {s.Number: "int", s.Real: "real", s.String: "string"}.get(type(value))
            case s.Signature():
                return self.wrong(e, f"'{e.name}' is a procedure, and a call needs parentheses")
            case None:
                return None
        return self.wrong(e, f"'{e.name}' is a type, so it has no value")

    def Element(self, e: s.Element, scope: Names) -> Type:
        whole = self.check(e.array, scope)
        self.expect(e.index, scope, "a subscript", "int")
        if isinstance(array := self.types.get(whole), s.ArrayType):
            return self.known(array.element)
        return whole and self.wrong(e, f"only an array has elements, but this is {whole}")

    def Field(self, e: s.Field, scope: Names) -> Type:
        whole = self.check(e.record, scope)
        if whole not in self.fields:
            return whole and self.wrong(e, f"only a record has fields, but this is {whole}")
        if field := self.fields[whole].get(e.name):
            return self.known(field.type)
        hint = self.suggestion(e.name, self.fields[whole].own)
        return self.wrong(e, f"{whole} has no field '{e.name}'", hint)

    def Target(self, e: s.Target, scope: Names) -> Type:
        pointer: Type = self.check(e.pointer, scope)
        if pointer and pointer.startswith("^"):
            return pointer[1:]
        return pointer and self.wrong(e, f"only a pointer can be followed, but this is {pointer}")

    def Bracketed(self, e: s.Bracketed, scope: Names) -> Any:
        return self.check(e.path, scope)

    def Address(self, e: s.Address, scope: Names) -> Type:
        type = self.variable(e.path, scope, "the operand of '&'")
        return type and f"^{type}"

    # Operators

    def Plus(self, e: s.Plus, scope: Names) -> Type:
        return self.expect(e.operand, scope, "the operand of a sign", *NUMBERS)

    def Minus(self, e: s.Minus, scope: Names) -> Type:
        return self.expect(e.operand, scope, "the operand of a sign", *NUMBERS)

    def Not(self, e: s.Not, scope: Names) -> Type:
        self.expect(e.operand, scope, "the operand of 'not'", "int")
        return "int"

    def And(self, e: s.And, scope: Names) -> Type:
        return self.operands(e, "and", scope, ("int",))

    def Or(self, e: s.Or, scope: Names) -> Type:
        return self.operands(e, "or", scope, ("int",))

    def Arithmetic(self, e: s.Arithmetic, scope: Names) -> Type:
        return self.operands(e, e.operator, scope, ("int",) if e.operator == "%" else NUMBERS)

    def operands(self, e: Any, operator: str, scope: Names, allowed: tuple[str, ...]) -> Type:
        left, right = self.check(e.left, scope), self.check(e.right, scope)
        if left in allowed and right in allowed:
            return "real" if "real" in (left, right) else "int"
        if left and right:
            wanted = " or ".join(allowed)
            self.error(e, f"'{operator}' takes {wanted} operands, but these are {left} and {right}")
        return None

    def Compare(self, e: s.Compare, scope: Names) -> Type:
        left, right = self.check(e.left, scope), self.check(e.right, scope)
        if not (left and right) or (left in NUMBERS and right in NUMBERS):
            return "int"
        if not (is_pointer(left) and (matches(left, right) or matches(right, left))):
            self.error(e, f"{left} cannot be compared with {right}")
        elif e.relation not in ("=", "<>"):
            self.error(e, f"'{e.relation}' cannot compare {left} with {right}", "use '=' or '<>'")
        return "int"

    # Calls

    def Apply(self, e: s.Apply, scope: Names) -> Type:
        signature = self.call(e, scope)
        if signature and not signature.result:
            self.error(e, f"'{e.name}' has no result", "a subroutine is called with 'call'")
        return signature.result if signature else None

    def call(self, call: s.Apply | s.Call, scope: Names) -> s.Signature | None:
        callee = self.declaration(call, call.name, scope)
        if not isinstance(callee, s.Signature):
            if callee:
                self.error(call, f"'{call.name}' is {NOUNS[type(callee)]}, so it cannot be called")
            self.check_children(call, scope)
            return None
        self.called.append(call)
        if len(call.arguments) == len(callee.parameters):
            for argument, parameter in zip(call.arguments, callee.parameters, strict=True):
                self.argument(argument, parameter, scope)
        else:
            wanted = counted(len(callee.parameters), "argument")
            self.error(call, f"'{call.name}' takes {wanted}, not {len(call.arguments)}")
            self.check_children(call, scope)
        return callee

    def argument(self, e: s.Expression, parameter: s.Parameter, scope: Names) -> None:
        role = f"the argument for {'var ' if parameter.is_var else ''}'{parameter.name}'"
        given = self.variable(e, scope, role) if parameter.is_var else self.check(e, scope)
        if given and self.known(parameter.type) and not matches(parameter.type, given):
            are_numbers = given in NUMBERS and parameter.type in NUMBERS
            hint = "arguments are never converted" if are_numbers else ""
            self.error(e, f"{role} must be {parameter.type}, but this is {given}", hint)

    # Helpers

    def expect(self, e: s.Expression, scope: Names, role: str, *allowed: str) -> Type:
        return self.among(allowed, e, self.check(e, scope), role)

    def among(self, allowed: tuple[str, ...], e: Node, given: Type, role: str) -> Type:
        if given is None or given in allowed:
            return given
        return self.wrong(e, f"{role} must be {' or '.join(allowed)}, but this is {given}")

    def variable(self, e: s.Expression, scope: Names, role: str) -> Type:
        """The type of a phrase that has to denote a variable."""
        type: Type = self.check(e, scope)
        if isinstance(e, s.Name) and isinstance(scope.get(e.name), s.Constant):
            return self.wrong(e, f"{role} must be a variable, but '{e.name}' is a constant")
        return type if isinstance(e, s.PATHS) else self.wrong(e, f"{role} must be a variable")

    def known(self, type: str) -> Type:
        """A declared type, unless its declaration was an error."""
        base = type.lstrip("^")
        return type if base in NUMBERS or base in self.types else None

    def require_type(self, phrase: Node, type: str) -> Type:
        if not self.known(type):
            base = type.lstrip("^")
            hint = self.suggestion(base, itertools.chain(NUMBERS, self.types))
            self.error(phrase, f"no type '{base}' is declared before this", hint)
        return self.known(type)

    def wrong(self, phrase: Node, message: str, hint: str = "") -> Type:
        self.error(phrase, message, hint)
        return None
