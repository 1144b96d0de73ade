"""Loads the machine's variables from its input, which reads like `a = 3, x = -12`."""

from __future__ import annotations

import re
from collections.abc import Iterator

from machines.core.code import Code
from machines.oac.operands import NUMBER, VARIABLE
from semantics.runtime.numerals import integer
from semantics.text.diagnostics import Diagnostic, error, reject_if_any
from semantics.text.source import Source, Span

# An entry is the text between two separators. Blanks beside an equals sign do not separate.
ENTRY = re.compile(r"(?=[^\s,])([^\s,=]*)(?:\s*=\s*([^\s,]*))?", re.ASCII)
HINT = "an input reads like this: a = 3, x = -12"


def load(code: Code, text: str) -> dict[str, int]:
    """Return the variables that an input gives. Raise Rejected if it is bad, or lacks one."""
    source = Source("input", text)
    variables: dict[str, int] = {}
    for entry in ENTRY.finditer(source.text):
        name, span = entry[1], Span(source, *entry.span())
        if not VARIABLE.accepts(name):
            raise error("expected a variable, which is one letter", span, HINT)
        if name in variables:
            raise error(f"the input gives {name} twice", span)
        variables[name] = _value(name, entry[2] or "", span)
    reject_if_any(_missing(code, variables))
    return variables


def _value(name: str, text: str, span: Span) -> int:
    try:
        value = integer(text)
    except ValueError:
        raise error(f"expected '=' and a number after {name}", span, HINT) from None
    if not NUMBER.accepts(value):
        raise error(f"the value of {name} does not fit in 32 bits", span)
    return value


def _missing(code: Code, variables: dict[str, int]) -> Iterator[Diagnostic]:
    """Yield a message at the first use of each variable that has no value."""
    known = set(variables)
    for op in code.ops.values():
        for kind, name in zip(op.instruction.operands.values(), op.operands, strict=True):
            if kind is VARIABLE and name not in known:
                known.add(name)
                yield Diagnostic(f"the input gives no value to {name}", op.span, HINT)
