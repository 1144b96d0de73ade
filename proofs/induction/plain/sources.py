"""Finds the syntax tree of a function, and makes sure that it is the code that runs."""

from __future__ import annotations

import ast
import functools
import linecache
import warnings
from collections.abc import Iterator
from types import CodeType, FunctionType

from proofs.symbolic.paths import Cut

Definition = ast.FunctionDef | ast.Lambda


def definition_of(function: FunctionType) -> Definition:
    """Return a function's tree. A file that was edited since, or a planted mutant, is refused."""
    code = function.__code__
    if (found := _definition(code, code.co_filename)) is None:
        raise Cut(f"the source of {code.co_qualname} is missing, or is not the code that runs")
    return found


@functools.lru_cache(maxsize=4096)
def _definition(code: CodeType, file: str) -> Definition | None:
    definitions, codes = _parsed("".join(linecache.getlines(file)), file)
    if code not in codes:
        return None
    found = [each for each in definitions if _label(each) == (code.co_name, code.co_firstlineno)]
    if len(found) > 1:  # several lambdas on one line
        places = set(code.co_positions())
        found = [d for d in found if isinstance(d, ast.Lambda) and _place(d.body) in places]
    return found[0] if len(found) == 1 else None


@functools.lru_cache(maxsize=64)
def _parsed(text: str, file: str) -> tuple[list[Definition], set[CodeType]]:
    try:
        with warnings.catch_warnings(action="ignore"):
            tree, module = ast.parse(text), compile(text, file, "exec", dont_inherit=True)
    except (SyntaxError, ValueError):
        return [], set()
    return [part for part in ast.walk(tree) if isinstance(part, Definition)], set(_codes(module))


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def _label(definition: Definition) -> tuple[str, int]:
    """Return the name and the first line, as a code object has them."""
    if isinstance(definition, ast.Lambda):
        return "<lambda>", definition.lineno
    return definition.name, min([definition.lineno, *[d.lineno for d in definition.decorator_list]])


def _place(part: ast.expr) -> tuple[int | None, ...]:
    return part.lineno, part.end_lineno, part.col_offset, part.end_col_offset


@functools.lru_cache(maxsize=4096)
def assigned_in(tree: ast.AST) -> frozenset[str]:
    """Return every name that is bound anywhere in a tree."""
    names = set()
    for part in ast.walk(tree):
        match part:
            case ast.Name(name, ast.Store() | ast.Del()):
                names.add(name)
            case ast.MatchAs(name=str(name)) | ast.FunctionDef(name=name):
                names.add(name)
    return frozenset(names)


@functools.lru_cache(maxsize=4096)
def unplain_part(definition: Definition) -> str | None:
    """Name a construct that changes the meaning of a whole function, even if it is not reached."""
    for part in ast.walk(definition):
        if isinstance(part, ast.Yield | ast.YieldFrom):
            return "yield"
        if isinstance(part, ast.Global | ast.Nonlocal | ast.Import | ast.ImportFrom):
            return type(part).__name__.lower().removesuffix("from")
    return None


@functools.lru_cache(maxsize=4096)
def ignores_first_argument(definition: Definition) -> bool:
    first = [*definition.args.posonlyargs, *definition.args.args][:1]
    names = {part.id for part in ast.walk(definition) if isinstance(part, ast.Name)}
    return bool(first) and first[0].arg not in names
