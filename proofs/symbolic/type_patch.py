"""Has a definition take symbolic integers for integers, without a line of it changing.

`type(z) is int` cannot be answered by z itself, and a silent False would prove the wrong program.
So while a path runs, each module that it enters is lent a `type` that knows better.
"""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Iterator, Mapping
from types import FrameType
from typing import Any

from proofs.symbolic.integers import Symbolic

ABSENT = object()
NOT_OF_A_DEFINITION = frozenset(["proofs", "z3", "attr", *sys.stdlib_module_names])


class LenientType:
    """Stands for `type` in all its uses."""

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        found = type(*arguments, **options)
        return int if found is Symbolic else found

    def __instancecheck__(self, value: object) -> bool:
        return isinstance(value, type)

    def __getattr__(self, name: str) -> Any:
        return getattr(type, name)

    def __getitem__(self, item: Any) -> Any:
        return type[item]

    def __mro_entries__(self, bases: object) -> tuple[type]:
        return (type,)


LENIENT = LenientType()


@contextlib.contextmanager
def disguised(stand_ins: Mapping[int, object]) -> Iterator[None]:
    """`stand_ins` are for functions that the rules name, by their identity."""
    loans: dict[int, tuple[dict[str, Any], dict[str, object]]] = {}

    def on_call(frame: FrameType, event: str, argument: object) -> None:
        if id(names := frame.f_globals) not in loans:
            lent = _loan(names, frame.f_code.co_filename, stand_ins)
            loans[id(names)] = names, {name: names.get(name, ABSENT) for name in lent}
            names.update(lent)

    usual = sys.gettrace()
    sys.settrace(on_call)
    try:
        yield
    finally:
        sys.settrace(usual)
        for names, originals in loans.values():
            for name, original in originals.items():
                names.pop(name) if original is ABSENT else names.update({name: original})


def _loan(names: dict[str, Any], file: str, stand_ins: Mapping[int, object]) -> dict[str, object]:
    if file == "<rules>":
        lent = {name: stand_ins[id(v)] for name, v in names.items() if id(v) in stand_ins}
        lent["_type"] = LENIENT
    elif str(names.get("__name__")).partition(".")[0] in NOT_OF_A_DEFINITION:
        return {}
    else:
        lent = {}
    return lent if names.get("type", type) is not type else lent | {"type": LENIENT}
