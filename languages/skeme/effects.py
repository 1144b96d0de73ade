"""Input, output, files, and the primitives that remember something from one call to the next.

Both sides share these.
"""

from __future__ import annotations

import os
import random
import weakref
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

import attrs

from languages.skeme import reader
from languages.skeme.hints.faults import Hints
from languages.skeme.syntax import Program
from machines.secd.printing import Brief, written
from machines.secd.values import EMPTY, Primitive, Symbol, Value, list_of
from semantics.runtime.io import IO
from semantics.runtime.limits import bounded, deep_recursion, spend
from semantics.runtime.outcomes import Fault
from semantics.text.diagnostics import Rejected, printable
from semantics.text.files import read_source
from semantics.text.source import Source, Span

_F = TypeVar("_F", bound=Callable[..., Value])

# Parsing is slow beside a step of either side, and opening a file slower.
STEPS_PER_CHARACTER = 20
STEPS_PER_FILE = 1000

# A generated program has no folder, and must run the same wherever it is saved.
BUNDLED = {"<sample>": str(Path(__file__).with_name("sample.scm"))}

EFFECTS: dict[str, Primitive] = {}


@attrs.define
class World:
    """What one run remembers outside its frames."""

    folder: str = ""
    """The program's, where `load` looks."""
    gensyms: int = 0
    dice: random.Random | None = None
    unread: Iterator[str] = attrs.Factory(lambda: iter(()))
    """The tokens left on the last line of input."""
    warned: set[str] = attrs.Factory(set)
    hints: Hints = attrs.Factory(Hints)


_worlds: weakref.WeakKeyDictionary[IO, World] = weakref.WeakKeyDictionary()


def world(io: IO) -> World:
    """Each run has an `io` of its own."""
    return _worlds.get(io) or _worlds.setdefault(io, World())


def _effect(name: str, arity: int) -> Callable[[_F], _F]:
    def declare(function: _F) -> _F:
        def call(io: IO, arguments: Sequence[Value]) -> Value:
            if len(arguments) != arity:
                detail = f"{name} expected {arity}, but got {len(arguments)}"
                raise Fault("wrong number of arguments", detail)
            return function(io, *arguments)

        EFFECTS[name] = Primitive(name, call)
        return function

    return declare


@_effect("print", 1)
def print_(io: IO, value: Value) -> Value:
    io.write(written(value))
    return value


@_effect("newline", 0)
def newline(io: IO) -> Value:
    io.write("\n")
    return EMPTY


@_effect("gensym", 0)
def gensym(io: IO) -> Symbol:
    world(io).gensyms += 1
    return Symbol(f"!S{world(io).gensyms}")


@_effect("random", 1)
def random_(io: IO, bound: int) -> int:
    if type(bound) is not int:
        raise Fault("wrong type", f"random expected an integer, but got {Brief(bound)}")
    if bound < 1:
        raise Fault("out of range", "random")
    dice = world(io).dice = world(io).dice or random.Random(io.schedule.seed)
    return bounded(dice.randrange(bound))


@_effect("read", 0)
def read(io: IO) -> Value:
    if (text := reader.next_datum(_tokens(io))) is None:
        raise Fault("bad input", "read met the end of the input")
    try:
        return reader.values_in(Source("input", text), placed=False)[0]
    except Rejected as rejected:
        first = rejected.diagnostics[0]
        raise Fault("bad input", _with_hint(first.message, first.hint)) from None


def _tokens(io: IO) -> Iterator[str]:
    while True:
        if (token := next(world(io).unread, None)) is not None:
            yield token
        elif line := _line(io):
            world(io).unread = reader.tokens(line)
        else:
            return


def _line(io: IO) -> str:
    characters = [io.read()]
    while characters[-1] not in ("", "\n"):
        characters.append(io.read())
    return "".join(characters)


def forms_in(io: IO, file: Value) -> Value:
    """The list of the forms in a file, for `load`."""
    if type(file) is not str:
        raise Fault("wrong type", f"load expected a string, but got {Brief(file)}")
    path = BUNDLED.get(file) or os.path.join(world(io).folder, file)
    path = path if os.path.isfile(path) or path.endswith(".scm") else f"{path}.scm"
    if not os.path.isfile(path):
        raise Fault("cannot load", f"there is no file {printable(path[:200])}")
    try:
        source = read_source(path)
        spend(STEPS_PER_FILE + STEPS_PER_CHARACTER * len(source.text))
        program = reader.program_in(source)
        warn_of_misreadings(io, program)
        with deep_recursion():
            return list_of([reader.value_of(datum) for datum in program.data])
    except Rejected as rejected:
        raise Fault("cannot load", f"{Brief(file)}\n{rejected}") from None


def describe(io: IO, names: dict[str, Value]) -> Value:
    """Print a frame, for `environment`."""
    for name in sorted(names):
        io.write(f"{name} = {written(names[name])}\n")
    return EMPTY


def warn_of_redefinition(io: IO, name: str) -> None:
    if name not in world(io).warned:
        world(io).warned.add(name)
        io.remark(f"warning: '{name}' is defined already, so this define does nothing; use set!")


def warn_of_misreadings(io: IO, program: Program) -> None:
    for warning in world(io).hints.warnings(program):
        io.remark(warning)


def explained(io: IO, fault: Fault, span: Span | None) -> str:
    """The detail of a fault, with a hint if it comes of standard Scheme that skeme lacks."""
    return _with_hint(fault.detail, world(io).hints.about(fault, span))


def _with_hint(detail: str, hint: str) -> str:
    return f"{detail}\n  hint: {hint}" if hint else detail
