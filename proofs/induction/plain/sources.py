"""Finds a function's syntax tree, and the names and constructs that it uses."""

from __future__ import annotations

import ast
import functools
from types import FunctionType

from proofs.symbolic.paths import Cut
from semantics.text.python import Definition, source_of


def definition_of(function: FunctionType) -> Definition:
    """Return a function's syntax tree. Raise Cut if its source is missing or is not what runs."""
    code = function.__code__
    if (found := source_of(code, code.co_filename)) is None:
        raise Cut(f"the source of {code.co_qualname} is missing, or is not the code that runs")
    return found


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
