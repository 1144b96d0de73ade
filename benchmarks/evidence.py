"""`verify` on many programs and on planted flaws, and how far `exhaust` gets."""

from __future__ import annotations

import collections
from collections.abc import Iterator

import attrs

import semwb
from benchmarks.common import Figures
from machines.core.code import Code
from machines.core.flow_graph import addresses_in
from machines.core.instruction import Flow
from proofs.comparison.generated import numbered
from semantics.runtime.choices import Choices, Seeded

PROGRAMS, FLAWED = 5000, 300
# Each with an instruction that only pushes.
MACHINES = {
    ("epl", "am"): ("LIT", 0),
    ("expr", "stack"): ("SCstI", 0),
    ("euler", "euler"): ("number", 0),
    ("clang", "display"): ("LIT", 0),
    ("clang", "static-link"): ("LIT", 0),
    ("calc", "kbox"): ("PUSH", 0),
    ("kize", "kbox"): ("PUSH", 0),
}


def codes(name: str, target: str, count: int) -> Iterator[Code]:
    for number in range(1, count + 1):
        program = numbered(semwb.language(name), 0, number)
        yield semwb.compile(program, target=target, optimize=number % 2 == 0)


def verified() -> Figures:
    for name, target in MACHINES:
        results = collections.Counter(semwb.verify(c).result for c in codes(name, target, PROGRAMS))
        yield results["verified"] == PROGRAMS, f"{name} on {target}: {dict(results)}"


def flaws() -> Figures:
    """A leak that no return or end comes after need not be found."""
    for (name, target), pusher in MACHINES.items():
        choices, leaks, jumps = Seeded(0), list[bool](), list[bool]()
        for code in codes(name, target, FLAWED):
            dead = set(semwb.verify(code).unreachable)
            leaks += [bool(semwb.verify(c).problems) for c in _leaking(code, dead, pusher, choices)]
            jumps += [bool(semwb.verify(c).problems) for c in _astray(code, choices)]
        line = f"{sum(leaks)} of {len(leaks)} leaks, {sum(jumps)} of {len(jumps)} bad jumps"
        yield sum(leaks) >= 0.9 * len(leaks) and all(jumps), f"{name} on {target}: {line}"


def _leaking(code: Code, dead: set[int], pusher: tuple[str, int], choices: Choices) -> list[Code]:
    """With a push in the place of an instruction that leaves the stack no higher."""
    plain = [
        address
        for address, op in code.ops.items()
        if address not in dead
        and op.instruction.flow is Flow.NEXT
        and not op.instruction.shape
        and len(op.instruction.pops) > len(op.instruction.pushes)
    ]
    if not plain:
        return []
    op = code.ops[address := choices.pick(plain)]
    push = op._replace(instruction=code.machine.instructions[pusher[0]], operands=pusher[1:])
    return [attrs.evolve(code, ops={**code.ops, address: push})]


def _astray(code: Code, choices: Choices) -> list[Code]:
    jumps = [a for a, op in code.ops.items() if len(op.operands) == len(addresses_in(op)) == 1]
    if not jumps:
        return []
    op = code.ops[address := choices.pick(jumps)]
    wild = op._replace(operands=(max(code.ops) + 7,))
    return [attrs.evolve(code, ops={**code.ops, address: wild})]


def exhausted() -> Figures:
    for name, size in (("expr", 8), ("epl", 8), ("epl-shortcircuit", 8)):
        report = semwb.exhaust(name, size)
        counts = f"{report.programs:,} programs, {report.undecided:,} undecided on some input"
        yield report.verdict == "agree", f"{name} to {size} nodes: {counts}, {report.seconds:.0f} s"
