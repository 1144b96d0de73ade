"""What the optimisations know: arithmetic at compile time, and two analyses of the flow of data."""

from __future__ import annotations

import collections
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from semantics.syntax.tree import all_nodes

Known = Mapping[str, Any]
"""The atom that each of some variables is sure to equal."""


def truncated(number: int, t: str) -> int:
    bits = int(t[1:])
    low = number & ((1 << bits) - 1)
    return low - (low >> (bits - 1) << bits) if t.startswith("i") else low


def folded(t: str, m: int, op: str, n: int) -> int | None:
    """Return the result of an operator on constants, or None if it is undefined."""
    match op:
        case "/" | "%" if n == 0:
            return None
        case "<<" | ">>" if n not in range(int(t[1:])):
            return None
        case "/" | "%":
            quotient = m // n + (m % n != 0 and (m < 0) != (n < 0))
            return truncated(quotient if op == "/" else m - quotient * n, t)
        case "<<" | ">>":
            return truncated(m << n if op == "<<" else m >> n, t)
    return truncated(
        {"+": m + n, "-": m - n, "*": m * n, "&": m & n, "|": m | n, "^": m ^ n}[op], t
    )


def compared(m: int, op: str, n: int) -> int:
    return int({"==": m == n, "!=": m != n, "<": m < n, "<=": m <= n, ">": m > n, ">=": m >= n}[op])


def _kind(phrase: Any) -> str:
    return type(phrase).__name__


def assigned(instruction: Any) -> Sequence[str]:
    return (
        [instruction.name] if _kind(instruction) == "Let" else getattr(instruction, "results", ())
    )


def _used(instruction: Any) -> set[str]:
    phrases: Iterable[Any] = all_nodes(instruction)
    return {each.name for each in phrases if _kind(each) == "Temp"}


def _successors(code: Sequence[Any]) -> list[list[int]]:
    places = {each.label: at for at, each in enumerate(code) if _kind(each) == "Anchor"}

    def after(at: int, each: Any) -> list[int]:
        if _kind(each) == "Branch":
            return [places[each.then], places[each.other]]
        if _kind(each) == "Jump":
            return [places[each.label]]
        return [] if _kind(each) == "Leave" or at + 1 == len(code) else [at + 1]

    return [after(at, each) for at, each in enumerate(code)]


def known_after(instruction: Any, known: Known) -> Known:
    """An assignment ends the copies to and from its variable, and may begin a new one."""
    if not (changed := assigned(instruction)):
        return known
    kept = {x: a for x, a in known.items() if x not in changed and _name(a) not in changed}
    if _kind(instruction) == "Let" and _kind(instruction.operation) == "Move":
        kept[instruction.name] = instruction.operation.value
    return kept


def _name(atom: Any) -> str | None:
    return getattr(atom, "name", None)


def available_copies(code: Sequence[Any]) -> list[Known]:
    """Return the copies that hold before each instruction, on every path that leads there."""
    successors, waiting = _successors(code), collections.deque([0] if code else [])
    before: dict[int, Known] = {0: {}}
    while waiting:
        after = known_after(code[at := waiting.popleft()], before[at])
        for each in successors[at]:
            old = before.get(each)
            new = after if old is None else {x: a for x, a in old.items() if after.get(x) == a}
            if old is None or len(new) < len(old):
                before[each] = new
                waiting.append(each)
    return [before.get(at, {}) for at in range(len(code))]


def live_after(code: Sequence[Any]) -> list[set[str]]:
    """Return the variables whose values may be needed after each instruction.

    What a dead store reads is not needed, so a whole chain of them goes at once.
    """
    successors, used = _successors(code), [_used(each) for each in code]
    before, after = [set[str]() for _ in code], [set[str]() for _ in code]
    is_changing = True
    while is_changing:
        is_changing = False
        for at, each in reversed(list(enumerate(code))):
            live = after[at] = set[str]().union(*[before[later] for later in successors[at]])
            if _kind(each) != "Let" or each.name in live:
                live = live.difference(assigned(each)) | used[at]
            is_changing |= len(live) > len(before[at])
            before[at] = live
    return after
