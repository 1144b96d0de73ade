"""What the final machine has that the simple one has not: frames, a display, and processes."""

from __future__ import annotations

from machines.core.instruction import ADDRESS, NATURAL, Flow, instruction
from machines.core.machine import Reschedule
from machines.core.scheduler import Scheduler
from machines.core.stack_height import Height
from machines.display.state import HEADER, LINK, OUTER_MARK, Final
from machines.stk.memory import WORD, word
from semantics.runtime.outcomes import Fault

# The stack effects that depend on frames, for the verifier


def calls(height: Height, *operands: int) -> None:
    height.unmark()


def forks(height: Height, a: int) -> None:
    height.unmark()
    height.awaits_return = False


def returns(height: Height, *operands: int) -> None:
    height.expect(0)
    height.push(operands[-1])


@instruction("-- address", operands={"level": NATURAL, "offset": WORD})
def ADR(m: Final, level: int, offset: int) -> int:
    """The base of the frame that the display has for the level, plus the offset."""
    return word(m.display[m.entry(level)] + offset)


@instruction("... --", shape=Height.mark)
def MST(m: Final) -> None:
    """Mark the stack: save MP, set it to SP, and make room for a frame's header."""
    base = m.sp
    m.set_sp(base - HEADER)
    m.mem[base + OUTER_MARK] = m.mp
    m.mp = base


@instruction("... --", operands={"level": NATURAL, "a": ADDRESS}, flow=Flow.CALL, shape=calls)
def CAL(m: Final, level: int, a: int) -> None:
    """Call the routine at a, whose name is declared at the level, with the frame at MP."""
    entry = m.entry(level + 1)
    m.link(m.display[entry], m.pc)
    m.display[entry] = m.bp = m.mp
    m.pc = a


@instruction("... --", operands={"level": NATURAL, "n": NATURAL}, flow=Flow.RETURN, shape=returns)
def RET(m: Final, level: int, n: int) -> None:
    """Return from a body at the level, leaving n words. Return address 0 ends a process."""
    m.display[m.entry(level)] = m.header(m.bp, LINK)
    m.leave(n)


@instruction(flow=Flow.HALT)
def NFN(m: Final) -> None:
    """Fault: a function has ended without a result."""
    raise Fault("function without result")


@instruction(operands={"n": NATURAL})
def CBG(m: Final, n: int) -> None:
    """Divide the free memory among n processes."""
    if m.processes:
        raise Fault("bad process", "CBG cannot be nested")
    m.processes = [m.registers()]
    m.share = (m.sp - m.floor) // max(n, 1)


@instruction("... --", operands={"a": ADDRESS}, flow=Flow.CALL, shape=forks)
def FRK(m: Final, a: int) -> None:
    """Turn the frame at MP into a waiting process that will begin at a."""
    process = m.fork(a, link=m.bp)
    process.display[1] = process.bp


@instruction("... --", shape=lambda height: None)  # SP is put back as it was at CBG
def CND(m: Final) -> None:
    """Start the waiting processes, and suspend the main program until all have ended."""
    if not m.processes or m.scheduler:
        raise Fault("bad process", "CND must follow CBG")
    m.processes[0].pc = m.pc
    if len(m.processes) == 1:
        m.processes = []
        return
    m.scheduler = Scheduler(len(m.processes) - 1, m.io)
    raise Reschedule


@instruction("address --")
def WGT(m: Final, address: int) -> None:
    """Wait: lower the semaphore if it is positive, and otherwise join its queue."""
    scheduler, count = m.running(), m.mem[m.checked(address)]
    if count > 0:
        m.mem[address] = count - 1
        return
    if count == 0:
        m.mem[address] = -m.current
    else:
        last = m.waiter(count)
        while last.behind:
            last = m.processes[last.behind]
        last.behind = m.current
    scheduler.block()


@instruction("address --")
def SIG(m: Final, address: int) -> None:
    """Signal: make the first process in the semaphore's queue ready, or else raise it."""
    scheduler, count = m.running(), m.mem[m.checked(address)]
    if count >= 0:
        m.mem[address] = word(count + 1)
        return
    first = m.waiter(count)
    m.mem[address] = -first.behind
    first.behind = 0
    scheduler.wake(-count)
