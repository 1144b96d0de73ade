"""Converts each part of a Language, which may be given in several ways, to one standard form."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any

from semantics.syntax.tree import Node, is_constructor
from semantics.text.diagnostics import error
from semantics.text.files import read_source
from semantics.text.source import Source

Text = str | Path | Source | Sequence[str | Path | Source]
"""A Path names a file; a string is the text itself."""

Names = ModuleType | Mapping[str, Any] | Iterable[Any]
"""A module, a mapping, or a list of modules, classes and functions."""

Paths = str | Path | Sequence[str | Path]


def words(given: Iterable[str]) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(dict.fromkeys(given))


def folders(given: Paths) -> tuple[Path, ...]:
    return (Path(given),) if isinstance(given, str | os.PathLike) else tuple(map(Path, given))


def some(given: Any) -> tuple[Any, ...]:
    return tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)


def passes(given: Iterable[Any]) -> tuple[Any, ...]:
    if not given:
        return ()
    from semantics.passes.record import in_order

    return in_order(some(given))


def grammars(given: Text, language: str = "") -> tuple[Source, ...]:
    return _sources(given, f"{language} grammar".strip())


def rules_files(given: Text, language: str = "") -> tuple[Source, ...]:
    return _sources(given, f"{language} rules".strip())


def _sources(given: Text, label: str) -> tuple[Source, ...]:
    if isinstance(given, Source):
        return (given,)
    if isinstance(given, Path):
        return (read_source(given),)
    if not isinstance(given, str):
        return tuple(source for item in given for source in _sources(item, label))
    if given.endswith((".rules", ".lark")) and "\n" not in given:
        raise error(f"'{given}' is taken for the text itself", hint="name a file with a Path")
    return (_placed(given) or Source(f"<{label}>", given),)


def _placed(text: str) -> Source | None:
    """Return the text as a Source that is located in the Python file that defines the language.

    The text is padded so that errors give that file's lines and columns. Return None if the file
    cannot be read or does not contain the text.
    """
    frame: Any = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").startswith("semantics."):
        frame = frame.f_back
    try:
        name = frame.f_code.co_filename
        before, found, _ = Path(name).read_text(encoding="utf-8").partition(text)
    except (AttributeError, OSError, ValueError):
        return None
    *lines, last = before.split("\n")
    return Source(name, "\n" * len(lines) + " " * len(last) + text) if found else None


def vocabulary(given: Names) -> dict[str, Any]:
    """Return a dict from names to values, leaving out the private names of modules."""
    if isinstance(given, ModuleType):
        return {name: value for name, value in vars(given).items() if not name.startswith("_")}
    if isinstance(given, Mapping):
        return dict(given)
    names: dict[str, Any] = {}
    items: Iterable[Any] = given if isinstance(given, Iterable) else [given]
    for item in items:
        is_group = isinstance(item, ModuleType | Mapping)
        names |= vocabulary(item) if is_group else {item.__name__: item}
    return names


def node_classes(given: Names) -> dict[str, type[Node]]:
    """Return the constructors and the sorts among the given names."""
    names = vocabulary(given)
    return {n: c for n, c in names.items() if isinstance(c, type) and issubclass(c, Node)}


def constructors_among(nodes: Mapping[str, type[Node]]) -> dict[str, type[Node]]:
    return {name: cls for name, cls in nodes.items() if is_constructor(cls)}


def check_class(label: str, given: object, kind: type) -> None:
    if not (isinstance(given, type) and issubclass(given, kind)):
        wanted = "Compiler" if kind.__name__ == "Target" else kind.__name__
        raise error(f"'{label}' takes a subclass of {wanted}, not {given!r}")
