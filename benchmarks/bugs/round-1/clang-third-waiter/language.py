"""WAIT links a process behind the head of the queue, not its tail, so a third ousts the second."""

import semwb
from machines.display.state import Final
from semwb.kit import instruction


@instruction("address --", opcode=10)
def WGT(m: Final, address: int) -> None:
    """Wait: lower the semaphore if it is positive, and otherwise join its queue."""
    scheduler, count = m.running(), m.mem[m.checked(address)]
    if count > 0:
        m.mem[address] = count - 1
        return
    if count == 0:
        m.mem[address] = -m.current
    else:
        m.waiter(count).behind = m.current
    scheduler.block()


language = semwb.language("clang").extend("clang-third-waiter", instructions=[WGT])
