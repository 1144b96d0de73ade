"""Makes up texts that a regular expression matches, to stand for a terminal."""

from __future__ import annotations

import functools
import importlib
import re
import string
from typing import Any

from semantics.runtime.choices import Choices

CHARACTERS = string.ascii_lowercase + string.digits + string.ascii_uppercase + string.punctuation
BLANKS = " \n\t"
CATEGORIES = {"DIGIT": r"\d", "WORD": r"\w", "SPACE": r"\s"}


def matching(pattern: str, choices: Choices) -> str:
    """Return a short text of the pattern's shape. It ignores lookarounds, so check the result."""
    return _sequence(_parsed(pattern), choices)


@functools.cache
def _parsed(pattern: str) -> Any:
    return importlib.import_module("re._parser").parse(pattern)


def _sequence(items: Any, choices: Choices) -> str:
    return "".join(_item(str(kind), argument, choices) for kind, argument in items)


def _item(kind: str, argument: Any, choices: Choices) -> str:
    if kind == "LITERAL":
        return chr(argument)
    if kind == "BRANCH":
        return _sequence(choices.pick(argument[1]), choices)
    if kind == "SUBPATTERN":
        return _sequence(argument[-1], choices)
    if kind.endswith("_REPEAT"):
        least, most, inner = argument
        rounds = min(least + choices.below(3), most)
        return "".join(_sequence(inner, choices) for _ in range(rounds))
    if kind in ("ANY", "NOT_LITERAL"):
        return choices.pick([c for c in string.ascii_lowercase if ord(c) != argument])
    return choices.pick(_members(tuple(argument))) if kind == "IN" else ""


@functools.cache
def _members(members: Any) -> list[str]:
    is_negated = str(members[0][0]) == "NEGATE"
    own = [chr(a if type(a) is int else a[0]) for _, a in members if type(a) in (int, tuple)]
    usual = string.ascii_lowercase if is_negated else ""
    for pool in (usual, [*CHARACTERS, *BLANKS], own):
        if fitting := [c for c in pool if any(_has(m, c) for m in members) != is_negated]:
            return fitting
    return [""]


def _has(member: Any, character: str) -> bool:
    kind, argument = str(member[0]), member[1]
    if kind == "CATEGORY":
        name = str(argument).rpartition("_")[2]
        return bool(re.match(CATEGORIES[name], character)) != ("NOT" in str(argument))
    if kind == "RANGE":
        return bool(argument[0] <= ord(character) <= argument[1])
    return kind == "LITERAL" and argument == ord(character)
