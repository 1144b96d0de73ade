"""The state of KBOX: registers, flags, and one memory for static data, the heap and the stack."""

from __future__ import annotations

from machines.core.code import Code
from machines.core.diagram import Cell, Diagram, Frame, few_cells, linked_frames
from machines.core.machine import MOST_SHOWN, State, top_of
from machines.kbox.console import Console
from machines.kbox.image import Image, Literal
from machines.kbox.registers import FP, HP, NAMES, REAL_REGISTERS, ROLES, RP, SP
from machines.kbox.words import bits, real, word
from semantics.runtime.io import IO
from semantics.runtime.outcomes import Fault, Limit

WORDS = 1_000_000
NO_CALLER = -1

# Far from any address, and spaced out, so that a slip is unlikely to hit on a handle.
HANDLES = range(0x7F00_0000_0000, 0x8000_0000_0000, 32)


class KboxState(State):
    def __init__(self, code: Code, io: IO) -> None:
        super().__init__(code, io)
        image: Image = code.data or Image()
        self.push, self.pop = self._push, self._pop  # type: ignore[assignment]
        self.console = Console(io)
        self.memory: dict[int, int] = {}
        """The words that have been written. All others are zero."""
        self.strings: list[str] = []
        self.flag = ""
        """Which of LT, EQ and GT is on."""
        self.r = [0] * len(NAMES)
        self.r[SP] = self.r[FP] = WORDS
        self.r[RP] = NO_CALLER
        self.grow_heap(image.end)
        for static in image.statics.values():
            if static.literal is not None:
                self.store(static.address, self.word_for(static.literal))

    def load(self, address: int) -> int:
        return self.memory.get(_checked(address), 0)

    def store(self, address: int, w: int) -> None:
        self.memory[_checked(address)] = w

    def _push(self, w: int) -> None:
        top = self.r[SP] - 1
        if top < self.r[HP]:
            raise _full()
        self.memory[_checked(top)] = w
        self.r[SP] = top

    def _pop(self) -> int:
        top = self.r[SP]
        if top == WORDS:
            raise Fault("stack underflow")
        self.r[SP] = top + 1
        return self.load(top)

    def grow_heap(self, words: int) -> None:
        if self.r[HP] + words > self.r[SP]:
            raise _full()
        self.r[HP] = word(self.r[HP] + words)

    def word_for(self, literal: Literal) -> int:
        """The bits of a number, or a new handle for a string."""
        if isinstance(literal, int):
            return literal
        if isinstance(literal, float):
            return bits(literal)
        self.strings.append(literal)
        return HANDLES[len(self.strings) - 1]

    def string(self, handle: int) -> str:
        if handle not in HANDLES[: len(self.strings)]:
            raise Fault("not a string", f"the word {handle} is no string's handle")
        return self.strings[HANDLES.index(handle)]

    def finish(self) -> None:
        self.console.write("")

    def cells(self) -> int:
        """Memory is bounded by its addresses. Strings live outside it."""
        return len(self.strings)

    def picture(self) -> str:
        shown = [
            f"{NAMES[n]}={real(w) if n in REAL_REGISTERS else w}"
            for n, w in enumerate(self.r)
            if w and n not in (SP, FP, RP, HP)
        ]
        pointers = f"SP={self.r[SP]} FP={self.r[FP]} RP={self.r[RP]} HP={self.r[HP]}"
        addresses = range(self.r[SP], WORDS)[: MOST_SHOWN + 1]
        stack = top_of([self.memory.get(address, 0) for address in reversed(addresses)])
        return " ".join(filter(None, [pointers, *shown, self.flag, f"[{stack}]"]))

    def diagram(self) -> Diagram:
        """Frames are found by the convention that FP leads to the saved FP and return address."""
        tops = {self.r[FP]: self.r[SP]}

        def frame_at(base: int) -> Frame | None:
            top = tops[base]
            if not 0 <= top <= base <= WORDS:
                return None
            if base >= WORDS - 1:
                return (
                    Frame(WORDS, "stack", self.words(WORDS - 1, top, base)) if top < WORDS else None
                )
            caller, resume = self.load(base), self.load(base + 1)
            tops.setdefault(caller, base + 2)
            cells = self.words(base + 1, top, base)
            return Frame(
                base, f"at {base}", cells, None, caller if caller < WORDS else None, resume
            )

        frames = linked_frames(self.r[FP], frame_at)
        data = few_cells(min(self.r[HP], WORDS) - 1, lambda i: (str(i + 1), str(self.load(i + 1))))
        if data:
            frames.append(Frame(-1, "data and heap", data))
        registers = [
            (f"{NAMES[n]} {ROLES.get(n, '')}", str(real(w) if n in REAL_REGISTERS else w))
            for n, w in enumerate(self.r)
            if w or n in (SP, FP, RP, HP)
        ]
        return Diagram((*registers, ("flag", self.flag or "none")), frames=tuple(frames))

    def words(self, first: int, last: int, base: int) -> tuple[Cell, ...]:
        """Downwards, each with its offset from a frame's base."""

        def cell(i: int) -> Cell:
            offset = first - i - base
            return {1: "RP", 0: "FP"}.get(offset, str(offset)), str(self.load(first - i))

        return few_cells(first - last + 1, cell)


def _checked(address: int) -> int:
    if not 0 <= address < WORDS:
        raise Fault("bad address", f"{address} is outside 0..{WORDS - 1}")
    return address


def _full() -> Limit:
    return Limit("memory", WORDS, "words")
