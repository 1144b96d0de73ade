"""The KCODE assembler.

KBOX checks an instruction only when it gets to it. So a bad instruction loads, with a warning, and
faults if it is reached. Only a line that cannot be split up, or a bad directive, rejects the file.
"""

from __future__ import annotations

import re
from typing import Any

from machines.core.code import Code, Op
from machines.core.instruction import ADDRESS, Flow, Operand, instruction
from machines.core.machine import Machine, State
from machines.kbox.image import Image, Literal
from machines.kbox.operands import STATIC, read_integer, read_literal
from semantics.runtime.outcomes import Fault
from semantics.text.diagnostics import (
    MOST_SHOWN,
    Diagnostic,
    Rejected,
    did_you_mean,
    error,
    reject_if_any,
    shortened,
    strange_character,
)
from semantics.text.source import Source, Span

LINE = re.compile(r"[^\n]+")
FIELD = re.compile(r"""\#.* | "[^"]*" | '.' | '[^']*' | [^\s\#"']+ | ["']""", re.VERBOSE)
NAME = re.compile(r"[A-Z][A-Z0-9]*")
MISSPELT = re.compile(r"[,_]|[^!-~]")
CODE, DATA = "_CODE_SEGMENT", "_DATA_SEGMENT"
DIRECTIVES = (CODE, DATA, "_DEFINE", "_RESERVE", "_LABEL", "_GLOBAL", "_EXTERN")
TEXT = Operand("text", lambda value: type(value) is str, str, str)


@instruction(operands={"line": TEXT, "reason": TEXT}, flow=Flow.HALT)
def UNSOUND(m: State, line: str, reason: str) -> None:
    """What a bad line decodes to. It is in no machine's table."""
    raise Fault("bad instruction", reason)


class Reader:
    def __init__(self, source: Source, machine: Machine) -> None:
        self.source, self.machine = source, machine
        self.image = Image()
        self.segments: list[str] = []
        self.instructions: list[list[Span]] = []
        self.warnings: list[Diagnostic] = []

    def code(self) -> Code:
        errors: list[Diagnostic] = []
        for line in LINE.finditer(self.source.text):
            try:
                self.line(self.fields(*line.span()))
            except Rejected as rejected:
                errors += rejected.diagnostics
        reject_if_any(errors)
        ops = {n: self.decoded(fields, n + 1) for n, fields in enumerate(self.instructions)}
        return Code(self.machine, ops, self.image, tuple(self.warnings))

    # The first pass: lines and directives

    def fields(self, start: int, end: int) -> list[Span]:
        found = FIELD.finditer(self.source.text, start, end)
        fields = [Span(self.source, *f.span()) for f in found if not f[0].startswith("#")]
        for field in fields:
            _check_spelling(field)
        return fields

    def line(self, fields: list[Span]) -> None:
        if not fields:
            return
        first = fields[0].text[0]
        if first.isalpha():
            self.instructions.append(fields)
        elif first == "_":
            self.directive(fields)
        else:
            raise error("a line must begin with a letter, '_' or '#'", fields[0])

    def directive(self, fields: list[Span]) -> None:
        match _folded(fields[0]):
            case "_CODE_SEGMENT" | "_DATA_SEGMENT" as segment:
                self.segments.append(segment)
                if segment in self.segments[:-1]:
                    raise error(f"{segment} is opened twice", fields[0])
            case "_LABEL":
                name = self.new_name(fields, CODE, self.image.labels)
                self.image.labels[name] = len(self.instructions)
            case "_DEFINE":
                self.image.allot(self.new_name(fields, DATA, self.image.statics), 1, _value(fields))
            case "_RESERVE":
                self.image.allot(self.new_name(fields, DATA, self.image.statics), _count(fields))
            case "_GLOBAL" | "_EXTERN":
                pass
            case other:
                hint = did_you_mean(other, DIRECTIVES)
                raise error(f"there is no directive {shortened(other, 30)}", fields[0], hint)

    def new_name(self, fields: list[Span], segment: str, known: dict[str, Any]) -> str:
        if self.segments and self.segments[-1] != segment:
            raise error(f"{_folded(fields[0])} belongs in the {segment}", fields[0])
        name = _folded(field := _field(fields, 1))
        if not NAME.fullmatch(name):
            raise _expected("a name", field)
        if name in known:
            raise error(f"{name} is defined twice", field)
        return name

    # The second pass: instructions, now that all names are known

    def decoded(self, fields: list[Span], following: int) -> Op:
        span = Span(self.source, fields[0].start, fields[-1].end)
        try:
            entry = self.look_up("instruction", fields[0], self.machine.instructions)
            kinds = enumerate(entry.operands.values(), 1)
            operands = [self.operand(kind, _field(fields, n)) for n, kind in kinds]
        except Rejected as rejected:
            self.warnings += rejected.diagnostics
            return Op(UNSOUND, (span.text, rejected.diagnostics[0].message), span, following)
        return Op(entry, tuple(operands), span, following)

    def operand(self, kind: Operand, field: Span) -> Any:
        if kind is ADDRESS:
            return self.look_up("label", field, self.image.labels)
        if kind is STATIC:
            if not field.text.startswith("="):
                raise _expected("'=' and a data name", field)
            name = Span(self.source, field.start + 1, field.end)
            return self.look_up("data name", name, self.image.statics)
        try:
            if kind.accepts(value := kind.read(_folded(field))):
                return value
        except ValueError:
            pass
        raise _expected(kind.description, field)

    def look_up(self, noun: str, field: Span, known: dict[str, Any]) -> Any:
        if not (name := _folded(field)):
            raise _expected(f"a {noun}", field)
        if name not in known:
            hint = did_you_mean(name, known) if len(self.warnings) < MOST_SHOWN else ""
            raise error(f"there is no {noun} {shortened(name, 30)}", field, hint)
        return known[name]


def _check_spelling(field: Span) -> None:
    text = field.text
    if text in ("'", '"'):
        raise error("this quote is not closed on its line", field)
    if text[0] not in "'\"_" and (odd := MISSPELT.search(text)):
        span = Span(field.source, field.start + odd.start(), field.start + odd.end())
        if odd[0] == ",":
            raise error("operands are separated by blanks, without commas", span)
        if odd[0] == "_":
            raise error("a name has only letters and digits", span)
        raise Rejected(strange_character(span))


def _field(fields: list[Span], index: int) -> Span:
    """A field; if the line lacks it, the empty place after the last one."""
    last = fields[-1]
    return fields[index] if index < len(fields) else Span(last.source, last.end, last.end)


def _folded(field: Span) -> str:
    return field.text if field.text.startswith(("'", '"')) else field.text.upper()


def _value(fields: list[Span]) -> Literal:
    try:
        return read_literal(_folded(_field(fields, 2)))
    except ValueError:
        raise _expected("a literal", _field(fields, 2)) from None


def _count(fields: list[Span]) -> int:
    try:
        if (words := read_integer(_folded(_field(fields, 2)))) >= 0:
            return words
    except ValueError:
        pass
    raise _expected("a number of words", _field(fields, 2))


def _expected(wanted: str, field: Span) -> Rejected:
    found = f"found {shortened(field.text, 30)}" if field.text else "the line ends"
    return error(f"expected {wanted}, but {found}", field)
