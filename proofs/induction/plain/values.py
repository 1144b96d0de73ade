"""Stand-ins for values that a proof does not know, other than integers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NoReturn

import attrs

from proofs.symbolic.integers import Symbolic
from proofs.symbolic.paths import Cut


def is_integer(value: object) -> bool:
    """True of an int or a symbolic one, and not of a truth value."""
    return type(value) is int or type(value) is Symbolic


class Model:
    """The base class of stand-ins. An operation that a subclass does not define raises Cut."""

    what = "an unknown value"

    def refuse(self, action: str) -> NoReturn:
        raise Cut(f"{action} {self.what}")

    def kind(self) -> type:
        """Return the type of the values that this stands for."""
        self.refuse("the type is asked of")

    def is_instance(self, classes: Any) -> bool:
        return issubclass(self.kind(), classes)

    def is_singleton(self, singleton: object) -> bool:
        """Return `self is singleton`, for a value such as None, a bool or a class."""
        return issubclass(self.kind(), type(singleton)) and self.refuse("`is` is applied to")

    def opened(self) -> Any:
        """Return the object to read attributes from: this one, or a hole's expanded node."""
        return self

    def attribute(self, name: str) -> Any:
        self.refuse(f"`.{name}` is used on")

    def item(self, key: Any) -> Any:
        self.refuse("an item is taken from")

    def set_item(self, key: Any, value: Any) -> None:
        self.refuse("an item is set in")

    def delete_item(self, key: Any) -> None:
        self.refuse("an item is deleted from")

    def extend(self, items: Any) -> None:
        self.refuse("items are added to")

    def contains(self, key: Any) -> bool:
        self.refuse("`in` is applied to")

    def size(self) -> Any:
        self.refuse("the length is asked of")

    def iterate(self) -> Iterator[Any]:
        self.refuse("a loop goes over")

    def truth(self) -> bool:
        return bool(self.size() != 0)

    def copied(self) -> Model:
        self.refuse("a copy is made of")


class Record(Model):
    """A stand-in that supports only reading the given attributes."""

    def __init__(self, what: str, attributes: dict[str, Any]) -> None:
        self.what, self.attributes = what, attributes

    def attribute(self, name: str) -> Any:
        return self.attributes[name] if name in self.attributes else super().attribute(name)


@attrs.frozen
class Native:
    """A function of the prover that the definition may call."""

    function: Callable[..., Any]


@attrs.define(eq=False)
class Lazy:
    """An iterator that the run has made. Any other iterator is state from outside the run."""

    items: Iterator[Any]


@attrs.define(eq=False)
class Word(Model):
    """A name whose text is unknown. Two different objects stand for different names."""

    spelling: str
    what = "a name whose text is unknown"

    def kind(self) -> type:
        return str


@attrs.define(eq=False)
class Repeated(Model):
    """A list such as `[0] * n + [a, b]`, held as values with the number of times each occurs."""

    runs: list[tuple[Any, Any]]
    what = "a list of unknown length"


class Mark(Model):
    """A part of the output that is not known, or the position where that part ends."""

    what = "the output so far"


EARLIER, AFTER_EARLIER = Mark(), Mark()


class Text(Model):
    """A text made of strings, numerals of symbolic integers, unknown names and `EARLIER`."""

    what = "a text with unknown parts"

    def __init__(self, pieces: Iterable[Any]) -> None:
        self.pieces = list(pieces)

    def kind(self) -> type:
        return str

    def attribute(self, name: str) -> Any:
        return Native(self._lines) if name == "splitlines" else super().attribute(name)

    def _lines(self, keepends: bool = False) -> list[Any]:
        if EARLIER in [piece for piece in self.pieces if type(piece) is Mark]:
            EARLIER.refuse("lines are taken from")
        lines: list[list[Any]] = [[]]
        for piece in self.pieces:
            if type(piece) is not str:
                lines[-1].append(piece)
                continue
            if "\r" in piece:  # it may make one line break with the next piece
                self.refuse("a carriage return is in")
            for line, bare in zip(piece.splitlines(True), piece.splitlines(), strict=True):
                lines[-1].append(line if keepends else bare)
                lines += [[]] * (line != bare)
        return [joined(line) for line in (lines if lines[-1] else lines[:-1])]


def is_text(value: object) -> bool:
    return type(value) in (str, Word) or isinstance(value, Text)


def pieces_of(text: Any) -> list[Any]:
    if not is_text(text):
        raise Cut("something other than a text is written or joined")
    return text.pieces if isinstance(text, Text) else [text]


def joined(pieces: Iterable[Any]) -> Any:
    """Return the text of some pieces, as a real string if all are known."""
    pieces = list(pieces)
    return "".join(pieces) if all(type(piece) is str for piece in pieces) else Text(pieces)
