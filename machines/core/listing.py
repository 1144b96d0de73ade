"""Writes machine code as a text listing, and reads a listing back into code."""

from __future__ import annotations

import functools
import re
from typing import TYPE_CHECKING, Any

import attrs

from machines.core.assembler import Assembler, BadCode
from machines.core.code import Code, Op
from machines.core.instruction import Instruction
from semantics.text.diagnostics import (
    Diagnostic,
    Rejected,
    did_you_mean,
    error,
    reject_if_any,
    shortened,
    strange_character,
)
from semantics.text.source import Source, Span

if TYPE_CHECKING:
    from machines.core.machine import Machine

TOKEN = re.compile(
    r"""(?P<comment>\(\*.*?\*\)|\#[^\n]*) | (?P<open>\(\*) | (?P<label>[0-9]{1,18}(?=\s*:))
      | [-+]?[0-9]\w* | [^\W\d]\w* | \S""",
    re.VERBOSE | re.DOTALL,
)
LINE = re.compile(r"(?:([0-9]{1,18}):[ \t]*)?(\S.*)")


@attrs.frozen
class Listing:
    """The text format of a machine's code. By default a line looks like `3: LOAD 1 2`.

    The reader also accepts `LOAD(1,2);`. Labels are optional and an opcode may stand for a
    mnemonic, so it reads bytecode too.
    """

    line: str = "{address}: {instruction}"
    with_operands: str = "{mnemonic} {operands}"
    separator: str = " "

    def instruction(self, op: Op) -> str:
        kinds = op.instruction.operands.values()
        shown = [kind.show(value) for kind, value in zip(kinds, op.operands, strict=True)]
        return self.spelled(op.instruction.mnemonic, shown)

    def spelled(self, mnemonic: str, operands: list[str]) -> str:
        if not operands:
            return mnemonic
        return self.with_operands.format(mnemonic=mnemonic, operands=self.separator.join(operands))

    def write(self, code: Code) -> str:
        lines = [
            self.line.format(address=address, instruction=self.instruction(op))
            for address, op in code.ops.items()
        ]
        return "".join(f"{line}\n" for line in lines)

    def words(self, code: Code) -> list[Any]:
        """Return the opcodes and operands as one flat list, which `--emit bytes` prints."""
        return [word for op in code.ops.values() for word in (op.instruction.opcode, *op.operands)]

    def read(self, source: Source, machine: Machine) -> Code:
        return _read_by_lines(source, machine) or Reader(source, machine).code()


def _read_by_lines(source: Source, machine: Machine) -> Code | None:
    """Read a faultless listing that has one instruction on each line, or else return None.

    A class's compilers print the same few lines a million times, so each is parsed only once.
    """
    ops: dict[int, Op] = {}
    address = machine.origin
    for line in LINE.finditer(source.text):
        label, text = line.groups()
        if not (known := _one_instruction(text, machine)) or (label and int(label) != address):
            return None
        entry, operands, length, width = known
        span = Span(source, start := line.start(2), start + length)
        ops[address] = tuple.__new__(Op, (entry, operands, span, address + width))
        address += width
    return Code(machine, ops) if ops else None


@functools.lru_cache(maxsize=10_000)
def _one_instruction(text: str, machine: Machine) -> tuple[Instruction, Any, int, int] | None:
    """Return a line's instruction, its operands, and its lengths in characters and in addresses."""
    if not text[0].isalpha() or "(*" in text or "#" in text:
        return None
    try:
        [(entry, operands, span, after)] = Reader(Source("", text), machine).code().ops.values()
    except (Rejected, ValueError):
        return None
    is_plain = all(type(each) in (int, str) for each in operands)
    return (entry, operands, len(span.text), after - machine.origin) if is_plain and span else None


class Reader:
    """Parses a listing into code, and reports all of its errors together."""

    def __init__(self, source: Source, machine: Machine) -> None:
        self.source, self.machine = source, machine
        self.assembler = Assembler(machine)
        self.opcodes = {str(opcode): entry for opcode, entry in machine.opcodes.items()}
        self.tokens = [t for t in TOKEN.finditer(source.text) if not t["comment"]]
        self.position = 0
        self.errors: list[Diagnostic] = []

    def code(self) -> Code:
        if not self.tokens:
            raise error("there are no instructions", Span(self.source, 0, 0))
        while self.position < len(self.tokens):
            start = self.position
            try:
                self.entry()
            except Rejected as rejected:
                self.errors += rejected.diagnostics
                self.recover(start)
        reject_if_any(self.errors)
        return self.assembler.finish()

    def recover(self, start: int) -> None:
        """After an error, skip to the next label, or past the next semicolon or line end."""
        self.position = start + 1
        while self.position < len(self.tokens):
            before, here = self.tokens[self.position - 1], self.tokens[self.position]
            is_on_new_line = "\n" in self.source.text[before.end() : here.start()]
            if here["label"] or before[0] == ";" or is_on_new_line:
                break
            self.position += 1

    def entry(self) -> None:
        if self.tokens[self.position]["label"]:
            self.label()
        start = self.here.start
        entry = self.mnemonic()
        operands = self.operands(entry)
        span = Span(self.source, start, self.tokens[self.position - 1].end())
        try:
            self.assembler.emit(entry.mnemonic, operands, span)
        except BadCode as problem:
            raise error(str(problem), span) from None
        self.take(";")

    def label(self) -> None:
        span, label = self.here, int(self.here.text)
        if self.position == 0 and label < self.machine.origin:
            self.assembler.here = label  # legal, though the machine starts further on
        elif label != self.assembler.here and not self.errors:  # after an error, the count is off
            message = f"this instruction has label {self.assembler.here}, not {label}"
            hint = f"labels count up from {self.machine.origin}, and may be left out"
            self.errors.append(Diagnostic(message, span, hint))
        self.position += 2

    def mnemonic(self) -> Instruction:
        table, word = self.machine.instructions, self.here.text
        if word in table:
            self.position += 1
            return table[word]
        if word in self.opcodes:
            self.position += 1
            return self.opcodes[word]
        if word.isidentifier():
            raise error(f"there is no instruction {word}", self.here, did_you_mean(word, table))
        raise self.expected("an instruction or its opcode" if self.opcodes else "an instruction")

    def operands(self, entry: Instruction) -> tuple[Any, ...]:
        form = self.machine.listing.spelled(entry.mnemonic, list(entry.operands))
        bracketed, values = self.take("("), list[Any]()
        for name, kind in entry.operands.items():
            if values:
                self.take(",")
            try:
                if self.position < len(self.tokens) and self.tokens[self.position]["label"]:
                    raise ValueError("the next instruction begins here")
                values.append(kind.read(self.here.text))
            except ValueError:
                raise self.expected(f"{kind.description} for {name}", f"write {form}") from None
            self.position += 1
        if bracketed and not self.take(")"):
            raise self.expected("')'", f"write {form}")
        return tuple(values)

    @property
    def here(self) -> Span:
        if self.position < len(self.tokens):
            return Span(self.source, *self.tokens[self.position].span())
        return Span(self.source, self.tokens[-1].end(), self.tokens[-1].end())

    def take(self, symbol: str) -> bool:
        found = self.position < len(self.tokens) and self.tokens[self.position][0] == symbol
        if found:
            self.position += 1
        return found

    def expected(self, wanted: str, hint: str = "") -> Rejected:
        text = self.here.text
        if text == "(*":
            return error("this '(*' is never closed by '*)'", self.here)
        if len(text) == 1 and not (text.isascii() and text.isprintable()):
            return Rejected(strange_character(self.here))
        found = f"found '{shortened(text, 30)}'" if text else "the file ends"
        return error(f"expected {wanted}, but {found}", self.here, hint)
