"""Text and trees as values: for a program, for `load` and for `read`. Both sides share this."""

from __future__ import annotations

import functools
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from languages.skeme import syntax as s
from languages.skeme.check import SkemeChecker
from languages.skeme.hints.spelling import hinted
from languages.skeme.text import SkemeBuilder
from machines.secd.values import Character, List, Symbol, Value, list_of
from semantics.definition.converters import constructors_among, node_classes
from semantics.runtime.limits import deep_recursion
from semantics.syntax.tree import fields, walk
from semantics.text.diagnostics import reject_if_any
from semantics.text.files import read_source
from semantics.text.source import Source

if TYPE_CHECKING:
    from semantics.definition.language import Language
    from semantics.syntax.parser import Parser

GRAMMAR = Path(__file__).with_name("grammar.lark")

MARKS = ("'", "`", ",", ",@")
KEYWORDS = {
    s.Quote: "quote",
    s.Quasiquote: "quasiquote",
    s.Unquote: "unquote",
    s.Splice: "unquote-splicing",
}


@functools.cache
def base_parser() -> Parser:
    """Return the parser of plain skeme, in which the library and run-time data are written."""
    from semantics.syntax.parser import Parser

    return Parser([read_source(GRAMMAR)], constructors_among(node_classes(s)), SkemeBuilder)


def skeme() -> Language:
    """Return the bundled language. Nothing here needs it; it is kept for released callers."""
    language: Language = sys.modules[__package__].language
    return language


def value_of(datum: Any) -> Value:
    """The value that a datum stands for. Symbols and lists keep their place, for messages."""
    # Both sides convert every program that a campaign makes, and `match` is too slow for that.
    kind = type(datum)
    if kind is s.Name:
        return Symbol(datum.name, span=datum.span)
    if kind is s.Form:
        value = list_of([value_of(part) for part in datum.items])
    elif kind in KEYWORDS:
        value = list_of([Symbol(KEYWORDS[kind]), value_of(datum.datum)])
    else:
        [atom] = fields(datum)
        value = Character(atom) if kind is s.Char else atom
    if type(value) is List:
        value.span = datum.span
    return value


def program_in(source: Source, placed: bool = True) -> s.Program:
    """Raises Rejected if the text is no program. Messages point only into text that is placed."""
    with hinted():
        program, checker = base_parser().parse(source), SkemeChecker()
    with deep_recursion():
        checker.program(program)
    reject_if_any(checker.diagnostics)
    for phrase in () if placed else walk(program):
        object.__setattr__(phrase, "span", None)  # nobody else has seen the node yet
    return cast(s.Program, program)


def values_in(source: Source, placed: bool = True) -> list[Value]:
    with deep_recursion():
        return [value_of(datum) for datum in program_in(source, placed).data]


def tokens(text: str, parser: Parser | None = None) -> Iterator[str]:
    """The tokens of a text. What is no token ends them, as one that the parser will reject."""
    from lark.exceptions import UnexpectedCharacters

    lexer: Any = (parser or base_parser()).lark.parse_interactive(text).lexer_thread
    try:
        yield from map(str, lexer.lex(None))
    except UnexpectedCharacters as problem:
        yield text[problem.pos_in_stream :]


def next_datum(words: Iterable[str]) -> str | None:
    """The text of the tokens up to the end of one datum. None if they run out before."""
    taken, depth = [], 0
    for word in words:
        taken.append(word)
        depth += (word == "(") - (word == ")")
        if depth <= 0 and word not in MARKS:
            return " ".join(taken)
    return None
