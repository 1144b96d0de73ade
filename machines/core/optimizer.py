"""Optimisation passes over finished code. A machine supplies tables of the rewrites it allows.

The passes require that every code address is an operand of the kind ADDRESS, or is taken from the
program counter. They assume that an instruction with the flow JUMP, one operand and no stack effect
does nothing but jump.
"""

from __future__ import annotations

import enum
import itertools
from collections.abc import Mapping
from typing import Any

import attrs

from machines.core.assembler import Assembler, Label
from machines.core.code import Code, Op
from machines.core.flow_graph import addresses_in, reachable, targets
from machines.core.instruction import ADDRESS, Flow


class Then(enum.Enum):
    """Whether a branch is sure to jump or to fall through, given the jump that led to it."""

    JUMPS = enum.auto()
    GOES_ON = enum.auto()


Shortcuts = Mapping[tuple[str, str], tuple[str, Then]]
"""Maps the mnemonics of a jump and of its target to a single jump that does the work of both."""

Pairs = Mapping[tuple[str, str], str | None]
"""Maps the mnemonics of two adjacent instructions to the one that replaces them and takes the
operands of both, or to None if both are to be removed."""


def thread_jumps(code: Code, shortcuts: Shortcuts) -> Code:
    """Send each jump straight to where it would end up. No instruction moves."""
    ops = dict(code.ops)
    for address in reversed(ops):  # most jumps go forward, so this follows each chain only once
        op, seen = ops[address], {address}
        while _is_jump(op) and (target := op.operands[0]) in ops and target not in seen:
            seen.add(target)
            op = _shortened(op, ops[target], shortcuts, code)
        ops[address] = op
    return attrs.evolve(code, ops=ops)


def _is_jump(op: Op) -> bool:
    jumps = op.instruction.flow in (Flow.JUMP, Flow.BRANCH)
    return jumps and len(op.operands) == len(addresses_in(op)) == 1


def _only_jumps(op: Op) -> bool:
    return op.instruction.flow is Flow.JUMP and op.instruction.effect == "--" and _is_jump(op)


def _shortened(jump: Op, target: Op, shortcuts: Shortcuts, code: Code) -> Op:
    if _only_jumps(target):
        return jump._replace(operands=target.operands)
    if shortcut := shortcuts.get((jump.instruction.mnemonic, target.instruction.mnemonic)):
        mnemonic, then = shortcut
        operands = target.operands if then is Then.JUMPS else (target.next,)
        return jump._replace(instruction=code.machine.instructions[mnemonic], operands=operands)
    return jump


def fuse_pairs(code: Code, pairs: Pairs) -> Code:
    """Replace adjacent instructions as `pairs` says, unless the second is a jump target."""
    entered, kept = targets(code), dict(code.ops)
    for address, first in code.ops.items():
        second = code.ops.get(first.next)
        if second is None or address not in kept or first.next in entered:
            continue
        if (pair := (first.instruction.mnemonic, second.instruction.mnemonic)) in pairs:
            del kept[first.next]
            if mnemonic := pairs[pair]:
                fused, operands = code.machine.instructions[mnemonic], first.operands
                kept[address] = Op(fused, operands + second.operands, first.span, second.next)
            else:
                del kept[address]
    return _renumbered(code, kept)


def drop_dead_code(code: Code) -> Code:
    """Remove unreachable instructions, and then the jumps that have nothing left to jump over."""
    live = sorted(reachable(code))
    kept = {address: code.ops[address] for address in live}
    for address, following in itertools.pairwise(live):
        if _only_jumps(kept[address]) and kept[address].operands == (following,):
            del kept[address]
    return _renumbered(code, kept)


def _renumbered(code: Code, kept: Mapping[int, Op]) -> Code:
    """Reassemble the kept instructions at consecutive addresses.

    A jump to a removed instruction is redirected to the next one that is kept.
    """
    if len(kept) == len(code.ops):
        return code
    assembler = Assembler(code.machine)
    labels = {address: Label() for address in targets(code) if address in code.ops}
    for address in code.ops:
        if address in labels:
            assembler.place(labels[address])
        if op := kept.get(address):
            assembler.emit(op.instruction.mnemonic, _relabelled(op, labels), op.span)
    return attrs.evolve(code, ops=assembler.finish().ops)


def _relabelled(op: Op, labels: Mapping[int, Label]) -> tuple[Any, ...]:
    operands = zip(op.instruction.operands.values(), op.operands, strict=True)
    return tuple([labels.get(v, v) if kind is ADDRESS else v for kind, v in operands])
