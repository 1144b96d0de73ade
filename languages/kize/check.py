"""KIZE's static rules for declarations and statements."""

from __future__ import annotations

from languages.kize import syntax as s
from languages.kize.check_expressions import NUMBERS, ExpressionChecker, Names, matches
from semantics.syntax.scopes import Scope


class KizeChecker(ExpressionChecker):
    def __init__(self) -> None:
        super().__init__()
        self.defined: set[str] = set()
        # Of the procedure being checked:
        self.signature: s.Signature | None = None
        self.labels: set[int] = set()
        self.placed: set[int] = set()
        self.gotos: list[s.Goto] = []
        self.loops = 0

    def Program(self, p: s.Program, scope: None) -> None:
        names: Names = Scope()
        names["main"] = s.MAIN
        self.check_children(p, names)
        if not p.procedures or p.procedures[0].name != "main":
            self.error((*p.procedures, p)[0], "the first procedure must be 'main'")
        for call in self.called:
            if call.name not in self.defined:
                self.error(call, f"'{call.name}' is called, but never defined")

    # Declarations

    def Constant(self, d: s.Constant, scope: Names) -> None:
        if not isinstance(d.value, s.Number | s.Real | s.String):
            self.error(d.value, "a constant must be a number or a string")
        self.check(d.value, scope)
        self.declare(d, scope)

    def ArrayType(self, d: s.ArrayType, scope: Names) -> None:
        if self.expect(d.length, scope, "the size of an array", "int"):
            constant = scope.get(d.length.name) if isinstance(d.length, s.Name) else None
            length = constant.value if isinstance(constant, s.Constant) else d.length
            if not isinstance(length, s.Number) or length.value < 1:
                self.error(d.length, "the size of an array must be at least 1")
        self.declare_type(d, scope)
        self.component(d, d.element, d.name)

    def RecordType(self, d: s.RecordType, scope: Names) -> None:
        self.declare_type(d, scope)
        fields: Scope[s.Variable] = Scope()
        for field in d.fields:
            self.component(field, field.type, d.name)
            self.declare(field, fields)
        if self.types[d.name] is d:
            self.fields[d.name] = fields

    def declare_type(self, d: s.ArrayType | s.RecordType, scope: Names) -> None:
        self.declare(d, scope)
        self.types.setdefault(d.name, d)

    def component(self, d: s.Declaration, type: str, whole: str) -> None:
        if type == whole:
            self.error(d, f"'{whole}' cannot contain itself", f"it may contain a pointer, ^{whole}")
        self.require_type(d, type)

    def Variable(self, d: s.Variable, scope: Names) -> None:
        self.require_type(d, d.type)
        self.declare(d, scope)

    def Signature(self, d: s.Signature, scope: Names) -> None:
        self.declare(d, scope)
        parameters: Names = Scope()
        for parameter in d.parameters:
            self.require_type(parameter, parameter.type)
            self.declare(parameter, parameters)

    def Procedure(self, p: s.Procedure, scope: Names) -> None:
        self.signature = self.signature_of(p, scope)
        inner: Names = Scope(scope)
        for parameter in self.signature.parameters if self.signature else ():
            inner.own.setdefault(parameter.name, parameter)
        self.labels, self.placed, self.gotos = set(), set(), []
        self.check_children(p, inner)
        for goto in self.gotos:
            if self.has_label(goto) and goto.label not in self.placed:
                self.error(goto, f"this label is on no statement of '{p.name}'")

    def signature_of(self, p: s.Procedure, scope: Names) -> s.Signature | None:
        if p.name in self.defined:
            self.error(p, f"'{p.name}' is defined twice")
        self.defined.add(p.name)
        if isinstance(signature := scope.get(p.name), s.Signature):
            return signature
        self.error(p, f"'{p.name}' has no signature", "declare it under 'procedures'")
        return None

    # Labels

    def Label(self, d: s.Label, scope: Names) -> None:
        self.literal(d, d.number)
        if d.number in self.labels:
            self.error(d, "this label is declared twice")
        self.labels.add(d.number)

    def Labelled(self, c: s.Labelled, scope: Names) -> None:
        if self.has_label(c) and c.label in self.placed:
            self.error(c, "this label is on two statements")
        self.placed.add(c.label)
        self.check(c.statement, scope)

    def Goto(self, c: s.Goto, scope: Names) -> None:
        self.gotos.append(c)

    def has_label(self, c: s.Labelled | s.Goto) -> bool:
        if c.label not in self.labels:
            self.error(c, "this label is not declared", "list it under the procedure's 'labels'")
        return c.label in self.labels

    # Simple statements

    def Assign(self, c: s.Assign, scope: Names) -> None:
        wanted = self.variable(c.target, scope, "the target of ':='")
        given = self.check(c.value, scope)
        converts = wanted in NUMBERS and given in NUMBERS
        if wanted and given and not (converts or matches(wanted, given)):
            self.error(c, f"{given} cannot be assigned to {wanted}")

    def Read(self, c: s.Read, scope: Names) -> None:
        role = "what is read"
        for target in c.targets:
            self.among(NUMBERS, target, self.variable(target, scope, role), role)

    def Write(self, c: s.Write, scope: Names) -> None:
        for item in c.items:
            if (type := self.check(item, scope)) in self.types:
                self.error(item, f"a structure cannot be written, and this is {type}")

    def Dispose(self, c: s.Dispose, scope: Names) -> None:
        type = self.variable(c.pointer, scope, "what is disposed")
        if type and not type.startswith("^"):
            self.error(c.pointer, f"what is disposed must be a pointer, but this is {type}")

    def Call(self, c: s.Call, scope: Names) -> None:
        signature = self.call(c, scope)
        if signature and signature.result:
            self.error(c, f"'{c.name}' returns {signature.result}, so it belongs in an expression")

    def Return(self, c: s.Return, scope: Names) -> None:
        given = self.check(c.value, scope) if c.value else None
        if self.signature is None:
            return
        name, wanted = self.signature.name, self.signature.result
        if c.value is None and wanted and name != "main":
            self.error(c, f"'{name}' must return {wanted}, but this returns nothing")
        elif given and given != wanted:
            hint = "results are never converted" if given in NUMBERS and wanted in NUMBERS else ""
            self.error(c, f"'{name}' must return {wanted or 'nothing'}, but this is {given}", hint)

    # Control

    def If(self, c: s.If, scope: Names) -> None:
        self.expect(c.test, scope, "a condition", "int")
        self.check(c.then, scope)

    def IfElse(self, c: s.IfElse, scope: Names) -> None:
        self.expect(c.test, scope, "a condition", "int")
        self.check(c.then, scope)
        self.check(c.otherwise, scope)

    def Case(self, c: s.Case, scope: Names) -> None:
        self.expect(c.selector, scope, "a selector", "int")
        for arm in c.arms:
            self.literal(arm, arm.value)
            self.check(arm.statement, scope)
        self.check(c.default, scope)

    def While(self, c: s.While, scope: Names) -> None:
        self.expect(c.test, scope, "a condition", "int")
        self.loop_body(c.body, scope)

    def Repeat(self, c: s.Repeat, scope: Names) -> None:
        self.loop_body(c.body, scope)
        self.expect(c.test, scope, "a condition", "int")

    def For(self, c: s.For, scope: Names) -> None:
        self.among(("int",), c.counter, self.variable(c.counter, scope, "a counter"), "a counter")
        self.expect(c.start, scope, "a bound", "int")
        self.expect(c.limit, scope, "a bound", "int")
        self.loop_body(c.body, scope)

    def loop_body(self, c: s.Statement, scope: Names) -> None:
        self.loops += 1
        self.check(c, scope)
        self.loops -= 1

    def Next(self, c: s.Next, scope: Names) -> None:
        if not self.loops:
            self.error(c, "'next' is outside any loop")

    def Break(self, c: s.Break, scope: Names) -> None:
        if not self.loops:
            self.error(c, "'break' is outside any loop")
