"""The lines to assemble, in order: a file's own, less those dropped, with its macros expanded."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from machines.acc.lines import Line, Word, lines_of
from machines.acc.macros import Call, InMacro, Macro, trail
from semantics.text.diagnostics import MOST_SHOWN, Diagnostic, counted, did_you_mean
from semantics.text.source import Source, Span

DEEPEST_CALL = 1000
MOST_EXPANDED = 100_000
"""Lines, for the whole program. Depth alone does not stop a macro that calls itself twice."""


class Expansion:
    """It is lazy, because what IF drops depends on the lines that were assembled before."""

    def __init__(self, source: Source) -> None:
        self.text = lines_of(source)
        self.macros: dict[str, Macro] = {}
        self.calls: list[Call] = []
        self.expanded = 0
        self.drops_next = False
        self.gave_up = False
        """Whether lines were left out, and with them perhaps the definitions of names."""
        self.errors: dict[object, Diagnostic] = {}
        self.suggestions = 0

    def __iter__(self) -> Iterator[Line]:
        while line := self.next_line():
            if self.drops_next:
                self.drops_next = False
                continue
            if line.mistake:
                self.errors[line.mistake] = line.mistake
            if line.mnemonic and (macro := self.macros.get(line.operation)):
                if line.label:
                    yield Line(line.label)
                if macro.is_sound and not line.mistake:
                    self.call(macro, line.mnemonic, line)
            elif line.operation == "MAC":
                self.record(line)
            else:
                yield line

    def next_line(self) -> Line | None:
        while self.calls:
            if self.expanded > MOST_EXPANDED:
                self.give_up(f"the macros expand to more than {MOST_EXPANDED:,} lines")
                self.end()
            elif line := next(self.calls[-1].lines, None):
                self.expanded += 1
                return line
            else:
                self.calls.pop()
        return next(self.text, None)

    def end(self) -> None:
        self.text = iter(())

    # Definitions

    def record(self, header: Line) -> None:
        """A MAC in a body defines a macro at once, and is no part of that body."""
        unfinished = [self.declared(header)]
        while unfinished and (line := next(self.text, None)):
            if line.mistake:
                self.errors[line.mistake] = line.mistake
            if line.operation == "MAC":
                unfinished.append(self.declared(line))
            elif line.operation == "END":
                unfinished.pop()
                if line.field:
                    self.error("END takes no operand", line.field[0].span)
            else:
                unfinished[-1].body.append(Line(line.label) if line.mistake else line)

    def declared(self, header: Line) -> Macro:
        macro = Macro([term.text for term in header.terms], is_sound=not header.mistake)
        self.check_commas(header)
        for term in header.terms:
            if term.kind != "name":
                self.error("a formal parameter must be a name", term.span)
        if header.label:
            self.macros[header.label.text] = macro
        elif header.mnemonic and not header.mistake:
            self.error("MAC needs a label in column 1, to name the macro", header.mnemonic.span)
        return macro

    # Calls

    def call(self, macro: Macro, name: Word, line: Line) -> None:
        if not self.check_commas(line):
            return
        if len(line.terms) != len(macro.formals):
            wanted = counted(len(macro.formals), "parameter")
            self.error(f"{name.text} takes {wanted}, not {len(line.terms)}", name.span)
        elif len(self.calls) == DEEPEST_CALL:
            self.give_up(f"macro calls are nested more than {DEEPEST_CALL:,} deep")
        else:
            self.calls.append(Call(name, macro.expanded(line.terms)))

    def check_commas(self, line: Line) -> bool:
        signs = [joint for joint in line.joints if joint.text != ","]
        if signs:
            hint = "each is a single term; EQU can name an expression"
            self.error("parameters are separated by commas", signs[0].span, hint)
        return not signs

    def give_up(self, message: str) -> None:
        hint = "a macro that calls itself needs an IF to stop it"
        self.error(message, self.calls.pop().name.span, hint)
        self.calls.clear()
        self.gave_up, self.drops_next = True, False

    # Messages

    def error(self, message: str, span: Span, hint: str = "") -> None:
        self.report(InMacro(message, span, hint, trail(self.calls)))

    def report(self, problem: InMacro) -> None:
        """Once for each call in the program itself, however often a recursion comes to it."""
        self.errors.setdefault((problem.message, problem.span, problem.calls[-1:]), problem)

    def suggestion(self, name: str, known: Iterable[str]) -> str:
        """The search is slow, and a macro can make the same mistake very often."""
        self.suggestions += 1
        return did_you_mean(name, known) if self.suggestions <= MOST_SHOWN else ""
