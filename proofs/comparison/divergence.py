"""Finds where two disagreeing runs diverge: at which machine step, and at which judgment.

Outcomes differ only in their output and their ending, which can come long after the cause. So the
values of phrases are compared too, where both sides plainly have one: the rules give an integer or
a truth value, and the phrase's code ends by pushing it. The result only helps the user to find the
bug. It never affects a verdict.
"""

from __future__ import annotations

import collections
import re
from collections.abc import Callable, Iterator

import attrs

from machines.core.code import Code, Op, brief
from machines.core.execution import Execution
from machines.core.flow_graph import targets
from machines.core.instruction import Flow
from machines.core.machine import State
from proofs.comparison.verdicts import Comparison
from semantics.rules.derivation import Derivation
from semantics.text.source import Span

TRUTH_VALUES = {"True": 1, "False": 0}


@attrs.frozen
class Parting:
    """The point of divergence: the machine's step, the rules' judgment, and what differs there."""

    step: int
    judgment: Derivation | None
    reason: str


class Found(Exception):
    """Stops the machine once the divergence has been found."""


def parting(
    execution: Execution,
    root: Derivation | None,
    comparison: Comparison,
    printed: Callable[[], int],
) -> Parting:
    """Run the machine up to the first sign of the difference, and return that point.

    `root` is the rules' derivation, and `printed` returns the length of the machine's output so
    far.
    """
    at = comparison.parting
    values = Values(execution.code, None if comparison.reference.replay else root)
    found: list[Parting] = []

    def watch(address: int, op: Op, m: State) -> None:
        if mismatch := values.mismatch(address, op, m):
            found.append(Parting(execution.steps, *mismatch))
        elif at is not None and printed() > at:
            reason = "the machine prints what the rules do not"
            found.append(Parting(execution.steps, printer_of(root, at), reason))
        if found:
            raise Found

    execution.run(watch)
    if found:
        return found[0]
    return Parting(execution.steps + 1, printer_of(root, at), comparison.reason)


def printer_of(root: Derivation | None, at: int | None) -> Derivation | None:
    """Return the innermost judgment that printed offset `at`, or the one that ended the run."""
    node = root
    while node and node.premises:
        past = [p for p in node.premises if at is not None and p.printed > at]
        last = node.premises[-1]
        if not past and (node.omitted or not last.result.startswith(("raises", "?"))):
            break
        node = past[0] if past else last
    return node


class Values:
    """Compares the value that each phrase's code pushes with the value that the rules gave it.

    A phrase may be evaluated many times, so its evaluations on the two sides are paired in order.
    """

    def __init__(self, code: Code, root: Derivation | None) -> None:
        self.last_instructions = _last_instructions(code)
        self.expected: dict[Span, collections.deque[Derivation]] = {}
        for node in _results(root) if root else ():
            if node.span and not node.result.startswith(("raises", "?")):
                self.expected.setdefault(node.span, collections.deque()).append(node)

    def mismatch(self, address: int, op: Op, m: State) -> tuple[Derivation, str] | None:
        """Return the judgment and a message if the instruction just run pushed another value."""
        if address not in self.last_instructions or not op.span:
            return None
        if m.pc != op.next:  # a call returns its value later, so stop checking this phrase
            self.expected.pop(op.span, None)
        if not (waiting := self.expected.get(op.span)):
            return None
        node = waiting.popleft()
        if (wanted := _number(node.result)) is None:
            return None
        m.push(given := m.pop())
        if not isinstance(given, int) or given == wanted:
            return None
        return node, f"{node.subject} is {node.result} by the rules, but {brief(given)} here"


def _last_instructions(code: Code) -> set[int]:
    """Return the address of the last instruction of each phrase, if it may push the value.

    A phrase is left out unless all paths through its code end at that instruction.
    """
    joins, last = targets(code), {op.span: address for address, op in code.ops.items()}
    return {
        address
        for address in last.values()
        if (op := code.ops[address]).next not in joins
        and op.instruction.flow in (Flow.NEXT, Flow.CALL)
        and (len(op.instruction.pushes) == 1 or op.instruction.irregular)
    }


def _results(root: Derivation) -> Iterator[Derivation]:
    """Yield the outermost judgment that gives a result for each evaluation of a phrase.

    They come in the order that they ended, and stop where the derivation omits some judgments.
    """
    waiting: list[tuple[Derivation, Span | None, bool]] = [(root, None, False)]
    while waiting:
        node, outer, has_ended = waiting.pop()
        if not has_ended:
            waiting.append((node, outer, True))
            inner = outer if node.result == "done" else node.span or outer
            waiting += [(premise, inner, False) for premise in reversed(node.premises)]
        elif node.omitted:
            return
        elif node.span != outer and node.result != "done":
            yield node


def _number(shown: str) -> int | None:
    """Return the integer for a displayed integer or truth value, or None for any other value."""
    return int(shown) if re.fullmatch("-?[0-9]+", shown) else TRUTH_VALUES.get(shown)
