"""The resource limits of a run, and the accounting of work too large to count as one step."""

from __future__ import annotations

import contextvars
import functools
import sys
import threading
from collections.abc import Callable
from types import TracebackType
from typing import ParamSpec, TypeVar

import attrs

from semantics.runtime.outcomes import Limit

P = ParamSpec("P")
T = TypeVar("T")

LARGEST_NUMBER_BITS = 2**20
LARGEST_NUMBER_DIGITS = 315_000
BITS_PER_STEP = 256
DEEPEST_TREE = 100_000
BYTES_AT_REST, BYTES_PER_LEVEL = 100 * 2**20, 1500


@attrs.frozen
class Limits:
    steps: int = 100_000_000
    """The most judgments that may be derived, or instructions executed."""
    depth: int = 2_000_000
    """The most judgments that may be waiting for a premise at once."""
    output: int = 2**26
    """The most characters that may be printed."""


def affordable(limits: Limits) -> Limits:
    """Return the limits with the depth lowered to fit RLIMIT_AS, the cap on the address space.

    Python 3.11 recovers from running out of memory, so there the limits stay as they are.
    """
    if sys.version_info < (3, 12) or sys.platform == "win32":
        return limits
    import resource

    cap = resource.getrlimit(resource.RLIMIT_AS)[0]
    if cap == resource.RLIM_INFINITY:
        return limits
    room = max(cap - BYTES_AT_REST, cap // 8)
    return attrs.evolve(limits, depth=min(limits.depth, room // BYTES_PER_LEVEL))


class Meter:
    """A context manager that totals the extra steps that primitives charge through `spend`."""

    def __init__(self, limits: Limits) -> None:
        self.allowed = limits.steps
        self.spent = 0
        self.largest_number = 0

    def __enter__(self) -> Meter:
        self._token = _meter.set(self)
        return self

    def __exit__(self, *exception: object) -> None:
        _meter.reset(self._token)


_meter: contextvars.ContextVar[Meter | None] = contextvars.ContextVar("meter", default=None)


def uncounted(function: Callable[P, T]) -> Callable[P, T]:
    """Decorate a function so that the steps it spends are not charged to the current run.

    Use it for cached work, which would otherwise give the first run a different step count.
    """

    @functools.wraps(function)
    def apart(*arguments: P.args, **options: P.kwargs) -> T:
        with Meter(Limits()):
            return function(*arguments, **options)

    return apart


def spend(steps: int) -> None:
    """Charge extra steps for a bulk operation, so that the step limit bounds time and memory."""
    if meter := _meter.get():
        meter.spent += steps
        if meter.spent > meter.allowed:
            raise Limit("steps", meter.allowed)


def bounded(z: int) -> int:
    """Return a newly computed integer, after checking its size limit and charging for its size."""
    if z.bit_length() > BITS_PER_STEP:
        _weigh(z.bit_length())
    return z


def _weigh(bits: int) -> None:
    if bits > LARGEST_NUMBER_BITS:
        raise Limit("number size", LARGEST_NUMBER_BITS, "bits")
    if meter := _meter.get():
        meter.largest_number = max(meter.largest_number, bits)
    spend(bits // BITS_PER_STEP)


def spend_on_pair(m: int, n: int) -> None:
    """Charge for a multiplication or a division, by the product of the operands' lengths."""
    if m.bit_length() > BITS_PER_STEP < n.bit_length():
        spend(m.bit_length() * n.bit_length() // (2 * BITS_PER_STEP**2))


def roomy(task: Callable[[], T]) -> T:
    """Run a recursive task inside one large chunk of Python's frame stack, and return its result.

    CPython allocates frames in chunks of 16 KiB, and frees a chunk as soon as it is empty. A
    recursion that keeps crossing a chunk boundary spends half its time allocating and freeing.
    """
    if _has_room.get():
        return task()
    token = _has_room.set(True)
    try:
        return _in_large_frame(task)
    finally:
        _has_room.reset(token)


def _in_large_frame(task: Callable[[], T]) -> T:
    """Call the task from a frame declared so large that its chunk has a megabyte to spare."""
    return task()


_in_large_frame.__code__ = _in_large_frame.__code__.replace(co_stacksize=2**17)
_has_room = contextvars.ContextVar("has room", default=False)


class deep_recursion:
    """While entered, lets Python recurse deeply; by default, enough to walk the deepest tree.

    Only plain Python-to-Python calls may go that deep. A call through `f(*args)`, a generator or a
    builtin such as `map` also uses the C stack, which ends the process when it overflows.
    """

    _lock = threading.Lock()
    _users = 0
    _usual = 0

    def __init__(self, frames: int = 8 * DEEPEST_TREE) -> None:
        self.frames = frames

    def __enter__(self) -> None:
        with self._lock:
            if not deep_recursion._users:
                deep_recursion._usual = sys.getrecursionlimit()
            deep_recursion._users += 1
            wanted = min(deep_recursion._usual + self.frames, 2**31 - 1)
            sys.setrecursionlimit(max(sys.getrecursionlimit(), wanted))

    def __exit__(
        self, kind: object, exception: BaseException | None, trace: TracebackType | None
    ) -> None:
        with self._lock:
            deep_recursion._users -= 1
            if not deep_recursion._users:
                sys.setrecursionlimit(deep_recursion._usual)
