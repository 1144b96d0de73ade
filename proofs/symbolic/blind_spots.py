"""Detects operations, in the rules and a user's functions, that symbolic values cannot overload.

Those are `is` between integers, the real `type`, and inspecting a string that holds a mark (the
placeholder for a symbolic numeral). Before each line runs, its operands are read without any call.
"""

from __future__ import annotations

import ast
import builtins
import contextlib
import dis
import functools
import inspect
import itertools
import linecache
import sys
from collections import defaultdict
from collections.abc import Iterator
from types import CodeType, FrameType
from typing import Any

from machines.core.compiler import Printed
from proofs.symbolic.integers import PRINTED, Symbolic
from proofs.symbolic.kept_state import is_users
from proofs.symbolic.paths import current, spoil
from semantics.rules.runner import FILENAME

UNKNOWN = object()
LOOKS = "looks into a text that has the numeral of a symbolic integer"
LOOKING_METHODS = {name for name in dir(str) if name[0] != "_"} - {"join", "splitlines"}
# These do not inspect the strings inside a list.
HARMLESS = (str, isinstance, zip, enumerate, reversed, list, tuple, len)


@contextlib.contextmanager
def reading_rules(python: str) -> Iterator[None]:
    """Within the block, make the rules' generated source available through `linecache`."""
    linecache.cache[FILENAME] = len(python), None, python.splitlines(keepends=True), FILENAME
    try:
        yield
    finally:
        linecache.cache.pop(FILENAME, None)


def is_watched(frame: FrameType) -> bool:
    """True if a frame needs line tracing. For speed, the rules are traced only when at risk."""
    if frame.f_code.co_filename == FILENAME:
        return bool(current().printed) or _has_is_between_variables(frame.f_code)
    return is_users(frame.f_globals.get("__name__"))


@functools.lru_cache(maxsize=4096)
def _has_is_between_variables(code: CodeType) -> bool:
    return any(
        step.opname == "IS_OP" and operand.opname not in ("LOAD_CONST", "LOAD_GLOBAL")
        for operand, step in itertools.pairwise(dis.get_instructions(code))
    )


def before_line(frame: FrameType) -> None:
    """Mark the path unproved if the next line may behave differently on symbolic values."""
    for part in _parts_at(frame):
        if _compares_integers_by_is(part, frame):
            _spoil(frame, "may compare integers by `is`")
        elif isinstance(part, ast.Call) and _peek(part.func, frame) is type:
            _spoil(frame, "calls the builtin `type` by another name")
        elif any(_may_be_marked(each, frame, deep) for each, deep in _looked_into(part, frame)):
            _spoil(frame, LOOKS)


def on_numeral(frame: FrameType) -> None:
    """Mark the path unproved if the numeral being made may go into a string that is inspected."""
    for part in _parts_at(frame):
        for operand, _ in _looked_into(part, frame):
            if _is_being_evaluated(operand, frame):
                _spoil(frame, LOOKS)


def _is_being_evaluated(part: ast.expr, frame: FrameType) -> bool:
    places = itertools.islice(frame.f_code.co_positions(), frame.f_lasti // 2, None)
    line, last_line, column, last_column = next(places)
    if line is None or column is None:  # Python can be told to keep no columns
        return True
    start, end = (part.lineno, part.col_offset), (part.end_lineno, part.end_col_offset)
    return start <= (line, column) and (last_line, last_column) <= end


def _spoil(frame: FrameType, what: str) -> None:
    is_rule = frame.f_code.co_filename == FILENAME
    who = "a rule" if is_rule else f"{frame.f_code.co_name}, line {frame.f_lineno},"
    spoil(f"{who} {what}")


def _compares_integers_by_is(part: ast.AST, frame: FrameType) -> bool:
    def may_be_integer(operand: ast.expr) -> bool:
        if isinstance(operand, ast.Call) and ast.unparse(operand.func) == "type":
            return False
        return (value := _peek(operand, frame)) is UNKNOWN or type(value) in (int, Symbolic)

    return isinstance(part, ast.Compare) and any(
        isinstance(relation, ast.Is | ast.IsNot) and may_be_integer(a) and may_be_integer(b)
        for a, relation, b in zip(
            [part.left, *part.comparators], part.ops, part.comparators, strict=False
        )
    )


def _looked_into(part: ast.AST, frame: FrameType) -> list[tuple[ast.expr, bool]]:
    """Return the operands that an operation inspects, each with whether it inspects their items."""
    match part:
        case ast.Compare(left, relations, others):
            is_identity = all(isinstance(each, ast.Is | ast.IsNot) for each in relations)
            return [] if is_identity else [(operand, True) for operand in (left, *others)]
        case ast.Subscript(text, key):
            return [] if _parts_results(text, key, frame) else [(text, False), (key, True)]
        case ast.Attribute(text, name) if name in LOOKING_METHODS:
            return [(text, False)]
        case ast.For(iter=text) | ast.comprehension(iter=text) | ast.Match(subject=text):
            return [(text, False)] if not isinstance(text, ast.Call) else []
        case ast.FormattedValue(text, format_spec=ast.JoinedStr()):
            return [(text, False)]
        case ast.Call(function, arguments) if _is_foreign(called := _peek(function, frame)):
            deep = not any(called is each for each in HARMLESS)
            return [] if called is str or called is isinstance else [(a, deep) for a in arguments]
    return []


def _parts_results(text: ast.expr, key: ast.expr, frame: FrameType) -> bool:
    """True if a slice splits a machine's output at the point where its results begin."""
    if type(printed := _peek(text, frame)) is not Printed or not isinstance(key, ast.Slice):
        return False
    bounds = [_peek(bound, frame) for bound in (key.lower, key.upper) if bound]
    return not key.step and all(type(b) is int and b == printed.results_at for b in bounds)


def _is_foreign(function: Any) -> bool:
    """True of a function of the standard library, whose lines are not watched."""
    if not callable(function) or (type(function) is type and issubclass(function, BaseException)):
        return False
    return str(getattr(function, "__module__", "")).partition(".")[0] in sys.stdlib_module_names


def _may_be_marked(operand: ast.expr, frame: FrameType, deep: bool) -> bool:
    """True if an operand holds a symbolic numeral, or is computed from something that does."""
    if (value := _peek(operand, frame)) is not UNKNOWN:
        return _is_marked(value, deep)
    if isinstance(operand, ast.Call) and ast.unparse(operand.func) == "len":
        return False  # the call of `len` is checked separately, and returns no string
    if isinstance(operand, ast.Call) and not deep and _peek(operand.func, frame) in HARMLESS[2:]:
        return False
    inner = [each for each in ast.iter_child_nodes(operand) if isinstance(each, ast.expr)]
    return any(_may_be_marked(each, frame, True) for each in inner)


def _is_marked(value: object, deep: bool) -> bool:
    if deep and type(value) in (list, tuple):
        return any(_is_marked(item, deep) for item in value)  # type: ignore[attr-defined]
    return issubclass(type(value), str) and bool(PRINTED.search(value))  # type: ignore[call-overload]


def _peek(part: ast.expr, frame: FrameType) -> Any:
    """Return the value of a constant, a name or an attribute. Anything else is UNKNOWN."""
    match part:
        case ast.Constant(value):
            return value
        case ast.Name(name):
            spaces = frame.f_locals, frame.f_globals, vars(builtins)
            return next((names[name] for names in spaces if name in names), UNKNOWN)
        case ast.Attribute(owner, name) if (thing := _peek(owner, frame)) is not UNKNOWN:
            found = inspect.getattr_static(thing, name, UNKNOWN)
            if inspect.ismemberdescriptor(found):
                return getattr(thing, name, UNKNOWN)
            is_computed = inspect.isdatadescriptor(found) or inspect.ismethoddescriptor(found)
            return UNKNOWN if is_computed else found
    return UNKNOWN


def _parts_at(frame: FrameType) -> list[ast.AST]:
    return _by_line(frame.f_code, frame.f_code.co_filename).get(frame.f_lineno, [])


@functools.lru_cache(maxsize=4096)
def _by_line(code: CodeType, file: str) -> dict[int, list[ast.AST]]:
    """Return the operations of a function, under each line that they are on."""
    tree = _parsed("".join(linecache.getlines(file)))
    own, found = {line for _, _, line in code.co_lines()}, defaultdict(list)
    for part in ast.walk(tree):
        for line in own.intersection(_lines(part)):
            found[line or 0].append(part)
    return found


def _lines(part: ast.AST) -> Iterator[int]:
    match part:
        case ast.For(iter=head) | ast.comprehension(iter=head) | ast.Match(subject=head):
            yield head.lineno
        case ast.Compare() | ast.Subscript() | ast.Attribute() | ast.FormattedValue() | ast.Call():
            yield from range(part.lineno, (part.end_lineno or part.lineno) + 1)


@functools.lru_cache(maxsize=64)
def _parsed(text: str) -> ast.Module:
    try:
        return ast.parse(text)
    except (SyntaxError, ValueError):
        return ast.parse("")
