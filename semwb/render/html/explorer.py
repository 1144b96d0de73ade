"""Builds the explorer page, and the JSON data in it that `explorer.js` displays."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from machines.core.code import Op
from machines.core.diagram import Frame
from machines.core.snapshots import Still
from semantics.rules.derivation import Derivation
from semantics.syntax.tree import walk
from semantics.text.diagnostics import shortened
from semantics.text.source import Source, Span
from semwb.explorer_data import Exhibit
from semwb.render.comparisons import ROLES
from semwb.render.html.page import asset, data_block, page

MOST_INSTRUCTIONS = 3000
MOST_PHRASES = 5000
LONGEST_OUTPUT = 100_000
ARROWS = {"=>": "⇒", "==>": "⟹", "->": "→", "-->": "⟶", "~>": "⇝", "->>": "↠"}
Place = tuple[int, int]


def explorer(exhibit: Exhibit) -> str:
    data = Data(exhibit).whole()
    body = asset("explorer.html") + data_block(data)
    return page(f"{data['title']} - semwb", body, asset("explorer.css"), asset("explorer.js"))


class Data:
    """Converts an `Exhibit` to the JSON data that `explorer.js` reads."""

    def __init__(self, exhibit: Exhibit) -> None:
        self.exhibit, self.notes = exhibit, list(exhibit.notes)
        self.source: Source = exhibit.source
        self.stills = exhibit.film.stills
        self.judgments = exhibit.judgments
        self.ops = self.listed_ops()
        self.lines = {line: index for index, line in enumerate(self.ops)}
        self.calls = {op.next: op.span for op in self.ops.values()}
        self.phrases = {place: index for index, place in enumerate(self.places())}
        self.frames: dict[Frame, int] = {}

    def whole(self) -> dict[str, Any]:
        exhibit, comparison = self.exhibit, self.exhibit.comparison
        steps = [self.step(still) for still in self.stills]
        verdict = comparison.verdict if comparison else None
        return {
            "title": Path(self.source.name).name,
            "verdict": verdict,
            "tone": ROLES[verdict] if verdict else "faint",
            "summary": exhibit.summary,
            "machine": exhibit.machine,
            "source": self.source.text,
            "phrases": list(self.phrases),
            "judgments": self.derivation(),
            "instructions": [
                {"address": address, "text": text, "phrase": self.phrase(op.span)}
                for (address, text), op in self.ops.items()
            ],
            "steps": steps,
            "frames": [self.frame(frame) for frame in self.frames],
            "output": self.output(exhibit.output),
            "reference": self.reference(),
            "parting": self.parting(),
            "notes": self.notes,
        }

    # Phrases

    def place(self, span: Span | None) -> Place | None:
        """Return a span's start and end offsets in the program's text.

        Return None if there is no span or it lies in another source, such as a library.
        """
        return (span.start, span.end) if span and span.source is self.source else None

    def places(self) -> list[Place]:
        """Return the offsets of the phrases to show, in text order, outermost first."""
        tree = self.exhibit.tree
        nodes = itertools.islice(walk(tree), MOST_PHRASES) if tree else ()
        placed: list[Any] = [*nodes, *self.judgments, *self.ops.values()]
        places = {place for each in placed if (place := self.place(each.span))}
        return sorted(places, key=lambda place: (place[0], -place[1]))

    def phrase(self, span: Span | None) -> int | None:
        place = self.place(span)
        return self.phrases[place] if place else None

    # The rules' side

    def derivation(self) -> list[dict[str, Any]]:
        indices = {node: index for index, node in enumerate(self.judgments)}
        parents = {premise: node for node in self.judgments for premise in node.premises}
        rows: list[dict[str, Any]] = []
        for node in self.judgments:
            parent = indices[parents[node]] if node in parents else None
            inherited = None if parent is None else rows[parent]["phrase"]
            kept = [premise for premise in node.premises if premise in indices]
            phrase = inherited if self.place(node.span) is None else self.phrase(node.span)
            rows.append(_judgment(node, kept) | {"parent": parent, "phrase": phrase})
        return rows

    def reference(self) -> dict[str, Any] | None:
        if not self.exhibit.comparison:
            return None
        outcome = self.exhibit.comparison.reference
        return self.output(outcome.output) | {
            "printed": len(outcome.output),
            "ending": outcome.summary,
        }

    # The machine's side

    def line(self, address: int, op: Op) -> tuple[int, str]:
        code = self.exhibit.code
        return address, shortened(code.machine.listing.instruction(op), 200) if code else ""

    def listed_ops(self) -> dict[tuple[int, str], Op]:
        """Return the instructions to list, keyed by their address and text.

        They include any that ran but are not in the compiled code, because a machine may create or
        change code as it runs.
        """
        ops = self.exhibit.code.ops if self.exhibit.code else {}
        if len(ops) > MOST_INSTRUCTIONS:
            self.notes.append(
                f"The code is cut to its first {MOST_INSTRUCTIONS:,} of {len(ops):,} instructions, "
                "and those that the steps shown run."
            )
        first = itertools.islice(ops.items(), MOST_INSTRUCTIONS)
        listed = {self.line(address, op): op for address, op in first}
        for still in self.stills:
            if still.op and (line := self.line_run(still)):
                listed.setdefault(line, still.op)
        return dict(sorted(listed.items(), key=lambda item: item[0][0]))

    def line_run(self, still: Still) -> tuple[int, str] | None:
        """Return the address and text of the instruction that a snapshot's step ran, if any.

        Use the listing's text where the instruction is the same, because loading may have replaced
        a string operand by its address.
        """
        if still.address is None or not still.op or not self.exhibit.code:
            return None
        listed = self.exhibit.code.ops.get(still.address, still.op)
        return self.line(
            still.address, listed if listed.instruction is still.op.instruction else still.op
        )

    def step(self, still: Still) -> dict[str, Any]:
        line, diagram = self.line_run(still), still.diagram
        return {
            "number": still.number,
            "instruction": self.lines[line] if line else None,
            "turn": still.turn,
            "registers": diagram.registers,
            "stack": diagram.stack,
            "frames": [self.frames.setdefault(frame, len(self.frames)) for frame in diagram.frames],
            "printed": still.printed,
            "ending": still.ending,
        }

    def frame(self, frame: Frame) -> dict[str, Any]:
        span = self.calls.get(frame.resume) if frame.resume else None
        is_whole = span and self.exhibit.tree and span == self.exhibit.tree.span
        call = "main" if is_whole else _words(span.text[:200]) if span else ""
        return frame._asdict() | {"call": call}

    def output(self, text: str) -> dict[str, Any]:
        """Return the output to show and the offset at which it starts.

        A very long output is cut to a part that starts shortly before the first step shown.
        """
        start = max(0, self.stills[0].printed - LONGEST_OUTPUT // 2)
        note = f"The output is cut to {LONGEST_OUTPUT:,} characters."
        if (start or len(text) > LONGEST_OUTPUT) and note not in self.notes:
            self.notes.append(note)
        return {"start": start, "text": text[start : start + LONGEST_OUTPUT]}

    def parting(self) -> dict[str, Any] | None:
        parting, comparison = self.exhibit.parting, self.exhibit.comparison
        if not (parting and comparison):
            return None
        position = min(parting.step - self.stills[0].number, len(self.stills) - 1)
        where = "at the end" if self.stills[position].ending else f"at step {parting.step:,}"
        return {
            "position": position,
            "judgment": self.judgments.index(parting.judgment) if parting.judgment else None,
            "offset": comparison.parting,
            "reason": f"The two sides part {where}: {parting.reason}.",
        }


def _judgment(node: Derivation, kept: Iterable[Derivation]) -> dict[str, Any]:
    contexts = zip(node.judgment.contexts, node.contexts, strict=True)
    return {
        "rule": node.rule,
        "subject": node.subject,
        "arrow": ARROWS.get(node.judgment.arrow, node.judgment.arrow),
        "result": "" if node.result == "done" and node.judgment.arrow.isalpha() else node.result,
        "contexts": "   ".join(f"{name} = {value}" for name, value in contexts),
        "repeats": node.repeats,
        "omitted": node.size - 1 - sum(premise.size for premise in kept),
    }


def _words(text: str) -> str:
    return shortened(" ".join(text.split()), 40)
