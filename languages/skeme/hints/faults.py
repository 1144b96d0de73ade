"""Finds the feature of standard Scheme behind a fault. Both sides ask here."""

from __future__ import annotations

import re
from collections.abc import Iterator

import attrs

from languages.skeme import reader
from languages.skeme import syntax as s
from languages.skeme.hints import absent
from languages.skeme.hints.spelling import misreadings
from semantics.runtime.outcomes import Fault
from semantics.text.diagnostics import Rejected, located
from semantics.text.source import Source, Span

NAMED_LET = re.compile(r"\(\s*let\s+([^\s();]+)")
HEAD = re.compile(r"\(\s*([^\s();]+)")


@attrs.define
class Hints:
    """What the texts of one run have shown: the program, loaded files, or entries of the REPL."""

    places: dict[tuple[str, int], str] = attrs.Factory(dict)
    """By a text and an offset in it, so that a file which is loaded again adds nothing."""
    loops: set[str] = attrs.Factory(set)
    """The names of named lets, whose fault lies in the library and may be far from their place."""
    given: set[str] = attrs.Factory(set)

    def warnings(self, program: s.Program) -> Iterator[str]:
        """Take note of a text. A misread word may never fault, so each kind gets one warning."""
        self.loops.update(NAMED_LET.findall(program.span.text) if program.span else ())
        for found in misreadings(program):
            for span in filter(None, [phrase.span for phrase in found.upsets]):
                self.places.setdefault((span.source.text, span.start), found.hint)
            if found.hint not in self.given:
                self.given.add(found.hint)
                message = "this is not read as in standard Scheme"
                yield located("warning", message, found.word, found.hint)

    def about(self, fault: Fault, span: Span | None) -> str:
        """A hint for a fault at a place, or nothing."""
        if span and (hint := self.places.get((span.source.text, span.start))):
            return hint
        if fault.kind == "unbound variable":
            return absent.NAMES.get(fault.detail, "")
        complaint, _, value = fault.detail.rpartition(", but got ")
        if complaint.startswith("first expected a pair") and value in self.loops:
            return absent.NAMED_LET
        return _about_call(fault, span.text) if span else ""


def _about_call(fault: Fault, text: str) -> str:
    name = head[1] if (head := HEAD.match(text)) else ""
    if name in ("set-car!", "set-cdr!") and fault.kind == "malformed special form":
        return absent.MUTATION
    if name in absent.CALLS and fault.kind == "wrong number of arguments":
        counts, hint = absent.CALLS[name]
        return hint if _operands_in(text) in counts else ""
    return ""


def _operands_in(call: str) -> int | None:
    """The count in the fault will not do: it may be that of a function which this call calls."""
    try:
        match reader.base_parser().parse(Source("call", call)):
            case s.Program([s.Form([_, *operands])]):
                return len(operands)
    except Rejected:  # it is written in an extension's syntax
        pass
    return None
