"""Reading and checking programs, machine code and definitions."""

from __future__ import annotations

import os
from pathlib import Path

from machines.core.code import Code
from machines.core.machine import Machine
from proofs.comparison.program import Program
from semantics.definition.language import Language
from semantics.syntax.tree import Node
from semantics.text.diagnostics import Diagnostic, Rejected, error
from semantics.text.files import read_source
from semantics.text.source import Source
from semwb.folders import is_declared
from semwb.registry import LanguageLike, language, reader_of

PathLike = str | os.PathLike[str]


def parse(text: str, lang: LanguageLike, *, name: str = "program", free: bool = False) -> Program:
    """Parse and check a program's text. With `free`, it may have free variables, for `prove`."""
    return _checked(language(lang), Source(name, text), free)


def load(
    path: PathLike, lang: LanguageLike | None = None, *, free: bool = False, checked: bool = True
) -> Program:
    """Read and check a program file. Its extension tells the language, unless `lang` is given."""
    if not checked and not isinstance(reader := reader_of(path, lang, None), Machine):
        return Program(reader, _parsed(reader, read_source(path)))
    loaded = load_any(path, lang, free=free)
    if isinstance(loaded, Code):
        raise error(f"{path} is machine code, which has no rules", hint="it can be run and traced")
    return loaded


def load_code(path: PathLike, lang: LanguageLike | None = None) -> Code:
    """Read machine code from a listing. Give `lang` if that language has added instructions."""
    loaded = load_any(path, lang)
    if isinstance(loaded, Program):
        raise error(f"{path} is a program of {loaded.language.name}, not machine code")
    return loaded


def load_any(
    path: PathLike, lang: LanguageLike | None, target: str | None = None, free: bool = False
) -> Program | Code:
    source = read_source(path)
    reader = reader_of(path, lang, target)
    return (
        reader.listing.read(source, reader)
        if isinstance(reader, Machine)
        else _checked(reader, source, free)
    )


def _parsed(lang: Language, source: Source) -> Node:
    from semantics.syntax.parser import recovering

    lang.validate()
    with recovering():
        return lang.parse(source)


def _checked(lang: Language, source: Source, free: bool) -> Program:
    tree = _parsed(lang, source)
    names = lang.free_names(tree) if free else []
    lang.check(lang.inputs().bound(tree, dict.fromkeys(names, 0)) if names else tree)
    return Program(lang, tree)


def check(path: PathLike, lang: LanguageLike | None = None) -> list[Diagnostic]:
    """Return the diagnostics for a program, a listing, a definition or a rules file.

    The list is empty if nothing is wrong.
    """
    try:
        suffix, folder = Path(path).suffix, Path(path).parent
        is_part = suffix == ".lark" or (suffix in (".rules", ".pass") and lang is None)
        if is_part and os.path.isfile(path) and is_declared(folder):
            path = folder
        elif suffix == ".pass" and lang is not None:  # it is checked as a part of that language
            language(lang).validate()
            return []
        if os.path.isdir(path) or Path(path).suffix == ".py":
            from semantics.definition.review import review

            review(language(Path(path)))
        elif Path(path).suffix == ".rules":
            _with_rules(Path(path), lang).validate()
        elif isinstance(loaded := load_any(path, lang), Code):
            return list(loaded.warnings)
    except Rejected as rejected:
        return list(rejected.diagnostics)
    return []


def _with_rules(path: Path, lang: LanguageLike | None) -> Language:
    """Return the language `lang` with the rules file applied, as by `Language.with_rules`.

    The language is unchanged if it already includes the file. Otherwise the file replaces its rules
    or extends them.
    """
    source = read_source(path)
    if lang is None:
        raise error(
            "rules can only be checked against a language's nodes", hint="name it with --lang"
        )
    return language(lang).with_rules(source)
