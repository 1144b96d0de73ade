"""Input, output, files, and the primitives that remember something from one call to the next."""

from __future__ import annotations

import os
import random
import weakref
from collections.abc import Iterator
from pathlib import Path

import attrs

from languages.skeme import reader
from languages.skeme.primitives.table import check_range, checked, primitive
from machines.secd.printing import Brief, written
from machines.secd.values import EMPTY, Symbol, Value, list_of
from semantics.runtime.io import IO
from semantics.runtime.limits import bounded, spend
from semantics.runtime.outcomes import Fault
from semantics.text.diagnostics import Rejected, printable
from semantics.text.files import read_source
from semantics.text.source import Source

# Parsing is slow beside a step of either side, and opening a file slower.
STEPS_PER_CHARACTER = 20
STEPS_PER_FILE = 1000

# A generated program has no folder, and must run the same wherever it is saved.
BUNDLED = {"<sample>": str(Path(__file__).parent.with_name("sample.scm"))}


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


_worlds: weakref.WeakKeyDictionary[IO, World] = weakref.WeakKeyDictionary()


def world(io: IO) -> World:
    """Each run has an `io` of its own."""
    return _worlds.get(io) or _worlds.setdefault(io, World())


@primitive("print", "any", uses_io=True)
def print_(io: IO, value: Value) -> Value:
    io.write(written(value))
    return value


@primitive("newline", uses_io=True)
def newline(io: IO) -> Value:
    io.write("\n")
    return EMPTY


@primitive("gensym", uses_io=True)
def gensym(io: IO) -> Symbol:
    world(io).gensyms += 1
    return Symbol(f"!S{world(io).gensyms}")


@primitive("random", "integer", uses_io=True)
def random_(io: IO, bound: int) -> int:
    check_range("random", bound - 1)
    dice = world(io).dice = world(io).dice or random.Random(io.schedule.seed)
    return bounded(dice.randrange(bound))


@primitive("read", uses_io=True)
def read(io: IO) -> Value:
    if (text := reader.next_datum(_tokens(io))) is None:
        raise Fault("bad input", "read met the end of the input")
    try:
        return reader.values_in(Source("input", text), placed=False)[0]
    except Rejected as rejected:
        raise Fault("bad input", rejected.diagnostics[0].message) from None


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
    path = BUNDLED.get(checked("load", "string", file)) or os.path.join(world(io).folder, file)
    path = path if os.path.isfile(path) or path.endswith(".scm") else f"{path}.scm"
    if not os.path.isfile(path):
        raise Fault("cannot load", f"there is no file {printable(path[:200])}")
    try:
        source = read_source(path)
        spend(STEPS_PER_FILE + STEPS_PER_CHARACTER * len(source.text))
        return list_of(reader.values_in(source))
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
