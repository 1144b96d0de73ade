"""Derivation trees, recorded in bounded space however long the run."""

from __future__ import annotations

import collections
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs

from semantics.rules.abbreviation import Display
from semantics.rules.notation import Judgment
from semantics.runtime.io import IO
from semantics.runtime.outcomes import Abrupt
from semantics.text.source import Span


@attrs.define(eq=False, repr=False)
class Derivation:
    """A judgment and the derivations of its premises. Values are text snapshots from the run."""

    judgment: Judgment
    contexts: tuple[str, ...]
    subject: str
    span: Span | None
    rules: tuple[str, ...] = ()
    """The rule applied. If the run stopped before one was chosen, all the remaining candidates."""
    result: str = ""
    premises: list[Derivation] = attrs.Factory(list)
    repeats: bool = False
    """True if it has the same judgment and subject as its parent, like a loop's next iteration."""
    size: int = 0
    """The number of judgments in the whole derivation, including those that were not kept."""
    printed: int = 0
    """The number of characters that had been printed when this derivation ended."""
    language: Any = None
    """The language whose rules gave it, which says how it is typeset."""

    @property
    def rule(self) -> str:
        return " or ".join(self.rules) or "no rule"

    @property
    def omitted(self) -> int:
        """How many judgments were left out below this one, after the premises that were kept."""
        return self.size - 1 - sum(premise.size for premise in self.premises)

    def walk(self) -> Iterator[Derivation]:
        """Yield this derivation and all those kept below it, in the order that they began."""
        waiting = [self]
        while waiting:
            current = waiting.pop()
            yield current
            waiting += reversed(current.premises)

    def __repr__(self) -> str:
        return f"<Derivation by {self.rule}: {self.subject} {self.judgment.arrow} {self.result}>"


@attrs.define
class Open:
    """A judgment that is being derived."""

    node: Derivation | None  # None if it is not kept
    began: int  # the Recorder's count of judgments when this one began
    subject: object = None
    handed_on: bool = False  # True once it has made a tail call


class Recorder:
    """Builds a derivation tree from the calls that the generated code makes as it runs.

    It keeps only the `most` judgments nearest the root.
    """

    def __init__(
        self, judgments: Mapping[str, Judgment], display: Display, most: int, io: IO
    ) -> None:
        self.judgments, self.display, self.most, self.io = judgments, display, most, io
        self.root: Derivation | None = None
        self.stack: list[Open] = []
        self.count = 0
        self.kept_at: collections.Counter[int] = collections.Counter()
        self.kept = 0
        self.deepest = most
        self.process = 0
        self.suspended: dict[int, tuple[list[Open], int]] = {}

    @property
    def height(self) -> int:
        return len(self.stack)

    def enter(self, judgment: str, contexts: Sequence[object], subject: object) -> None:
        self.count += 1
        parent = self.stack[-1] if self.stack else None
        if parent and not parent.node and parent.handed_on:
            parent.handed_on = False  # reuse the entry, or a long loop would fill the stack
        elif (parent and not parent.node) or not self._has_room():
            self.stack.append(Open(None, self.count))
        else:
            span = getattr(subject, "span", None)  # where code is data, a value may have one
            span = span if isinstance(span, Span) else None
            shown = tuple([self.display(context) for context in contexts])
            node = Derivation(self.judgments[judgment], shown, self.display(subject), span)
            if parent and parent.node:
                parent.node.premises.append(node)
                node.repeats = parent.subject is subject and parent.node.judgment is node.judgment
            self.root = self.root or node
            self.stack.append(Open(node, self.count, subject))

    def _has_room(self) -> bool:
        """True if a new node at the current depth should be kept, in which case it is counted.

        A node is dropped if `most` earlier nodes are at the same depth or nearer the root.
        """
        depth = len(self.stack)
        while self.kept - self.kept_at[self.deepest] >= self.most:
            self.kept -= self.kept_at[self.deepest]
            self.deepest -= 1
        if depth > self.deepest or (depth == self.deepest and self.kept >= self.most):
            return False
        self.kept_at[depth] += 1
        self.kept += 1
        self.deepest = self.deepest if self.kept < self.most else max(self._depths())
        return True

    def _depths(self) -> Iterator[int]:
        return (depth for depth in self.kept_at if depth <= self.deepest)

    def trying(self, rules: tuple[str, ...]) -> None:
        if node := self.stack[-1].node:
            node.rules = rules

    def hand_on(self) -> None:
        """Note a tail call: the innermost judgment will have the result of its next premise."""
        self.stack[-1].handed_on = True

    def leave(self, result: object) -> None:
        height = len(self.stack) - 1
        while height and self.stack[height - 1].handed_on:
            height -= 1
        self._close(height, self.display(result) if self.stack[height].node else "")

    def unwind(self, height: int, exception: BaseException) -> None:
        abrupt = isinstance(exception, Abrupt)
        self._close(height, f"raises {self.display(exception)}" if abrupt else "?")

    def _close(self, height: int, result: str) -> None:
        for entry in self.stack[height:]:
            if entry.node:
                entry.node.result, entry.node.size = result, self.count - entry.began + 1
                entry.node.printed = self.io.printed
        del self.stack[height:]

    def switch(self, process: int) -> None:
        """Switch to a process's own stack and count, which begin as copies of its parent's."""
        self.suspended[self.process] = self.stack, self.count
        stack, self.count = self.suspended.get(process, self.suspended[0])
        self.stack = stack if process in self.suspended else list(stack)
        self.process = process

    def join(self, ending: BaseException | None) -> None:
        """Close the derivations of all processes, and switch back to their parent.

        `ending` is the exception that stopped the process that ran last, or None if all finished.
        """
        last = self.process
        self.switch(0)
        height, before, total = self.height, self.count, self.count
        for process in [number for number in self.suspended if number]:
            self.switch(process)
            self.unwind(height, ending if ending and process == last else GeneratorExit())
            total += self.count - before
        self.switch(0)
        self.count, self.suspended = total, {}

    def derivation(self) -> Derivation | None:
        """Return the recorded tree, pruned in breadth-first order to at most `most` judgments."""
        kept = [self.root] if self.root else []
        for node in kept:
            del node.premises[self.most - len(kept) :]
            kept += node.premises
        return self.root
