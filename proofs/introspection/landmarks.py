"""Collects the numbers that a language's compilers and machines mention.

A compiler that treats 4,095 and 4,096 differently has one of them in its source, so programs should
have them too.
"""

from __future__ import annotations

import re
import types
import weakref
from collections.abc import Iterator
from typing import Any

from machines.core.introspection import is_bundled
from proofs.introspection.reach import functions_under_test
from semantics.definition.language import Language
from semantics.rules.lines import plain
from semantics.text.python import codes_in

LEAST, MOST = 3, 2**100

Landmarks = tuple[tuple[int, ...], ...]
_known: weakref.WeakKeyDictionary[Language, Landmarks] = weakref.WeakKeyDictionary()


def landmarks(language: Language) -> Landmarks:
    """Return the numbers of the bundled code, and those of the user's own, as two groups.

    The user's are few, and would seldom be drawn from a single list. An empty group is left out.
    """
    if language not in _known:
        compilers: list[Any] = list(language.targets.values())
        groups: dict[bool, set[int]] = {True: set(), False: set()}
        for function in functions_under_test(compilers, optimize=True):
            groups[is_bundled(function)].update(_mentioned(function))
        passes = [*language.translations, *[p for each in compilers for p in each._passes_before()]]
        for rule in [rule for each in passes for rule in each.definition.rules.values()]:
            written = re.findall(r"(?<![\w.])\d{1,30}\b", plain(rule.span.text))
            groups[False].update(_numbers(tuple(map(int, written))))
        states = [compiler.machine.state for compiler in compilers]
        for base in [base for cls in (*compilers, *states) for base in cls.__mro__]:
            public = [value for name, value in vars(base).items() if not name.startswith("__")]
            groups[is_bundled(base)].update(_numbers(tuple(public)))
        _known[language] = tuple(tuple(sorted(group)) for group in groups.values() if group)
    return _known[language]


def _mentioned(function: types.FunctionType) -> Iterator[int]:
    for code in codes_in(function.__code__):
        yield from _numbers((*code.co_consts, *map(function.__globals__.get, code.co_names)))
    yield from _numbers(function.__defaults__)


def _numbers(value: object) -> Iterator[int]:
    """Yield the numbers in a constant. Lists and dicts are not constants, and are left out."""
    if type(value) is int and LEAST <= abs(value) <= MOST:
        yield abs(value)
    elif type(value) is range:
        yield from _numbers((value.start, value.stop))
    elif isinstance(value, tuple | frozenset):
        for item in value:
            yield from _numbers(item)
