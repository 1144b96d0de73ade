"""Text and trees as values: for a program, for `load` and for `read`. Both sides share this."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, cast

from languages.skeme import syntax as s
from machines.secd.values import Character, List, Symbol, Value, list_of
from semantics.limits import deep_recursion
from semantics.source import Source
from semantics.tree import walk

if TYPE_CHECKING:
    from semantics.language import Language

MARKS = ("'", "`", ",", ",@")
KEYWORDS = {
    s.Quote: "quote",
    s.Quasiquote: "quasiquote",
    s.Unquote: "unquote",
    s.Splice: "unquote-splicing",
}


def skeme() -> Language:
    from languages.skeme import language  # which is made of this module, among others

    return language


def value_of(datum: Any) -> Value:
    """The value that a datum stands for. Symbols and lists keep their place, for messages."""
    match datum:
        case s.Name(name):
            return Symbol(name, span=datum.span)
        case s.Form(parts):
            value = list_of([value_of(part) for part in parts])
        case s.Number(atom) | s.Boolean(atom):
            return atom
        case s.String(text):
            return text
        case s.Char(text):
            return Character(text)
        case _:
            value = list_of([Symbol(KEYWORDS[type(datum)]), value_of(datum.datum)])
    if type(value) is List:
        value.span = datum.span
    return value


def program_in(source: Source, placed: bool = True) -> s.Program:
    """Raises Rejected if the text is no program. Messages point only into text that is placed."""
    program: Any = skeme().check(skeme().parse(source))
    for phrase in () if placed else walk(program):
        object.__setattr__(phrase, "span", None)  # nobody else has seen the node yet
    return cast(s.Program, program)


def values_in(source: Source, placed: bool = True) -> list[Value]:
    with deep_recursion():
        return [value_of(datum) for datum in program_in(source, placed).data]


def tokens(text: str) -> Iterator[str]:
    """The tokens of a text. What is no token ends them, as one that the parser will reject."""
    from lark.exceptions import UnexpectedCharacters

    lexer: Any = skeme().parser.lark.parse_interactive(text).lexer_thread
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
