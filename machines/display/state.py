"""The registers of the final machine, and the processes that take turns with them."""

from __future__ import annotations

import attrs

from machines.core.code import Code
from machines.core.diagram import Diagram, Frame, linked_frames
from machines.core.scheduler import Scheduler
from machines.stk.memory import Memory
from semantics.runtime.io import IO
from semantics.runtime.outcomes import Fault, Limit

LEVELS = 5

# A frame's header, as offsets from its base. The result is at -1, and the parameters follow.
LINK, CALLER, RETURN_ADDRESS, OUTER_MARK = -2, -3, -4, -5
HEADER = 5

FRAMES_SHOWN = 3
EVENTS = frozenset(["WGT", "SIG", "PRS", "PRN", "NLN", "INN"])
ADDRESS_DEPTHS = {"VAL": 0, "INN": 0, "STO": 1}  # how far below the top each finds its address


@attrs.define
class Process:
    """The registers of a process that is not running."""

    pc: int
    sp: int
    bp: int
    mp: int
    display: list[int]
    floor: int
    behind: int = 0
    """The next process in the semaphore's queue that this one is in."""


class Final(Memory):
    capacity = 2**24
    header_names = ("result", "display", "dl", "ra", "mp")

    def __init__(self, code: Code, io: IO) -> None:
        super().__init__(code, io)
        self.mp = self.sp
        self.display = [self.sp] * LEVELS
        self.processes: list[Process] = []
        """The main program, and then the processes of a COBEGIN."""
        self.share = 0
        self.current = 0
        self.scheduler: Scheduler | None = None
        self.base_is_shared = False
        """Whether a call's frame begins where the globals do, as there are none. For diagrams."""

    def entry(self, level: int) -> int:
        """Where the display keeps the frame of a level."""
        if not 1 <= level <= LEVELS:
            raise Fault("bad level", f"the display has no level {level}")
        return level - 1

    def header(self, base: int, offset: int) -> int:
        return self.mem[self.checked(base + offset)]

    def off_the_stack(self, sp: int) -> Exception:
        if sp < self.floor:
            return Limit(
                "memory", self.share if self.processes else self.capacity, "words of stack"
            )
        return super().off_the_stack(sp)

    def dump(self) -> None:
        self.io.remark(self.stack_dump().strip("\n"))

    # Frames

    def link(self, link: int, return_address: int) -> None:
        """Fill in the header of the frame at MP."""
        self.base_is_shared |= self.mp == self.bp
        for offset, value in ((LINK, link), (CALLER, self.bp), (RETURN_ADDRESS, return_address)):
            self.mem[self.checked(self.mp + offset)] = value

    def leave(self, kept: int) -> None:
        """Pop the frame at BP, all but `kept` words of it."""
        base = self.bp
        self.pc, self.mp = self.header(base, RETURN_ADDRESS), self.header(base, OUTER_MARK)
        self.bp = self.header(base, CALLER)
        self.base_is_shared &= self.bp != base
        self.set_sp(base - kept)
        if self.pc == 0 and self.scheduler:
            self.scheduler.finish()

    # Processes

    def registers(self) -> Process:
        return Process(self.pc, self.sp, self.bp, self.mp, list(self.display), self.floor)

    def restore(self, process: Process) -> None:
        self.pc, self.sp, self.bp, self.mp = process.pc, process.sp, process.bp, process.mp
        self.display, self.floor = process.display, process.floor

    def fork(self, entry: int, link: int) -> Process:
        """Make the frame at MP that of a waiting process, and go on below its share of memory."""
        if not self.processes or self.scheduler:
            raise Fault("bad process", "FRK must stand between CBG and CND")
        base = self.mp
        self.link(link, return_address=0)
        if self.sp < base - self.share:
            raise Limit("memory", self.share, "words of stack")
        self.processes.append(
            Process(entry, self.sp, base, base, list(self.display), base - self.share)
        )
        self.mp = self.header(base, OUTER_MARK)
        self.set_sp(base - self.share)
        return self.processes[-1]

    def running(self) -> Scheduler:
        if not self.scheduler:
            raise Fault("semaphore outside a process")
        return self.scheduler

    def waiter(self, count: int) -> Process:
        """While processes wait on a semaphore, it holds minus the number of the first."""
        scheduler = self.running()
        if -count not in scheduler.unfinished - scheduler.ready:
            raise Fault("bad semaphore", f"its value is {count}")
        return self.processes[-count]

    def turn(self) -> int:
        if self.scheduler and not self.scheduler.unfinished:
            self.restore(self.processes[0])
            self.processes, self.scheduler, self.current = [], None, 0
        if not self.scheduler:
            return super().turn()
        if (chosen := self.scheduler.tick()) != self.current:
            if self.current:
                registers = self.registers()
                registers.behind = self.processes[self.current].behind
                self.processes[self.current] = registers
            self.restore(self.processes[chosen])
            self.current = chosen
        if events := self.events_ahead():
            self.scheduler.note_events(events)
        return 1

    def events_ahead(self) -> int:
        """How many things the next instruction does that another process could notice."""
        op = self.code.ops.get(self.pc)
        mnemonic = op.instruction.mnemonic if op else ""
        if mnemonic not in ADDRESS_DEPTHS:
            return mnemonic in EVENTS
        place = self.sp + ADDRESS_DEPTHS[mnemonic]
        return (mnemonic in EVENTS) + (
            place < self.capacity and self.mem[place] >= self.processes[0].sp
        )

    def picture(self) -> str:
        frames, base, top = list[str](), self.bp, self.sp
        while len(frames) < FRAMES_SHOWN and self.code_length + HEADER <= base <= self.ceiling:
            frames.insert(0, f"[{self.frame(base, top)}]")
            is_outermost = base == self.display[0] or self.mem[base + RETURN_ADDRESS] == 0
            base, top = 0 if is_outermost else self.mem[base + CALLER], base
        process = f"process {self.current}  " if self.current else ""
        return f"{process}SP={self.sp} BP={self.bp}  {'... ' if base else ''}{' '.join(frames)}"

    def diagram(self) -> Diagram:
        tops = {self.bp: self.sp}

        def frame_at(base: int) -> Frame | None:
            if not self.code_length + HEADER <= base <= self.ceiling:
                return None
            # Of a frame that is reached only by a static link, the end is not known.
            top = max(tops.get(base, base - 3 * HEADER), self.code_length)
            if base == self.display[0] and not self.base_is_shared:
                return Frame(base, f"globals, at {base}", self.words(base, top))
            tops.setdefault(caller := self.mem[base + CALLER], base)
            cells = self.words(base, top, self.header_names)
            resume = self.mem[base + RETURN_ADDRESS]
            if base == self.display[0]:
                return Frame(base, f"at {base}, the base of the globals too", cells, resume=resume)
            return Frame(base, f"at {base}", cells, self.enclosing(base), caller, resume)

        registers = {"process": self.current or "main", "SP": self.sp, "BP": self.bp, "MP": self.mp}
        shown = [(name, str(value)) for name, value in (registers | self.display_shown()).items()]
        return Diagram(tuple(shown), frames=tuple(sorted(linked_frames(self.bp, frame_at))))

    def display_shown(self) -> dict[str, object]:
        return {"display": " ".join(map(str, self.levels()))}

    def levels(self) -> list[int]:
        """The entries of the display that are in force."""
        return self.display[: self.display.index(self.bp) + 1 if self.bp in self.display else 1]

    def enclosing(self, base: int) -> int | None:
        """No frame has a static link, but the display stands for those of the visible frames."""
        levels = self.levels()
        return levels[levels.index(base) - 1] if base in levels[1:] else None
