"""The four registers: a stack S, an environment E, the control C and a dump D.

C is a segment of code and an address in it. Code that is compiled during a run gets new addresses
and a segment of its own, which lasts as long as a closure, the dump or the cache refers to it.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

import attrs

from machines.core import diagram
from machines.core.code import Code, Op
from machines.core.machine import MOST_SHOWN, State
from machines.secd.printing import Brief
from machines.secd.values import Closure, List, Value, items
from semantics.runtime.costs import spend_on_links
from semantics.runtime.heap_limit import Heap
from semantics.runtime.io import IO
from semantics.runtime.limits import spend
from semantics.runtime.outcomes import Fault
from semantics.text.source import Span

Segment = Mapping[int, Op]
Formals = str | tuple[str, ...]
"""A name for each argument, or one for the list of them all."""

CACHED_SEGMENTS = 1000
LONGEST_KEY = 200
STEPS_PER_OP = 8  # what it costs to compile an instruction


@attrs.define(eq=False, repr=False)
class Frame:
    names: dict[str, Value]
    link: Frame | None = None
    level: int = 0


@attrs.frozen
class Runtime:
    """What a language gives the machine, as the `data` of its code."""

    furnish: Callable[[Frame, IO], None]
    """Fills the global frame."""
    compile: Callable[[Value, int], Segment]
    """Code from an address on, which evaluates a form and returns."""
    warn: Callable[[IO, str], None]
    """Says that the definition of a global name is ignored."""
    explain: Callable[[IO, Fault, Span | None], str] = lambda io, fault, span: fault.detail
    """The detail to show for a fault at a place in the program."""


class SECDState(State):
    capacity = 2**21

    def __init__(self, code: Code, io: IO) -> None:
        super().__init__(code, io)
        self.runtime: Runtime = code.data
        self.frame = Frame({})
        self.segment: Segment = code.ops
        self.dump: list[tuple[Segment, int, Frame]] = []
        self.free = code.ops[max(code.ops)].next
        self.cache: dict[Hashable, tuple[Segment, int]] = {}
        self.runtime.furnish(self.frame, io)
        self.heap = Heap()

    def has_fixed_code(self) -> bool:
        """New code gets new addresses."""
        return True

    def fetch(self, address: int) -> Op:
        return self.segment[address]

    def turn(self) -> int:
        self.heap.check()
        return super().turn()

    def holder(self, name: str) -> dict[str, Value]:
        """The names of the nearest frame that has this one."""
        frame: Any = self.frame
        spend_on_links(frame.level)
        while frame:
            names: dict[str, Value] = frame.names
            if name in names:
                return names
            frame = frame.link
        raise self.explained(Fault("unbound variable", name))

    def explained(self, fault: Fault) -> Fault:
        """A fault of the instruction at hand, with any hint that the language has for it."""
        op = self.blamed(self.pc - 1)
        return Fault(fault.kind, self.runtime.explain(self.io, fault, op.span if op else None))

    def give(self, value: Value) -> None:
        """Return a value to the top entry of the dump."""
        self.push(value)
        self.segment, self.pc, self.frame = self.dump.pop()

    def enter(self, closure: Closure, names: dict[str, Value]) -> None:
        self.frame = Frame(names, closure.frame, closure.frame.level + 1)
        self.segment, self.pc = closure.body

    def evaluate(self, form: Value) -> None:
        """Go on, in the same frame, with the code of a form."""
        key = shape(form)
        if key not in self.cache:
            if len(self.cache) > CACHED_SEGMENTS:
                self.cache.clear()
            segment = self.runtime.compile(form, self.free)
            spend(STEPS_PER_OP * len(segment))
            self.cache[key] = segment, self.free
            self.free = segment[max(segment)].next
        self.segment, self.pc = self.cache[key]

    def cells(self) -> int:
        return len(self.stack) + len(self.dump)

    def depth(self) -> int:
        return len(self.dump)

    def blamed(self, address: int) -> Op | None:
        """The library and expansions have no place in the program, so their caller's will do."""
        if (op := self.segment.get(address)) is None or op.span:
            return op
        callers = (segment[back].span for segment, back, _ in reversed(self.dump))
        return op._replace(span=next(filter(None, callers), None))

    def picture(self) -> str:
        names = _few([f"{name}={Brief(value)}" for name, value in self.frame.names.items()])
        stack = _few([str(Brief(value)) for value in self.stack[-MOST_SHOWN - 1 :]])
        dump = _few([str(back) for _, back, _ in self.dump[-MOST_SHOWN - 1 :]])
        return f"S = [{stack}]  E = {f'{{{names}}}' if self.frame.link else 'global'}  D = [{dump}]"

    def diagram(self) -> diagram.Diagram:
        """The frames of E with their links, and as dynamic links the frames that D will restore."""
        calls = [self.frame, *[frame for _, _, frame in self.dump[: -MOST_SHOWN - 1 : -1]]]
        frames = list(dict.fromkeys(calls))
        callers = dict(itertools.pairwise(frames))

        def key(frame: Frame | None) -> int | None:
            frames.extend([frame] if frame and frame not in frames else [])
            return frames.index(frame) if frame else None

        def frame_at(number: int) -> diagram.Frame:
            frame = frames[number]
            names = list(frame.names.items()) if frame.link else []
            cells = diagram.few_cells(len(names), lambda i: (names[i][0], _brief(names[i][1])))
            title = f"level {frame.level}" if frame.link else "global"
            return diagram.Frame(number, title, cells, key(frame.link), key(callers.get(frame)))

        shown = sorted(diagram.linked_frames(0, frame_at), key=lambda frame: frame.static is None)
        dump = (("dump", _few([str(back) for _, back, _ in self.dump[-MOST_SHOWN - 1 :]])),)
        return diagram.Diagram(dump, diagram.topmost(self.stack, _brief), tuple(shown))


def _brief(value: Any) -> str:
    return str(Brief(value))


def _few(words: Sequence[str]) -> str:
    return " ".join(["..."] * (len(words) > MOST_SHOWN) + list(words[-MOST_SHOWN:]))


def shape(form: Value) -> Hashable:
    """A key that only forms with the same meaning share.

    A macro makes its expansion afresh each time, mostly around lists from the program's text. Those
    count by identity, as does a form that is too large to take apart.
    """
    parts, key = [form], list[object]()
    for part in parts:
        if type(part) is not List or part.span:
            key.append((type(part), part))  # the type keeps 1, 1.0 and #t apart
        elif len(parts) + part.length > LONGEST_KEY:
            return (form,)
        else:
            spend(part.length)
            key.append(part.length)
            parts += items(part)
    return tuple(key)
