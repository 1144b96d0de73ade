"""Finds the source of running Python code, and compiles it again with changes."""

from __future__ import annotations
import __future__

import ast
import contextlib
import functools
import linecache
import warnings
from collections.abc import Callable, Iterator, Mapping
from types import CodeType, FunctionType

Definition = ast.FunctionDef | ast.Lambda

_plain: dict[CodeType, CodeType] = {}
"""The code that each probed copy was made from. It does the same, so it has the same source."""


def text_of(code: CodeType) -> str:
    """Return the present text of the file that some code came from."""
    linecache.checkcache(code.co_filename)
    return "".join(linecache.getlines(code.co_filename))


def codes_in(code: CodeType) -> Iterator[CodeType]:
    """Yield a code object and all those nested in it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes_in(constant)


def place_of(code: CodeType) -> tuple[str, int]:
    """Return what identifies a function's code among the versions of its file."""
    return code.co_qualname, code.co_firstlineno


def compiled(source: str | ast.Module, file: str, flags: int = 0) -> list[CodeType]:
    """Return all the code objects of a module."""
    module = source if isinstance(source, str) else ast.fix_missing_locations(source)
    with warnings.catch_warnings(action="ignore"):  # they were given when it was imported
        return list(codes_in(compile(module, file, "exec", flags, dont_inherit=True)))


@functools.lru_cache(maxsize=4096)
def source_of(code: CodeType, file: str) -> Definition | None:
    """Return the syntax tree of a function, which is shared. Code compares equal across files.

    Return None unless the source gives this very code, as it does not after an edit or in a mutant.
    """
    code = _plain.get(code, code)
    flags = code.co_flags & __future__.annotations.compiler_flag  # a notebook's cells inherit it
    definitions, codes = _parsed(text_of(code), file, flags)
    found = definitions.get((code.co_name, code.co_firstlineno), []) if code in codes else []
    if len(found) > 1:  # several lambdas on one line
        places = set(code.co_positions())
        found = [d for d in found if isinstance(d, ast.Lambda) and _extent(d.body) in places]
    return found[0] if len(found) == 1 else None


def definition_of(code: CodeType) -> ast.FunctionDef | None:
    """Return the `def` of some code. A lambda has none."""
    found = source_of(code, code.co_filename)
    return found if isinstance(found, ast.FunctionDef) else None


@functools.lru_cache(maxsize=200)
def _parsed(
    text: str, file: str, flags: int
) -> tuple[dict[tuple[str, int], list[Definition]], set[CodeType]]:
    """Return a file's functions, by name and first line as code has them, and the file's code."""
    definitions: dict[tuple[str, int], list[Definition]] = {}
    with contextlib.suppress(SyntaxError, ValueError), warnings.catch_warnings(action="ignore"):
        for part in ast.walk(ast.parse(text)):
            if isinstance(part, Definition):
                first = min(each.lineno for each in [part, *getattr(part, "decorator_list", [])])
                definitions.setdefault((getattr(part, "name", "<lambda>"), first), []).append(part)
        return definitions, set(compiled(text, file, flags))
    return {}, set()


def _extent(part: ast.expr) -> tuple[int | None, ...]:
    return part.lineno, part.end_lineno, part.col_offset, part.end_col_offset


def probed(
    text: str, file: str, add_probes: Callable[[ast.Module], ast.Module]
) -> dict[CodeType, CodeType]:
    """Return the code of each function in a file with probes, by its code without them."""
    try:
        before = compiled(text, file)
    except (SyntaxError, ValueError):  # the file has been edited since it was loaded
        return {}
    after = {place_of(code): code for code in compiled(add_probes(ast.parse(text)), file)}
    places = list(map(place_of, before))
    # Two lambdas on one line cannot be told apart, so they stay as they are.
    found = {c: after[at] for c in before if (at := place_of(c)) in after and places.count(at) == 1}
    _plain.update(zip(found.values(), found, strict=True))
    return found


@contextlib.contextmanager
def swapped(codes: Mapping[FunctionType, CodeType]) -> Iterator[None]:
    """Let some functions run other code within a `with` block."""
    before = {function: function.__code__ for function in codes}
    try:
        for function, code in codes.items():
            function.__code__ = code
        yield
    finally:
        for function, code in before.items():
            function.__code__ = code
