"""A woken process keeps its link to the one behind it, and takes that into its next queue."""

import semwb
from machines.display.state import Final
from machines.stk.memory import word
from semwb.kit import instruction


@instruction("address --", opcode=11)
def SIG(m: Final, address: int) -> None:
    """Signal: make the first process in the semaphore's queue ready, or else raise it."""
    scheduler, count = m.running(), m.mem[m.checked(address)]
    if count >= 0:
        m.mem[address] = word(count + 1)
        return
    m.mem[address] = -m.waiter(count).behind
    scheduler.wake(-count)


language = semwb.language("clang").extend("clang-stale-queue-link", instructions=[SIG])
