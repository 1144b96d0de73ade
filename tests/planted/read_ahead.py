"""Clang whose machine buffers its input. It is correct: no program can tell."""

import semwb
from machines.stk.instructions import INN as usual
from semantics.runtime.io import IO
from semwb.kit import instruction


@instruction("address --", opcode=31)
def INN(m, address):
    """Read an integer, from a buffer that is filled once."""
    real = m.io
    if not hasattr(m, "buffer"):
        m.buffer = IO("".join(iter(real.read, "")))
    m.io = m.buffer
    try:
        usual.behaviour(m, address)
    finally:
        m.io = real


language = semwb.language("clang").extend("clang-buffered", instructions=[INN])
