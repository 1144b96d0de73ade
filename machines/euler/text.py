"""Listings have one instruction to a line, as in `4 @ 1,1`. Mnemonics may be punctuation."""

from __future__ import annotations

import re
from typing import Any

from machines.core.assembler import Assembler, BadCode
from machines.core.code import Code
from machines.core.instruction import Instruction, Operand
from machines.core.listing import Listing
from machines.core.machine import Machine
from machines.euler.operands import QUOTED
from semantics.text.diagnostics import (
    Diagnostic,
    Rejected,
    did_you_mean,
    error,
    reject_if_any,
    shortened,
)
from semantics.text.source import Source, Span

WORD = re.compile(rf"{QUOTED}|#.*|[^\s,#]+")
ADDRESS = re.compile("[0-9]{1,18}")


class EulerListing(Listing):
    def read(self, source: Source, machine: Machine) -> Code:
        lines = _lines(source)
        if not lines:
            raise error("there are no instructions", Span(source, 0, 0))
        assembler, errors = Assembler(machine), list[Diagnostic]()
        misnumbered = False  # one missing line puts all later numbers off, so only one is reported
        for address, words in enumerate(lines, machine.origin):
            if len(words) > 1 and ADDRESS.fullmatch(words[0].text):
                number, *words = words
                if int(number.text) != address and not misnumbered:
                    message = f"this is instruction {address}, not {number.text}"
                    errors.append(Diagnostic(message, number, "the numbers may be left out"))
                    misnumbered = True
            try:
                self._assemble(words, assembler)
            except Rejected as rejected:
                errors += rejected.diagnostics
        reject_if_any(errors)
        return assembler.finish()

    def _assemble(self, words: list[Span], assembler: Assembler) -> None:
        name, *given = words
        entry = _entry(name, assembler.machine)
        span = Span(name.source, name.start, words[-1].end)
        if len(given) != len(entry.operands):
            form = self.spelled(entry.mnemonic, list(entry.operands))
            raise error("this is the wrong number of operands", span, f"write {form}")
        operands = tuple(map(_operand, given, entry.operands.values()))
        try:
            assembler.emit(entry.mnemonic, operands, span)
        except BadCode as problem:
            raise error(str(problem), span) from None


def _lines(source: Source) -> list[list[Span]]:
    """The words of each line that has any."""
    lines: dict[int, list[Span]] = {}
    for word in WORD.finditer(source.text):
        if not word[0].startswith("#"):
            span = Span(source, *word.span())
            lines.setdefault(span.line, []).append(span)
    return list(lines.values())


def _entry(name: Span, machine: Machine) -> Instruction:
    if name.text not in machine.instructions:
        word = shortened(name.text, 30)
        hint = did_you_mean(word, machine.instructions)
        raise error(f"there is no instruction {word}", name, hint)
    return machine.instructions[name.text]


def _operand(word: Span, kind: Operand) -> Any:
    try:
        value = kind.read(word.text)
    except ValueError:
        value = None
    if not kind.accepts(value):
        raise error(f"expected {kind.description}, but found '{shortened(word.text, 30)}'", word)
    return value
