"""Renders a derivation as an indented tree: each conclusion, with its premises below it."""

from __future__ import annotations

from collections.abc import Iterator

from semantics.rules.derivation import Derivation
from semantics.text.diagnostics import counted
from semwb.render.paint import Paint

WIDEST_MARGIN = 120


def lines(root: Derivation, paint: Paint, contexts: bool = False) -> Iterator[str]:
    # Each entry has the margin of its own line, and that of the lines below it.
    waiting: list[tuple[Derivation | int, str, str]] = [(root, "", "")]
    while waiting:
        node, own, below = waiting.pop()
        if isinstance(node, int):
            yield paint(f"{own}... {counted(node, 'more judgment')}", "faint")
            continue
        cut = paint(f"  ... {counted(node.omitted, 'more judgment')}", "faint")
        yield (
            paint(own, "faint")
            + _judgment(node, paint, contexts)
            + (cut if node.omitted and not node.premises else "")
        )
        entries: list[Derivation | int] = [*node.premises]
        if node.omitted and node.premises:
            entries.append(node.omitted)
        if len(below) > WIDEST_MARGIN:
            below = "... " + below[-WIDEST_MARGIN // 2 :]
        for index, entry in enumerate(reversed(entries)):
            if index:
                waiting.append((entry, below + "├─ ", below + "│  "))
            elif isinstance(entry, Derivation) and entry.repeats:
                # A loop's next round is not indented, or the tree would drift to the right.
                waiting.append((entry, below + "╘═ ", below))
            else:
                waiting.append((entry, below + "└─ ", below + "   "))


def _judgment(node: Derivation, paint: Paint, contexts: bool) -> str:
    left = f"{', '.join(node.contexts)} |- " if contexts and node.contexts else ""
    arrow = paint(node.judgment.arrow, "faint")
    return f"{paint(f'[{node.rule}]', 'name')} {left}{node.subject} {arrow} {node.result}"
