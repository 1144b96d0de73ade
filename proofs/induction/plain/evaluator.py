"""Runs the functions and statements of plain Python."""

from __future__ import annotations

import ast
import enum
import inspect
from collections.abc import Callable
from types import FunctionType
from typing import Any

import attrs

from proofs.induction.plain import operations as op
from proofs.induction.plain.expressions import OPERATORS, Expressions, Frame
from proofs.induction.plain.sources import assigned_in, definition_of, unplain_part
from proofs.induction.plain.values import Model, Native
from proofs.symbolic.paths import Cut
from semantics.text.python import Definition

DEEPEST_CALLS = 1000
PYTHON_FRAMES = 40 * DEEPEST_CALLS
"""The limit on recursion that the evaluator needs."""
MOST_ROUNDS = 2000


class Jump(enum.Enum):
    BREAK = enum.auto()
    CONTINUE = enum.auto()


@attrs.frozen
class Returned:
    value: Any


Exit = Jump | Returned | None


class Many(Model):
    """A tuple of unknown length. A `for` over it is checked by one arbitrary iteration."""

    what = "a list of any length"
    element: Any


@attrs.frozen
class Loop:
    """A `while` loop that is about to run, for a hook to cut with an invariant."""

    frame: Frame
    changes: frozenset[str]
    test: Callable[[], bool]
    body: Callable[[], Exit]


class Evaluator(Expressions):
    """Interprets statements, with a method for each supported kind. Refuses `try` and `with`."""

    def __init__(self) -> None:
        super().__init__()
        self.calls: list[str] = []
        """The names on the call stack. An exception leaves them in place, for the error message."""
        self.cut_loop: Callable[[Loop], bool] = lambda loop: False
        """A hook that may replace a `while` loop by its invariant. It returns True if it did."""
        self.each_round: Callable[[Any, Callable[[], None]], None] = lambda many, _: many.iterate()
        """A hook that runs a `for` over a `Many`, given a function that runs one iteration."""

    def enter(self, function: FunctionType, arguments: list[Any], options: dict[str, Any]) -> Any:
        code = function.__code__
        cells = zip(code.co_freevars, function.__closure__ or (), strict=True)
        outer = Frame("", function.__globals__, {name: c.cell_contents for name, c in cells})
        defaults = function.__defaults__ or (), function.__kwdefaults__ or {}
        return self.run(
            definition_of(function), code.co_qualname, outer, arguments, options, defaults
        )

    def run(
        self,
        definition: Definition,
        name: str,
        outer: Frame,
        arguments: list[Any],
        options: dict[str, Any],
        defaults: tuple[tuple[Any, ...], dict[str, Any]] = ((), {}),
    ) -> Any:
        if len(self.calls) > DEEPEST_CALLS:
            raise Cut("a recursion does not end, or is too deep to follow")
        self.calls.append(name)
        if word := unplain_part(definition):
            raise Cut(f"`{word}` is not plain Python")
        given = _bound(definition.args, arguments, options, *defaults)
        first = arguments[0] if arguments else None
        frame = Frame(name, outer.globals, given, assigned_in(definition), outer, first)
        if isinstance(definition, ast.Lambda):
            result = self.value(definition.body, frame)
        else:
            ending = self.block(definition.body, frame)
            result = ending.value if isinstance(ending, Returned) else None
        self.calls.pop()
        return result

    def closure(self, definition: Definition, frame: Frame) -> Native:
        if definition.args.kwonlyargs or getattr(definition, "decorator_list", None):
            raise Cut("an inner function has a decorator or keyword arguments")
        defaults: Any = tuple(self.values(definition.args.defaults, frame)), {}
        name = f"a function inside {frame.name}"
        return Native(
            lambda *a, **options: self.run(definition, name, frame, [*a], options, defaults)
        )

    def block(self, statements: list[ast.stmt], frame: Frame) -> Exit:
        for statement in statements:
            if (method := getattr(self, type(statement).__name__, None)) is None:
                raise Cut(f"`{ast.unparse(statement).split()[0].strip(':')}` is not plain Python")
            if ending := method(statement, frame):
                return ending  # type: ignore[no-any-return]
        return None

    # Simple statements

    def Expr(self, statement: ast.Expr, frame: Frame) -> None:
        self.value(statement.value, frame)

    def Pass(self, statement: ast.Pass, frame: Frame) -> None:
        pass

    def Break(self, statement: ast.Break, frame: Frame) -> Exit:
        return Jump.BREAK

    def Continue(self, statement: ast.Continue, frame: Frame) -> Exit:
        return Jump.CONTINUE

    def Return(self, statement: ast.Return, frame: Frame) -> Exit:
        return Returned(statement.value and self.value(statement.value, frame))

    def Raise(self, statement: ast.Raise, frame: Frame) -> None:
        raised = statement.exc and self.value(statement.exc, frame)
        raised = self.call(raised, []) if type(raised) is type else raised
        if statement.cause:
            self.value(statement.cause, frame)
        if not isinstance(raised, Exception):
            raise Cut("something other than an exception is raised")
        raise raised

    def Assert(self, statement: ast.Assert, frame: Frame) -> None:
        if __debug__ and not self.holds(statement.test, frame):
            raise AssertionError(ast.unparse(statement.test))

    def FunctionDef(self, statement: ast.FunctionDef, frame: Frame) -> None:
        frame.locals[statement.name] = self.closure(statement, frame)

    def Delete(self, statement: ast.Delete, frame: Frame) -> None:
        for target in statement.targets:
            thing = isinstance(target, ast.Subscript) and self.value(target.value, frame)
            if not isinstance(target, ast.Subscript) or not isinstance(thing, Model):
                raise Cut("`del` is applied to something other than a machine's cells")
            thing.delete_item(self.value(target.slice, frame))

    # Assignments

    def Assign(self, statement: ast.Assign, frame: Frame) -> None:
        value = self.value(statement.value, frame)
        for target in statement.targets:
            self.assign(target, value, frame)

    def AnnAssign(self, statement: ast.AnnAssign, frame: Frame) -> None:
        if statement.value:
            self.assign(statement.target, self.value(statement.value, frame), frame)

    def AugAssign(self, statement: ast.AugAssign, frame: Frame) -> None:
        read, write = self._place(statement.target, frame)
        old, operand = read(), self.value(statement.value, frame)
        if type(old) in (*op.NUMBERS, str, tuple):
            write(op.combined(OPERATORS[type(statement.op)], old, operand))
        elif isinstance(statement.op, ast.Add) and (type(old) is list or isinstance(old, Model)):
            self.call(self.attribute(old, "extend"), [operand])
            write(old)
        else:
            raise Cut(f"`{ast.unparse(statement):.40}` changes an object in place")

    def assign(self, target: ast.expr, value: Any, frame: Frame) -> None:
        if isinstance(target, ast.Tuple | ast.List):
            if any(isinstance(part, ast.Starred) for part in target.elts):
                raise Cut("an assignment has `*`")
            for part, item in list(zip(target.elts, self.iterate(value), strict=True)):
                self.assign(part, item, frame)
        else:
            self._place(target, frame)[1](value)

    def _place(self, target: Any, frame: Frame) -> tuple[Callable[[], Any], Callable[[Any], None]]:
        """Evaluate the parts of a target once. Return functions that read it and write it."""
        if isinstance(target, ast.Name):
            return lambda: frame.value(target.id), lambda v: frame.locals.update({target.id: v})
        thing = self.value(target.value, frame)
        if isinstance(target, ast.Attribute):
            name = target.attr
            return lambda: self.attribute(thing, name), lambda v: self.set_attribute(thing, name, v)
        key = self.value(target.slice, frame)
        return lambda: self.item(thing, key), lambda v: self.set_item(thing, key, v)

    # Choices and loops

    def If(self, statement: ast.If, frame: Frame) -> Exit:
        taken = statement.body if self.holds(statement.test, frame) else statement.orelse
        return self.block(taken, frame)

    def While(self, statement: ast.While, frame: Frame) -> Exit:
        loop = Loop(
            frame,
            assigned_in(statement),
            lambda: self.holds(statement.test, frame),
            lambda: self.block(statement.body, frame),
        )
        if not self.cut_loop(loop):
            rounds = 0
            while loop.test():
                if (rounds := rounds + 1) > MOST_ROUNDS:
                    raise Cut("a loop does not end, or is too long to follow")
                if (ending := loop.body()) not in (None, Jump.CONTINUE):
                    return None if ending is Jump.BREAK else ending
        return self.block(statement.orelse, frame)

    def For(self, statement: ast.For, frame: Frame) -> Exit:
        items = self.value(statement.iter, frame)
        if isinstance(items, Many):
            self.each_round(items, lambda: self._any_round(statement, items, frame))
            return self.block(statement.orelse, frame)
        for item in self.iterate(items):
            self.assign(statement.target, item, frame)
            if (ending := self.block(statement.body, frame)) not in (None, Jump.CONTINUE):
                return None if ending is Jump.BREAK else ending
        return self.block(statement.orelse, frame)

    def _any_round(self, statement: ast.For, items: Many, frame: Frame) -> None:
        """Run one arbitrary iteration. The locals that it assigns are unbound before and after."""
        changes = assigned_in(statement)
        frame.locals = {name: v for name, v in frame.locals.items() if name not in changes}
        self.assign(statement.target, items.element, frame)
        if self.block(statement.body, frame):
            items.refuse("a round is left early in a loop over")
        frame.locals = {name: v for name, v in frame.locals.items() if name not in changes}

    def Match(self, statement: ast.Match, frame: Frame) -> Exit:
        subject = self.value(statement.subject, frame)
        for case in statement.cases:
            captured: dict[str, Any] = {}
            if self._matches(case.pattern, subject, frame, captured):
                frame.locals |= captured
                if not case.guard or self.holds(case.guard, frame):
                    return self.block(case.body, frame)
        return None

    def _matches(self, pattern: Any, value: Any, frame: Frame, captured: dict[str, Any]) -> bool:
        def matches(inner: ast.pattern, part: Any) -> bool:
            return self._matches(inner, part, frame, captured)

        match pattern:
            case ast.MatchAs(inner, name):
                captured |= {name: value} if name else {}
                return not inner or matches(inner, value)
            case ast.MatchSingleton(constant):
                return op.identical(value, constant)
            case ast.MatchValue(term):
                return op.equal(value, self.value(term, frame))
            case ast.MatchOr(alternatives):
                return any(matches(inner, value) for inner in alternatives)
            case ast.MatchSequence(items) if type(value) in (list, tuple) and not any(
                isinstance(item, ast.MatchStar) for item in items
            ):
                return len(items) == len(value) and all(map(matches, items, value))
            case ast.MatchClass(term, items, names, named):
                if not op.is_instance(value, cls := self.value(term, frame)):
                    return False
                if cls in (int, bool, str) and len(items) == 1 and not names:
                    return matches(items[0], value)
                fields = [*(cls.__match_args__[: len(items)] if items else ()), *names]
                pairs = list(zip([*items, *named], fields, strict=True))
                parts = [(inner, self.attribute(value, field)) for inner, field in pairs]
                return all(matches(inner, part) for inner, part in parts)
        raise Cut(f"the pattern `{ast.unparse(pattern):.40}` is not understood")


def _bound(
    declared: ast.arguments,
    arguments: list[Any],
    options: dict[str, Any],
    defaults: tuple[Any, ...],
    keyword_defaults: dict[str, Any],
) -> dict[str, Any]:
    """Return the value of each parameter in a call."""
    names = [parameter.arg for parameter in (*declared.posonlyargs, *declared.args)]
    if declared.kwarg:
        raise Cut("a function takes `**`")
    if len(names) == len(arguments) and not (options or declared.vararg or declared.kwonlyargs):
        return dict(zip(names, arguments, strict=True))
    P = inspect.Parameter
    usual = dict(zip(reversed(names), reversed(defaults), strict=False)) | keyword_defaults
    groups = [
        (declared.posonlyargs, P.POSITIONAL_ONLY),
        (declared.args, P.POSITIONAL_OR_KEYWORD),
        ([declared.vararg] if declared.vararg else [], P.VAR_POSITIONAL),
        (declared.kwonlyargs, P.KEYWORD_ONLY),
    ]
    parameters = [P(p.arg, k, default=usual.get(p.arg, P.empty)) for ps, k in groups for p in ps]
    call = inspect.Signature(parameters).bind(*arguments, **options)
    call.apply_defaults()
    return dict(call.arguments)
