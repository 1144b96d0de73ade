"""Inlines function calls, and folds the expressions that constant arguments determine.

The inlined code does what the call would have done, in the same order. A function that uses more of
Python than is handled here is simply called. A user's functions are never inlined, and nothing is
inlined for a user's state class, because inlining assumes that no global or method is rebound, and
that a function can reach the state only through its arguments.
"""

from __future__ import annotations

import ast
import builtins
import functools
import itertools
import types
import warnings
from collections.abc import Sequence
from typing import Any

from machines.core.introspection import is_bundled
from machines.core.jit.ast_helpers import (
    STATE,
    assign,
    assigned,
    block,
    call,
    is_state,
    load,
    parts,
)
from semantics.text.python import definition_of

DEEPEST, MOST_ROUNDS = 5, 6
HANDLED = (
    *(ast.Assign, ast.AugAssign, ast.AnnAssign, ast.Expr, ast.Return, ast.Raise, ast.Delete),
    *(ast.If, ast.While, ast.For, ast.Pass, ast.Name, ast.Constant, ast.Attribute, ast.Subscript),
    *(ast.Slice, ast.Tuple, ast.List, ast.Call, ast.BinOp, ast.UnaryOp, ast.BoolOp, ast.Compare),
    *(ast.IfExp, ast.JoinedStr, ast.FormattedValue),
    *(ast.operator, ast.unaryop, ast.boolop, ast.cmpop),
)
PLAIN_VALUES = (int, bool, str, float, range, types.NoneType)
PURE_BUILTINS = (type, isinstance, range, int, bool, abs)


@functools.cache
def body_of(code: types.CodeType) -> list[ast.stmt] | None:
    """Return the statements of a function, or None if it cannot be inlined."""
    definition = definition_of(code)
    if not definition or code.co_freevars or code.co_cellvars:
        return None
    if definition.args.vararg or definition.args.kwarg or definition.args.kwonlyargs:
        return None
    for part in parts(definition.body):
        if not isinstance(part, HANDLED) or str(getattr(part, "attr", "")).startswith("__"):
            return None
        if isinstance(part, ast.While | ast.For) and (part.orelse or _returns(part.body)):
            return None
        if isinstance(part, ast.Delete) and any(type(t) is ast.Name for t in part.targets):
            return None
    return None if {"locals", "vars", "_getframe"} & {*code.co_names} else definition.body


def _returns(statements: Sequence[ast.stmt]) -> bool:
    return any(type(part) is ast.Return for part in parts(statements))


class Writer:
    """Accumulates a generated function: its statements, variables and named constants."""

    def __init__(self, state: object) -> None:
        self.state = state
        self.knows_state = all(map(is_bundled, type(state).__mro__[:-1]))
        self.statements: list[ast.stmt] = []
        self.values: dict[str, Any] = {}
        self.changing: set[str] = set()
        """The variables that are assigned more than once."""
        self.numbers = itertools.count()
        self.depth = 0
        self.is_seldom = False
        """Whether this code depends on a run-time test, so that inlining would seldom pay."""

    def variable(self) -> str:
        return f"v{next(self.numbers)}"

    def known(self, value: Any) -> ast.expr:
        """Return an expression for a constant: a literal, or a name bound in `values`."""
        if value is None or type(value) is bool or (type(value) is int and abs(value) < 2**64):
            return ast.Constant(value)
        self.values[name := f"k{id(value):x}"] = value
        return load(name)

    def is_known(self, tree: ast.expr) -> bool:
        return type(tree) is ast.Constant or (type(tree) is ast.Name and tree.id in self.values)

    def value(self, tree: Any) -> Any:
        return tree.value if type(tree) is ast.Constant else self.values[tree.id]

    def is_plain(self, tree: ast.expr) -> bool:
        """True if the expression is a constant of a simple immutable type, and safe to fold."""
        return self.is_known(tree) and type(self.value(tree)) in (*PLAIN_VALUES, type)

    def held(self, tree: ast.expr, position: int | None = None) -> ast.expr:
        """Return an expression that keeps the value of `tree` and can be used more than once.

        Unless `tree` is a constant or a variable that never changes, it is saved in a new variable.
        The assignment is appended to the statements, or inserted at `position`.
        """
        if type(tree) is ast.Constant or (type(tree) is ast.Name and tree.id not in self.changing):
            return tree
        name = self.variable()
        self.statements.insert(
            len(self.statements) if position is None else position, assign(name, tree)
        )
        return load(name)

    def unpacked(self, tree: ast.expr, count: int) -> list[ast.expr]:
        """Emit code that unpacks a sequence into `count` new variables, and return them."""
        names = [self.variable() for _ in range(count)]
        stores: list[ast.expr] = [ast.Name(name, ast.Store()) for name in names]
        self.statements.append(ast.Assign([ast.Tuple(stores, ast.Store())], tree))
        return [load(name) for name in names]

    def discard(self, tree: ast.expr) -> None:
        if not isinstance(tree, ast.Constant | ast.Name):
            self.statements.append(ast.Expr(tree))

    def apply(self, function: Any, arguments: list[ast.expr]) -> ast.expr:
        """Return an expression for the result of a call, inlining the function if possible."""
        if type(function) is types.MethodType and function.__self__ is self.state:
            function, arguments = function.__func__, [load(STATE), *arguments]
        if not self.should_inline(function, arguments):
            return self.folded(call(self.known(function), *arguments), function, arguments)
        code = function.__code__
        names = dict(zip(code.co_varnames, [self.held(each) for each in arguments], strict=False))
        self.depth += 1
        result = Body(self, function, names).run(body_of(code) or [])
        self.depth -= 1
        return result

    def should_inline(self, function: Any, arguments: list[ast.expr]) -> bool:
        return (
            type(function) is types.FunctionType
            and self.knows_state
            and is_bundled(function)
            and self.depth < DEEPEST
            and (not self.is_seldom or any(map(is_state, arguments)))
            and function.__code__.co_argcount == len(arguments)
            and body_of(function.__code__) is not None
        )

    def folded(self, tree: ast.expr, function: Any, operands: Sequence[ast.expr]) -> ast.expr:
        """Return `tree` as a constant if it can be evaluated now, and otherwise unchanged.

        `tree` is a call of `function`, or the use of an operator if `function` is None.
        """
        is_test = function is type or function is isinstance
        is_pure = function is None or any(function is builtin for builtin in PURE_BUILTINS)
        if not is_pure or not all(map(self.is_known if is_test else self.is_plain, operands)):
            return tree
        if isinstance(getattr(tree, "op", None), ast.Pow | ast.LShift):  # the result may be huge
            return tree
        expression = ast.fix_missing_locations(ast.Expression(tree))
        try:
            with warnings.catch_warnings(action="ignore"):
                code = compile(expression, "<tier>", "eval")
            return self.known(eval(code, {}, self.values))
        except Exception:  # leave the error to be raised at run time
            return tree


class Body:
    """Inlines one call: it translates the function's statements and adds them to a Writer."""

    def __init__(self, writer: Writer, function: Any, names: dict[str, ast.expr]) -> None:
        self.writer, self.function, self.names = writer, function, names
        self.pinned: dict[str, str] = {}
        """Locals that a branch or a loop assigns, each with the one variable that holds it."""
        self.may_inline = True

    def emit(self, statement: ast.stmt) -> None:
        self.writer.statements.append(statement)

    # Statements

    def run(self, statements: Sequence[ast.stmt]) -> ast.expr:
        """Emit the statements, and return an expression for the value that they return."""
        for index, statement in enumerate(statements):
            if isinstance(statement, ast.Return):
                return self.expression(statement.value or ast.Constant(None))
            if isinstance(statement, ast.If):
                test, rest = self.expression(statement.test), statements[index + 1 :]
                if self.writer.is_plain(test):
                    taken = statement.body if self.writer.value(test) else statement.orelse
                    return self.run([*taken, *rest])
                if _returns([statement]):
                    return self.either(test, [*statement.body, *rest], [*statement.orelse, *rest])
                self.pin(assigned([statement]))
                self.emit(
                    ast.If(test, block(self.apart(statement.body)), self.apart(statement.orelse))
                )
            else:
                self.statement(statement)
                if isinstance(statement, ast.Raise):
                    break
        return ast.Constant(None)

    def either(self, test: ast.expr, then: list[ast.stmt], otherwise: list[ast.stmt]) -> ast.expr:
        result = self.writer.variable()
        self.emit(ast.If(test, self.apart(then, result), self.apart(otherwise, result)))
        return load(result)

    def apart(self, statements: Sequence[ast.stmt], result: str | None = None) -> list[ast.stmt]:
        """Translate a branch or a loop body into a separate list of statements, and return it.

        If `result` names a variable, the value that the branch returns is assigned to it.
        """
        writer = self.writer
        outer = writer.statements, writer.is_seldom, dict(self.names), dict(self.pinned)
        writer.statements = inner = list[ast.stmt]()
        writer.is_seldom = writer.is_seldom or result is None
        value = self.run(statements)
        writer.statements, writer.is_seldom, self.names, self.pinned = outer
        has_raised = bool(inner) and type(inner[-1]) is ast.Raise
        return [*inner, assign(result, value)] if result and not has_raised else inner

    def pin(self, names: Sequence[str]) -> None:
        for name in names:
            if name not in self.pinned:
                self.pinned[name] = variable = self.writer.variable()
                self.writer.changing.add(variable)
                if name in self.names:
                    self.emit(assign(variable, self.names[name]))
                self.names[name] = load(variable)

    def statement(self, statement: ast.stmt) -> None:
        match statement:
            case ast.Expr(value):
                self.writer.discard(self.expression(value))
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)) if len(targets) == len(values):
                held = [self.writer.held(self.expression(value)) for value in values]
                for target, each in zip(targets, held, strict=True):
                    self.store(target, each)
            case ast.Assign(targets, value):
                result = self.expression(value)
                result = self.writer.held(result) if targets[1:] else result
                for target in targets:
                    self.store(target, result)
            case ast.AnnAssign(target, _, value) if value:
                self.store(target, self.expression(value))
            case ast.AugAssign():
                self.augment(statement)
            case ast.Raise(exception, cause):
                self.emit(ast.Raise(*[part and self.as_it_is(part) for part in (exception, cause)]))
            case ast.Delete(targets):
                for target in targets:
                    self.emit(ast.Delete([self.expression(target)]))
            case ast.While():
                self.repeat(statement)
            case ast.For():
                self.iterate(statement)

    def store(self, target: ast.expr, value: ast.expr) -> None:
        if isinstance(target, ast.Name) and target.id in self.pinned:
            self.emit(assign(self.pinned[target.id], value))
        elif isinstance(target, ast.Name):
            self.names[target.id] = self.writer.held(value)
        elif isinstance(target, ast.Tuple | ast.List):
            items = self.writer.unpacked(value, len(target.elts))
            for inner, item in zip(target.elts, items, strict=True):
                self.store(inner, item)
        else:
            value, target = self.in_order([value, target], done=1)
            self.emit(ast.Assign([target], value))

    def augment(self, statement: ast.AugAssign) -> None:
        target = statement.target
        if not isinstance(target, ast.Name):
            place: Any = self.expression(target)
            self.emit(ast.AugAssign(place, statement.op, self.as_it_is(statement.value)))
        elif self.writer.is_plain(self.name(target.id)):
            value = ast.BinOp(load(target.id), statement.op, statement.value)
            self.store(target, self.expression(value))
        else:  # keep the update in place, because the variable may hold a list
            change = self.expression(statement.value)
            self.pin([target.id])
            self.emit(
                ast.AugAssign(ast.Name(self.pinned[target.id], ast.Store()), statement.op, change)
            )

    def repeat(self, loop: ast.While) -> None:
        for _ in range(MOST_ROUNDS):
            if not self.writer.is_plain(test := self.as_it_is(loop.test)):
                break
            if not self.writer.value(test):
                return
            self.run(loop.body)
        self.pin(assigned(loop.body))
        self.emit(ast.While(self.as_it_is(loop.test), block(self.apart(loop.body)), []))

    def iterate(self, loop: ast.For) -> None:
        items, writer = self.expression(loop.iter), self.writer
        if (
            writer.is_plain(items)
            and type(rounds := writer.value(items)) is range
            and not rounds[MOST_ROUNDS:]
        ):
            for item in rounds:
                self.store(loop.target, writer.known(item))
                self.run(loop.body)
            return
        self.pin(assigned([loop]))
        each = writer.variable()
        self.names[" item"] = load(each)
        body = self.apart([ast.Assign([loop.target], load(" item")), *loop.body])
        self.emit(ast.For(ast.Name(each, ast.Store()), items, body, []))

    # Expressions

    def as_it_is(self, tree: ast.expr) -> ast.expr:
        """Translate an expression without inlining calls, where no statement can precede it."""
        outer, self.may_inline = self.may_inline, False
        written = self.expression(tree)
        self.may_inline = outer
        return written

    def in_order(self, trees: Sequence[ast.expr], done: int = 0) -> list[ast.expr]:
        """Translate expressions, preserving their left-to-right order of evaluation.

        If one of them emits statements, the earlier ones are saved in variables before those
        statements. The first `done` expressions are already translated.
        """
        written = list(trees[:done])
        for tree in trees[done:]:
            position = len(self.writer.statements)
            latest = self.expression(tree)
            if len(self.writer.statements) > position:
                written = [self.writer.held(each, position) for each in reversed(written)][::-1]
            written.append(latest)
        return written

    def name(self, name: str) -> ast.expr:
        if name in self.names:
            return self.names[name]
        scope = self.function.__globals__
        return self.writer.known(scope[name] if name in scope else getattr(builtins, name))

    def expression(self, tree: ast.expr) -> ast.expr:
        match tree:
            case ast.Name(name):
                return self.name(name)
            case ast.Call(function, arguments):
                return self.call(function, arguments)
            case ast.BinOp(left, operator, right):
                a, b = self.in_order([left, right])
                return self.writer.folded(ast.BinOp(a, operator, b), None, [a, b])
            case ast.UnaryOp(operator, operand):
                a = self.expression(operand)
                return self.writer.folded(ast.UnaryOp(operator, a), None, [a])
            case ast.Compare(left, relations, [second, *others]):
                a, *rest = *self.in_order([left, second]), *map(self.as_it_is, others)
                return self.writer.folded(ast.Compare(a, relations, rest), None, [a, *rest])
            case ast.BoolOp(connective, [first, *others]):
                return ast.BoolOp(connective, [self.expression(first), *map(self.as_it_is, others)])
            case ast.IfExp(condition, then, otherwise):
                if self.writer.is_plain(test := self.expression(condition)):
                    return self.expression(then if self.writer.value(test) else otherwise)
                return ast.IfExp(test, self.as_it_is(then), self.as_it_is(otherwise))
            case ast.Attribute(owner, name, context):
                return ast.Attribute(self.expression(owner), name, context)
            case ast.Subscript(owner, ast.Slice() as part, context):
                return ast.Subscript(self.expression(owner), self.as_it_is(part), context)
            case ast.Subscript(owner, index, context):
                a, b = self.in_order([owner, index])
                return ast.Subscript(a, b, context)
            case ast.Slice(low, high, step):
                return ast.Slice(*[end and self.as_it_is(end) for end in (low, high, step)])
            case ast.Tuple(items, context) | ast.List(items, context):
                return type(tree)(self.in_order(items), context)
            case ast.JoinedStr(pieces):
                return ast.JoinedStr([self.as_it_is(piece) for piece in pieces])
            case ast.FormattedValue(value, conversion, form):
                return ast.FormattedValue(
                    self.as_it_is(value), conversion, form and self.as_it_is(form)
                )
        assert isinstance(tree, ast.Constant)
        return ast.Constant(tree.value)

    def call(self, function: ast.expr, arguments: Sequence[ast.expr]) -> ast.expr:
        writer, callee = self.writer, self.expression(function)
        if isinstance(callee, ast.Attribute) and is_state(callee.value):
            method = getattr(writer.state, callee.attr, None)
            if (
                type(method) is types.MethodType
                and method.__self__ is writer.state
                and self.may_inline
            ):
                return writer.apply(method, self.in_order(arguments))
        if not writer.is_known(callee):
            return call(*self.in_order([callee, *arguments], done=1))
        given = self.in_order(arguments)
        if self.may_inline:
            return writer.apply(writer.value(callee), given)
        return writer.folded(call(callee, *given), writer.value(callee), given)
