"""Makes an unchanged definition treat symbolic integers as integers, and notices where it cannot.

`type(z) is int` cannot be answered by z itself, and a silent False would prove the wrong program.
So while a path runs, a trace function patches each module entered with a `type` that gives int for
them. It also sees each exception in the definition, even one that is caught, and has `blind_spots`
check the lines that need it.
"""

from __future__ import annotations

import contextlib
import ctypes
import dis
import functools
import itertools
import sys
import traceback
from collections.abc import Iterator, Mapping
from types import CodeType, FrameType
from typing import Any

import z3

from proofs.comparison.watchdog import Hang
from proofs.symbolic import blind_spots
from proofs.symbolic.integers import Symbolic
from proofs.symbolic.paths import Cut, spoil

ABSENT = object()
NOT_OF_A_DEFINITION = frozenset(["proofs", "z3", "attr", *sys.stdlib_module_names])
# A real run might not raise these. A builtin that wants a true int raises TypeError.
ARTEFACTS = (
    TypeError, z3.Z3Exception, ctypes.ArgumentError, Hang, MemoryError, RecursionError,
    KeyboardInterrupt,
)  # fmt: skip


class LenientType:
    """A replacement for the builtin `type`, which gives int as the type of a symbolic integer."""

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
def disguised(
    stand_ins: Mapping[int, object], everywhere: bool = False, watches: bool = True
) -> Iterator[None]:
    """Within the block, patch `type` to `LENIENT` in each module of a definition that is entered.

    `stand_ins` maps the id of a function to its replacement: in the rules, or with `everywhere` in
    every such module. With `watches`, an exception among `ARTEFACTS` marks the path unproved.
    """
    loans: dict[int, tuple[dict[str, Any], dict[str, object]]] = {}
    watched: set[int] = set()

    def on_call(frame: FrameType, event: str, argument: object) -> Any:
        if id(names := frame.f_globals) not in loans:
            file, lent = frame.f_code.co_filename, {}
            if _is_of_a_definition(names, file):
                lent = _loan(names, stand_ins if everywhere or file == "<rules>" else {})
                watched.add(id(names))
            loans[id(names)] = names, {name: names.get(name, ABSENT) for name in lent}
            names.update(lent)
        if watches and frame.f_code is Symbolic.__repr__.__code__:
            for caller, _ in traceback.walk_stack(frame):
                if caller.f_trace is _on_event:
                    _on_numeral(caller)
        if not watches or id(names) not in watched:
            return None
        if any(type(names.get(x) if type(x) is str else x) is int for x in _after_is(frame.f_code)):
            spoil(f"{frame.f_code.co_name} compares with an integer by `is`")
        frame.f_trace_lines = blind_spots.is_watched(frame)
        return _on_event

    usual = sys.gettrace()
    sys.settrace(on_call)
    try:
        yield
    finally:
        if sys.gettrace() is not on_call:  # Python drops a trace function that raises
            spoil("the prover's trace function was removed")
        sys.settrace(usual)
        for names, originals in loans.values():
            for name, original in originals.items():
                if original is ABSENT:
                    del names[name]
                else:
                    names[name] = original


def _on_numeral(frame: FrameType) -> None:
    frame.f_trace_lines |= frame.f_code.co_filename == "<rules>"
    if frame.f_trace_lines:
        blind_spots.on_numeral(frame)


def _on_event(frame: FrameType, event: str, argument: Any) -> Any:
    if event == "line":
        blind_spots.before_line(frame)
    if event != "exception":
        return _on_event
    if (kind := argument[0]) is Cut:  # one made in another thread has not been recorded yet
        spoil(str(argument[1]))
    elif issubclass(kind, ARTEFACTS):
        place = f"{frame.f_code.co_name}, line {frame.f_lineno}"
        spoil(f"a {kind.__name__} on symbolic integers is caught (raised in {place})")
    return _on_event


@functools.lru_cache(maxsize=4096)
def _after_is(code: CodeType) -> list[object]:
    """Return the constants and global names on the right of an `is`, which nothing can overload."""
    return [
        operand.argval
        for operand, step in itertools.pairwise(dis.get_instructions(code))
        if step.opname == "IS_OP"
        and operand.opname in ("LOAD_CONST", "LOAD_SMALL_INT", "LOAD_GLOBAL")
    ]


def _is_of_a_definition(names: dict[str, Any], file: str) -> bool:
    package = str(names.get("__name__")).partition(".")[0]
    return file == "<rules>" or package not in NOT_OF_A_DEFINITION


def _loan(names: dict[str, Any], stand_ins: Mapping[int, object]) -> dict[str, object]:
    lent = {name: stand_ins[id(v)] for name, v in names.items() if id(v) in stand_ins}
    return lent | {name: LENIENT for name, v in ({"type": type} | names).items() if v is type}
