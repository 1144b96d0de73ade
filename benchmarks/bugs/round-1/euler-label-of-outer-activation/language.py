"""A label's value is reused while its block lives, so a recursive activation gets an outer one."""

import semwb
from machines.euler.heights import Records
from machines.euler.operands import BLOCK, Up
from machines.euler.state import EulerState
from machines.euler.values import Link, ProgramLabel, Record
from semwb.kit import ADDRESS, instruction


def is_alive(m: EulerState, home: Link) -> bool:
    found = m.stack[home.index] if home.index < len(m.stack) else None
    return type(found) is Record and found.link is home


@instruction("-- l", operands={"pa": ADDRESS, "bn": BLOCK}, shape=Records.label)
def label(m: EulerState, pa: int, bn: int | Up) -> ProgramLabel:
    """The label at address pa. Its record is looked for only if the last one found has ended."""
    homes = vars(m).setdefault("homes", {})
    if m.pc not in homes or not is_alive(m, homes[m.pc]):
        homes[m.pc] = m.find(bn).link
    return ProgramLabel(homes[m.pc], pa)


language = semwb.language("euler").extend("euler-label-of-outer-activation", instructions=[label])
