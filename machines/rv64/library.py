"""What a program finds around it: a few functions of the C library, and two system calls."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from machines.core.code import Op
from machines.core.instruction import Flow, Operand, instruction
from machines.rv64.image import BASE, WIDTH
from machines.rv64.memory import UNSET
from machines.rv64.registers import A0, A1, A2, A7, ARGUMENTS, GP, RA, SP, TEMPORARIES, TP
from semantics.runtime.outcomes import Exit, Fault

if TYPE_CHECKING:
    from machines.rv64.state import Rv64State

JUNK = 0x0BAD_F00D_DEAD_BEEF
"""What a register holds when the calling convention promises nothing about it."""
SCRATCH = UNSET * 128
"""What a library function leaves below sp, where a real one has its frame."""
GLOBAL_POINTER, THREAD_POINTER, STDOUT = 0x800, 0x900, 0xA00
WRITE, EXIT, EXIT_GROUP, EBADF = 64, 93, 94, 9


def putchar(m: Rv64State, c: int) -> int:
    m.io.write_byte(c)
    m.has_buffered_output = True
    return c % 256


def putc(m: Rv64State, c: int, stream: int) -> int:
    if stream != STDOUT:
        raise Fault("bad address", "the second argument of putc is not stdout")
    return putchar(m, c)


def puts(m: Rv64State, s: int) -> int:
    line = m.string(s) + b"\n"
    for byte in line:
        putchar(m, byte)
    return len(line)


def exit(m: Rv64State, status: int) -> int:
    raise Exit(status % 256)


def memmove(m: Rv64State, target: int, source: int, size: int) -> int:
    m.write(target, m.read(source, size))
    return target


def memset(m: Rv64State, target: int, c: int, size: int) -> int:
    m.write(target, bytes([c % 256]) * len(m.read(target, size)))
    return target


def memcmp(m: Rv64State, a: int, b: int, size: int) -> int:
    return _difference(m.read(a, size), m.read(b, size))


def strcmp(m: Rv64State, a: int, b: int) -> int:
    return _difference(m.string(a) + b"\0", m.string(b) + b"\0")


def strlen(m: Rv64State, s: int) -> int:
    return len(m.string(s))


def _difference(a: bytes, b: bytes) -> int:
    return next((x - y for x, y in zip(a, b, strict=False) if x != y), 0)


_DISTINCT = (putchar, putc, puts, exit, memmove, memset, memcmp, strcmp, strlen)
FUNCTIONS: dict[str, Callable[..., int]] = {function.__name__: function for function in _DISTINCT}
FUNCTIONS["memcpy"] = memmove


@instruction(
    operands={"name": Operand("a name", FUNCTIONS.__contains__, str, str)}, flow=Flow.RETURN
)
def library(m: Rv64State, name: str) -> None:
    """Run a whole library function, and return from it. This is in no machine's table."""
    x, function = m.x, FUNCTIONS[name]
    if (x[GP], x[TP]) != (GLOBAL_POINTER, THREAD_POINTER):
        raise Fault("broken convention", "gp or tp has been changed, and the C library needs both")
    result = function(m, *x[A0 : A0 + function.__code__.co_argcount - 1])
    m.write(x[SP] - len(SCRATCH), SCRATCH)
    for register in ARGUMENTS + TEMPORARIES:
        x[register] = JUNK
    x[A0], m.pc = result, m.destination(x[RA])
    m.note_return()


# Memory begins with the variable `stdout`, and the functions follow it.
DATA = STDOUT.to_bytes(8, "little")
ENTRIES = {name: BASE + len(DATA) + n * WIDTH for n, name in enumerate(FUNCTIONS)}
OPS = {address: Op(library, (name,), None, address + WIDTH) for name, address in ENTRIES.items()}
SYMBOLS = {**ENTRIES, "stdout": BASE, "__global_pointer$": GLOBAL_POINTER}


def system_call(m: Rv64State) -> None:
    number, first = m.x[A7], m.x[A0]
    if number not in (WRITE, EXIT, EXIT_GROUP):
        known = f"write is {WRITE}, and exit is {EXIT}"
        raise Fault("bad system call", f"there is no system call {number} here: {known}")
    if m.has_buffered_output:
        reason = "it would overtake or lose what the C library has buffered for output"
        raise Fault("bad system call", reason)
    if number != WRITE:
        raise Exit(first % 256)
    data = m.read(m.x[A1], m.x[A2])
    if first == 1:
        m.io.write(data.decode("ascii", "surrogateescape"))
    elif first == 2:
        m.io.remark(data.decode(errors="replace"))
    m.x[A0] = len(data) if first in (1, 2) else -EBADF
