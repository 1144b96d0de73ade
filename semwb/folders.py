"""Puts a language together from a folder that has a grammar and rules, but no `language.py`."""

from __future__ import annotations

import re
from pathlib import Path
from types import ModuleType
from typing import Any

import attrs

from machines.core.compiler import Compiler
from semantics.definition.language import Language
from semantics.syntax.builder import production_name
from semantics.text.diagnostics import counted, error
from semantics.text.files import files_read, read_source
from semantics.text.source import Source, Span
from semwb.loader import ENTRY_FILES, read_definition
from semwb.passes import language_at, pass_files, pass_of

BASE = re.compile(
    r'^[ \t]*(?P<verb>extends|differs +from) +(?:"(?P<path>[^"\n]+)"|[\w./-]+[ \t]*$)', re.M
)


def is_declared(folder: Path) -> bool:
    """True for a folder that has a grammar or names a base, and no Python that makes a language."""
    if any((folder / name).is_file() for name in ENTRY_FILES):
        return False
    rules = (read_source(path).text for path in folder.glob("*.rules"))
    return any(folder.glob("*.lark")) or any(map(BASE.search, rules))


def declared_in(folder: Path, bare: bool = False) -> Language | None:
    """Return a folder's language. If `bare`, it has neither passes nor compilers."""
    if not is_declared(folder):
        return None
    grammars, rules = sorted(folder.glob("*.lark")), sorted(folder.glob("*.rules"))
    if len(grammars) > 1 or len(rules) != 1:
        found = f"{counted(len(grammars), '.lark file')} and {counted(len(rules), '.rules file')}"
        hint = "a definition has one of each, or else a language.py that puts its parts together"
        raise error(f"{folder} has {found}", hint=hint)
    name, source = rules[0].stem, read_source(rules[0])
    parts: dict[str, Any] = {
        "summary": _summary(source),
        "grammar": grammars,
        "domains": _module(folder / "domains.py") or (),
        "examples": [path for path in [folder / "examples"] if path.is_dir()],
    }
    parts |= {} if bare else _compilers(folder)
    if base := BASE.search(source.text):
        return _derived(name, source, base, parts, bare)
    return Language(name=name, rules=source, **parts)


def _compilers(folder: Path) -> dict[str, Any]:
    compiler, files = _module(folder / "compiler.py"), pass_files(folder)
    helpers = _module(folder / "passes.py") if files else None
    passes = [pass_of(path, domains=helpers or ()) for path in files]
    return {"targets": _targets(compiler) if compiler else {}, "passes": passes}


def _derived(
    name: str, rules: Source, line: re.Match[str], parts: dict[str, Any], bare: bool
) -> Language:
    """Return the language of a folder whose rules say `extends` or `differs from`.

    The first keeps its base's programs and compilers. The second keeps only its grammar and rules.
    """
    is_extension = line["verb"] == "extends"
    if not line["path"]:
        raise error("the base's path goes in double quotes", Span(rules, *line.span()))
    if second := BASE.search(rules.text, line.end()):
        raise error("a language has one base", Span(rules, *second.span()))
    base = language_at(Span(rules, *line.span("path")), bare or not is_extension)
    rest = Source(rules.name, rules.text.replace(line[0], " " * len(line[0]), 1))
    if is_extension:
        return base.extend(name, suffixes=(*base.suffixes, f".{name}"), rules=rest, **parts)
    left_behind: dict[str, Any] = dict.fromkeys(("passes", "examples", "inherited_examples"), ())
    base = attrs.evolve(base, suffixes=f".{name}", targets={}, relation=None, **left_behind)
    return base.extend(name, rules=rest, **parts)


def _module(path: Path) -> ModuleType | None:
    if (files := files_read.get()) is not None:
        files.add(path)  # so that the language is loaded again once the file appears
    return read_definition(path) if path.is_file() else None


def _summary(rules: Source) -> str:
    """Return the first line of a rules file, if that is a comment."""
    first = rules.text.partition("\n")[0]
    return first.lstrip("# ").rstrip(".") if first.startswith("#") else ""


def _targets(module: ModuleType) -> dict[str, type[Compiler]]:
    """Return the compilers that a module defines, each under its class's name in lower case."""
    classes = [each for each in vars(module).values() if isinstance(each, type)]
    own = [c for c in classes if issubclass(c, Compiler) and c.__module__ == module.__name__]
    if not (usable := [cls for cls in own if hasattr(cls, "machine")]):
        raise error(f"{module.__file__} defines no Compiler that has a `machine`")
    return {production_name(cls.__name__).replace("_", "-"): cls for cls in usable}
