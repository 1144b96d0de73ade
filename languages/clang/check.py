"""Clang's static rules. A name is visible from its declaration to the end of its block."""

from __future__ import annotations

from typing import Any

from languages.clang import syntax as s
from semantics.syntax.checker import Checker
from semantics.syntax.scopes import Scope
from semantics.syntax.tree import Node
from semantics.text.diagnostics import counted

DEEPEST_LEVEL = 5
MOST_PROCESSES = 10

SCALARS, ARRAYS = (s.Var, s.Scalar), (s.ArrayVar, s.OpenArray)
NOUNS = {
    s.Const: "a constant",
    s.Var: "a variable",
    s.Scalar: "a variable",
    s.ArrayVar: "an array",
    s.OpenArray: "an array",
    s.Procedure: "a procedure",
    s.Function: "a function",
    s.Program: "the program",
}


class Names(Scope[Any]):
    """The declarations of one block, and the routine or program that it is the body of."""

    def __init__(self, outer: Names | None, owner: Node | None) -> None:
        super().__init__(outer)
        self.owner = owner


class ClangChecker(Checker):
    # Declarations

    def Program(self, p: s.Program, scope: None) -> None:
        outermost = Names(None, None)
        outermost[p.name] = p
        self.check(p.block, Names(outermost, p))

    def declare(self, d: Any, scope: Names) -> None:
        self.declare_once(d, scope)

    Const = Var = ArrayVar = Scalar = OpenArray = declare

    def routine(self, d: s.Procedure | s.Function, scope: Names) -> None:
        self.declare(d, scope)
        if scope.level == DEEPEST_LEVEL:
            self.error(
                d, f"blocks may be nested at most {DEEPEST_LEVEL} deep, the program included"
            )
        self.check_children(d, Names(scope, d))

    Procedure = Function = routine

    # Uses of names

    def use(self, phrase: Any, scope: Names, kinds: tuple[type, ...], otherwise: str) -> Any:
        """The declaration of a phrase's name, if it is of one of the kinds."""
        name, declaration = phrase.name, scope.get(phrase.name)
        if declaration is None:
            self.error(phrase, f"'{name}' is not declared", self.suggestion(name, scope.visible()))
        elif not isinstance(declaration, kinds):
            noun = NOUNS.get(type(declaration), "something else")
            needs_subscript = isinstance(declaration, ARRAYS) and isinstance(phrase, s.Name)
            otherwise = "needs a subscript" if needs_subscript else otherwise
            self.error(phrase, f"'{name}' is {noun}, so it {otherwise}")
        else:
            return declaration
        return None

    def Name(self, e: s.Name, scope: Names) -> None:
        declaration = self.use(e, scope, (s.Const, s.Function, *SCALARS), "has no value")
        if isinstance(declaration, s.Function):
            self.arguments(e, declaration, (), scope)

    def Index(self, e: s.Index, scope: Names) -> None:
        self.use(e, scope, ARRAYS, "takes no subscript")
        self.check(e.index, scope)

    def Apply(self, e: s.Apply, scope: Names) -> None:
        function = self.use(e, scope, (s.Function,), "cannot be called for a value")
        self.arguments(e, function, e.arguments, scope)

    def Call(self, c: s.Call, scope: Names) -> None:
        procedure = self.use(c, scope, (s.Procedure,), "cannot be called as a statement")
        self.arguments(c, procedure, c.arguments, scope)

    def arguments(
        self, call: Node, routine: Any, given: tuple[s.Expression, ...], scope: Names
    ) -> None:
        if routine is None:
            return
        if len(given) != len(routine.parameters):
            wanted = counted(len(routine.parameters), "argument")
            self.error(call, f"'{routine.name}' takes {wanted}, not {len(given)}")
        for parameter, argument in zip(routine.parameters, given, strict=False):
            if not isinstance(parameter, s.OpenArray):
                self.check(argument, scope)
            elif isinstance(argument, s.Name) and (
                not argument.span or argument.span.text.isalnum()
            ):
                self.use(argument, scope, ARRAYS, f"cannot be passed for '{parameter.name}[]'")
            else:
                self.error(argument, f"'{parameter.name}[]' takes the bare name of an array")

    def place(self, place: s.Expression, scope: Names, otherwise: str) -> None:
        if isinstance(place, s.Name):
            self.use(place, scope, SCALARS, otherwise)
        elif isinstance(place, s.Index):
            self.check(place, scope)
        else:
            self.error(place, "expected a variable")

    # Statements

    def Assign(self, c: s.Assign, scope: Names) -> None:
        self.place(c.place, scope, "cannot be assigned")
        self.check(c.value, scope)

    def Read(self, c: s.Read, scope: Names) -> None:
        for place in c.places:
            self.place(place, scope, "cannot be read into")

    def semaphore(self, c: s.Wait | s.Signal, scope: Names) -> None:
        self.place(c.semaphore, scope, "cannot be a semaphore")

    Wait = Signal = semaphore

    def Return(self, c: s.Return, scope: Names) -> None:
        if isinstance(scope.owner, s.Function):
            self.error(c, "a function must return a value")

    def ReturnValue(self, c: s.ReturnValue, scope: Names) -> None:
        if not isinstance(scope.owner, s.Function):
            self.error(c, "only a function can return a value")
        self.check(c.value, scope)

    def Cobegin(self, c: s.Cobegin, scope: Names) -> None:
        if not isinstance(scope.owner, s.Program):
            self.error(c, "COBEGIN may only stand in the main program's own body")
        if len(c.calls) > MOST_PROCESSES:
            self.error(
                c.calls[MOST_PROCESSES], f"COBEGIN can start at most {MOST_PROCESSES} processes"
            )
        for call in c.calls:
            if isinstance(call, s.Call):
                self.check(call, scope)
            else:
                self.error(call, "expected a call")
