"""A primitive is declared with the types that it takes, and its checks are derived from them."""

from __future__ import annotations

import functools
import itertools
import operator
import sys
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import attrs

from machines.secd import values as v
from machines.secd.printing import Brief
from semantics.runtime.io import IO
from semantics.runtime.outcomes import Fault

F = TypeVar("F", bound=Callable[..., Any])

PRIMITIVES: dict[str, v.Primitive] = {}

# Each kind of argument: its name in messages, and its exact types.
KINDS: dict[str, tuple[str, tuple[type, ...]]] = {
    "integer": ("an integer", (int,)),
    "number": ("a number", (int, float)),
    "char": ("a character", (v.Character,)),
    "string": ("a string", (str,)),
    "symbol": ("a symbol", (v.Symbol,)),
    "list": ("a list", (v.List, v.Empty)),
    "cell": ("a pair or a list that is not empty", (v.List, v.Pair)),
    "promise": ("a promise", (v.Promise,)),
}
RELATIONS = {
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}


def checked(name: str, kind: str, value: v.Value) -> Any:
    wanted, types = KINDS[kind]
    if type(value) not in types:
        raise Fault("wrong type", f"{name} expected {wanted}, but got {Brief(value)}")
    return value


@attrs.frozen
class _Checked:
    """A function behind the checks of its signature."""

    name: str
    function: Callable[..., v.Value]
    uses_io: bool
    kinds: list[str]
    least: int
    most: int
    wanted: str

    def __call__(self, io: IO, arguments: Sequence[v.Value]) -> v.Value:
        kinds, least = self.kinds, self.least
        if not least <= len(arguments) <= self.most:
            detail = f"{self.name} expected {self.wanted}, but got {len(arguments)}"
            raise Fault("wrong number of arguments", detail)
        for position, argument in enumerate(arguments):
            kind = kinds[position] if position < least else kinds[-1]
            if kind != "any" and type(argument) not in KINDS[kind][1]:
                checked(self.name, kind, argument)
        return self.function(io, *arguments) if self.uses_io else self.function(*arguments)


def primitive(name: str, signature: str = "", *, uses_io: bool = False) -> Callable[[F], F]:
    """The signature has a kind, or `any`, for each argument. The last may end in `?` or `*`."""
    kinds = signature.rstrip("?*").split()
    least = len(kinds) - signature.endswith(("?", "*"))
    most = sys.maxsize if signature.endswith("*") else len(kinds)
    wanted = f"{least}" + {"*": " or more", "?": f" or {most}"}.get(signature[-1:], "")

    def declare(function: F) -> F:
        call = _Checked(name, function, uses_io, kinds, least, most, wanted)
        PRIMITIVES[name] = v.Primitive(name, call)
        return function

    return declare


def comparison(name: str, kind: str, symbol: str, key: Callable[[Any], Any]) -> None:
    """A chain of comparisons, which does not look beyond its first false link."""
    primitive(name, "any any any*")(functools.partial(_chain, name, kind, RELATIONS[symbol], key))


def _chain(
    name: str,
    kind: str,
    relation: Callable[[Any, Any], bool],
    key: Callable[[Any], Any],
    *values: v.Value,
) -> bool:
    for a, b in itertools.pairwise(values):
        if not relation(key(checked(name, kind, a)), key(checked(name, kind, b))):
            return False
    return True


def check_range(name: str, *ascending: int) -> None:
    """A fault unless the numbers ascend from 0."""
    if any(a > b for a, b in itertools.pairwise((0, *ascending))):
        raise Fault("out of range", name)
