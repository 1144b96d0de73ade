"""Clang whose machine is wrong at the end of the input: READ stores 0 instead of faulting."""

import semwb
from machines.stk.instructions import INN as usual
from semwb.kit import instruction


@instruction("address --", opcode=31)
def INN(m, address):
    """Read an integer."""
    while m.io.peek().isspace():
        m.io.read()
    if not m.io.peek():
        m.mem[address] = 0
    else:
        usual.behaviour(m, address)


language = semwb.language("clang").extend("clang-eof", instructions=[INN])
