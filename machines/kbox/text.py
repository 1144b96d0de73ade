"""Code for KBOX is written as KCODE, in the dialect that the book's simulator loads."""

from __future__ import annotations

import collections
import itertools

from machines.core.code import Code, Op
from machines.core.instruction import ADDRESS
from machines.core.listing import Listing
from machines.core.machine import Machine
from machines.kbox.image import Image, Static
from machines.kbox.operands import show_literal
from machines.kbox.reader import UNSOUND, Reader
from semantics.text.source import Source

Labels = dict[int, list[str]]


class Kcode(Listing):
    def read(self, source: Source, machine: Machine) -> Code:
        return Reader(source, machine).code()

    def instruction(self, op: Op) -> str:
        return str(op.operands[0]) if op.instruction is UNSOUND else super().instruction(op)

    def write(self, code: Code) -> str:
        image: Image = code.data or Image()
        labels = _labels(code, image)
        lines = ["_CODE_SEGMENT"]
        if "MAIN" in image.labels:
            lines.append("_GLOBAL MAIN")
        for address in range(len(code.ops) + 1):
            lines += [f"_LABEL {name}" for name in labels.get(address, ())]
            if op := code.ops.get(address):
                lines.append(f"    {self._with_labels(op, labels)}")
        lines += ["_DATA_SEGMENT", *map(_directive, image.statics.values())]
        return "".join(f"{line}\n" for line in lines)

    def _with_labels(self, op: Op, labels: Labels) -> str:
        if op.instruction is UNSOUND:
            return self.instruction(op)
        typed = zip(op.instruction.operands.values(), op.operands, strict=True)
        shown = [labels[value][0] if kind is ADDRESS else kind.show(value) for kind, value in typed]
        return self.spelled(op.instruction.mnemonic, shown)


def _labels(code: Code, image: Image) -> Labels:
    """The names for each address. A target that has none gets one that nothing else has."""
    labels: Labels = collections.defaultdict(list)
    for name, address in image.labels.items():
        labels[address].append(name)
    targets = {
        value
        for op in code.ops.values()
        for kind, value in zip(op.instruction.operands.values(), op.operands, strict=True)
        if kind is ADDRESS
    }
    numbered = (f"K{n}" for n in itertools.count(1))
    unused = (name for name in numbered if name not in image.labels and name not in image.statics)
    for address in sorted(targets - labels.keys()):
        labels[address].append(next(unused))
    return labels


def _directive(static: Static) -> str:
    if static.literal is None:
        return f"_RESERVE {static.name} {static.words}"
    return f"_DEFINE {static.name} {show_literal(static.literal)}"
