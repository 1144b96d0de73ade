"""The global frame that a program starts in.

Each side runs the library's text once, for itself, and then gives every program a copy.
"""

from __future__ import annotations

import functools
import os
from pathlib import Path
from typing import Any

from languages.skeme import reader
from languages.skeme.effects import EFFECTS, describe, forms_in, warn_of_misreadings, world
from languages.skeme.syntax import Datum, Form, Name, Program
from machines.secd import values as v
from semantics.runtime.io import IO
from semantics.text.files import read_source

SPECIAL_FORMS = {
    name: v.SpecialForm(name)
    for name in (
        *("quote", "if", "begin", "lambda", "macro"),
        *("define", "set!", "delay", "quasiquote", "macro-expand"),
    )
}
CONTROLS = (
    v.Control("eval", 1),
    v.Control("apply", 2),
    v.Control("force", 1),
    v.Control("load", 1, lambda io, file: v.List(SPECIAL_FORMS["begin"], forms_in(io, file))),
    v.Control("environment", 0, describe),
    v.Control("quit", 0),
)

BUILT_IN: dict[str, v.Value] = {
    **SPECIAL_FORMS,
    **EFFECTS,
    **{control.name: control for control in CONTROLS},
    **{"nil": v.EMPTY, "true": True, "false": False, "else": True},
    **{"e": 2.718281828, "pi": 3.141592654},
}
"""What the library starts from. `languages.skeme.primitives` adds the standard primitives."""


@functools.cache
def library() -> Program:
    return reader.program_in(read_source(Path(__file__).with_name("library.scm")), placed=False)


def install(loaded: dict[str, v.Value], frame: Any, io: IO, program: Program) -> None:
    """Fill a program's global frame with a copy of the one that the library was run in.

    All that can change in there is that frame itself, and the promises of the ready streams.
    """
    copies: dict[int, v.Value] = {}  # so that two names for one procedure still name one
    for name, value in loaded.items():
        if isinstance(value, v.Closure):
            value = copies.setdefault(id(value), type(value)(value.formals, value.body, frame))
        elif type(value) is v.Pair:
            value = v.Pair(value.first, v.Promise(value.rest.body, frame))
        frame.names[name] = value
    if program.span:
        world(io).folder = os.path.dirname(program.span.source.name)
    warn_of_misreadings(io, program)


@functools.cache
def macro_names() -> frozenset[str]:
    """The names that the library's text defines as macros."""
    return frozenset(filter(None, map(_macro_name, library().data)))


def _macro_name(datum: Datum) -> str | None:
    match datum:
        case Form([Name("define"), Name(name), Form([Name("macro"), *_])]):
            return name
    return None
