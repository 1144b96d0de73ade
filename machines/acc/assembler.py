"""One pass over the lines, and then the forward references.

A name may be defined again. A use takes the latest definition so far or, if there is none yet, the
last in the program. Two plain passes would get that wrong.
"""

from __future__ import annotations

import itertools
from typing import NamedTuple

import attrs

from machines.acc.expansion import Expansion
from machines.acc.image import BLANK, Image, decode
from machines.acc.lines import SIZE, Line, Row, Word
from machines.acc.macros import InMacro, trail
from machines.core.code import Code
from machines.core.machine import Machine
from semantics.text.diagnostics import Diagnostic, reject_if_any
from semantics.text.source import Source, Span

DIRECTIVES = {"BEG": 0, "END": 0, "ORG": 1, "DC": 1, "DS": 1, "EQU": 1, "IF": 1}
"""With how many operands each takes. MAC never comes this far."""

IGNORE_THEIR_LABEL = ("BEG", "END", "ORG", "IF")


class Forward(NamedTuple):
    """A name that is still to be added to the last byte of a row, or taken from it."""

    name: Word
    sign: int
    row: Row
    calls: tuple[Word, ...]


class MacroAssembler:
    def __init__(self, source: Source, machine: Machine) -> None:
        self.machine = machine
        self.table = {entry.mnemonic.upper(): entry for entry in machine.opcodes.values()}
        self.lines = Expansion(source)
        self.location = 0
        self.symbols: dict[str, int] = {}
        self.rows: list[Row] = []
        self.forwards: list[Forward] = []
        self.warnings: list[Diagnostic] = []

    def code(self) -> Code:
        for line in self.lines:
            self.assemble(line)
        for forward in self.forwards:
            self.resolve(forward)
        reject_if_any(self.lines.errors.values())
        code = laid_out(self.rows, self.machine)
        return attrs.evolve(code, warnings=tuple(dict.fromkeys(self.warnings)))

    def assemble(self, line: Line) -> None:
        is_sound = not line.mistake and self.has_its_operands(line)
        line = self.with_useful_label(line, is_sound)
        row = Row(line, self.location, bytearray())
        if line.label and not (is_sound and line.operation == "EQU"):
            self.symbols[line.label.text] = self.location
        if line.operation == "END":
            self.lines.end()
        elif is_sound and line.operation == "IF":
            self.lines.drops_next = self.known_value(line) == 0
        elif is_sound and (line.label or line.mnemonic):
            self.rows.append(row)
            self.obey(row)

    def obey(self, row: Row) -> None:
        line = row.line
        match line.operation:
            case "BEG":
                self.location = 0
            case "ORG":
                self.location = self.known_value(line) or 0
            case "DS":
                self.location = (self.location + (self.known_value(line) or 0)) % SIZE
            case "EQU" if line.label:
                self.symbols[line.label.text] = self.known_value(line) or 0
            case "DC":
                self.put_operand(row)
            case mnemonic if entry := self.table.get(mnemonic):
                self.put(row, entry.opcode or 0)
                if line.field:
                    self.put_operand(row)

    def put(self, row: Row, byte: int) -> None:
        row.content.append(byte)
        self.location = (self.location + 1) % SIZE

    # What a line must look like

    def has_its_operands(self, line: Line) -> bool:
        if not (word := line.mnemonic):
            return True
        entry = self.table.get(word.text)
        wanted = DIRECTIVES.get(word.text, len(entry.operands) if entry else None)
        commas = [joint for joint in line.joints if joint.text == ","]
        if wanted is None:
            self.lines.error(
                f"there is no instruction or macro {word.text}", word.span, self.hint(line)
            )
        elif line.field and not wanted:
            self.lines.error(f"{word.text} takes no operand", line.field[0].span)
        elif wanted and not line.field:
            self.lines.error(f"{word.text} needs an operand", word.span)
        elif commas:
            self.lines.error(f"{word.text} takes a single value", commas[0].span)
        elif word.text == "EQU" and not line.label:
            self.lines.error("EQU needs a label in column 1, to name the value", word.span)
        else:
            return True
        return False

    def hint(self, line: Line) -> str:
        """For an unknown mnemonic. Most often a line is indented wrongly."""
        known = (self.table, DIRECTIVES, self.lines.macros, ["MAC"])
        if line.label and any(line.label.text in names for names in known):
            return f"{line.label.text} is a label here, because it begins in column 1"
        return self.lines.suggestion(line.operation, itertools.chain(*known))

    def with_useful_label(self, line: Line, is_sound: bool) -> Line:
        """Without a label that nothing could refer to."""
        if line.label and line.label.kind != "name":
            message = f"the parameter {line.label.text} is no name, so this label is ignored"
            self.warnings.append(Diagnostic(message, line.label.span))
            return Line() if is_sound and line.operation == "EQU" else line._replace(label=None)
        if line.label and line.operation in IGNORE_THEIR_LABEL:
            return line._replace(label=None)
        return line

    # Address fields

    def evaluated(self, line: Line) -> tuple[int, list[tuple[Word, int]]]:
        """The sum of the terms that are known, and the names that are not, with their signs."""
        total, unknown = 0, []
        signs = [1, *[-1 if joint.text == "-" else 1 for joint in line.joints]]
        for term, sign in zip(line.terms, signs, strict=True):
            if (value := self.value_of(term)) is None:
                unknown.append((term, sign))
            else:
                total += sign * value
        return total % SIZE, unknown

    def value_of(self, term: Word) -> int | None:
        match term.kind:
            case "number":
                return int(term.text)
            case "character":
                return ord(term.text[1])
            case "star":
                return self.location
        return self.symbols.get(term.text)

    def known_value(self, line: Line) -> int | None:
        """The operand of a directive that cannot wait for it, or None after an error."""
        value, unknown = self.evaluated(line)
        for name, _ in unknown:
            message = f"{name.text} is not defined yet, and {line.operation} cannot refer forwards"
            self.lines.error(message, name.span, self.lines.suggestion(name.text, self.symbols))
        return None if unknown else value

    def put_operand(self, row: Row) -> None:
        value, unknown = self.evaluated(row.line)
        calls = trail(self.lines.calls) if unknown else ()
        self.forwards += [Forward(name, sign, row, calls) for name, sign in unknown]
        self.put(row, value)

    def resolve(self, forward: Forward) -> None:
        name, sign, row, calls = forward
        if name.text in self.symbols:
            row.content[-1] = (row.content[-1] + sign * self.symbols[name.text]) % SIZE
        elif not self.lines.gave_up:
            hint = self.lines.suggestion(name.text, self.symbols)
            self.lines.report(InMacro(f"{name.text} is never defined", name.span, hint, calls))


def laid_out(rows: list[Row], machine: Machine) -> Code:
    """The rows in memory. One that is assembled over another replaces its bytes."""
    placed: dict[int, int] = {}
    first_bytes: dict[int, Line] = {}
    for row in rows:
        for offset, byte in enumerate(row.content):
            placed[(row.address + offset) % SIZE] = byte
            first_bytes.pop((row.address + offset) % SIZE, None)
        if row.content:
            first_bytes[row.address] = row.line
    content = bytes([placed.get(at, BLANK) for at in range(max(placed, default=-1) + 1)])
    image = Image(content, rows, {at: _span_of(line) for at, line in first_bytes.items()})
    memory = image.memory()
    starts = sorted([at for at, line in first_bytes.items() if line.operation != "DC"])
    return Code(machine, {at: decode(machine, memory, at, image.spans[at]) for at in starts}, image)


def _span_of(line: Line) -> Span:
    words = [word for word in (line.mnemonic, *line.field) if word]
    return Span(words[0].span.source, words[0].span.start, words[-1].span.end)
