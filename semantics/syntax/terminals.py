"""Finds the terminals of a grammar that the lexer never gives, or gives in pieces.

Lark's lexer takes the first terminal that matches, and not the longest. The terminals are ordered
by priority, and then by the length of what they can match and of their patterns.
"""

from __future__ import annotations

import copy
import re
from collections.abc import Iterator
from typing import Any

from lark.lexer import BasicLexer, LexerThread

from semantics.runtime.choices import Seeded
from semantics.syntax import field_lists
from semantics.syntax.productions import ABSENT, Productions, Symbol
from semantics.syntax.spelling import matching
from semantics.text.diagnostics import Diagnostic
from semantics.text.source import Span

SAMPLES = 60


def misread(grammar: Productions) -> Iterator[Diagnostic]:
    """Yield an error for each terminal that a production needs and may not get."""
    symbols = [symbol for each in grammar.all for symbol in each.written if symbol != ABSENT]
    needed = dict.fromkeys(symbol.name for symbol in symbols if symbol.is_terminal)
    for name in needed:
        if name not in grammar.patterns:
            hint = "layout by indentation is not supported; use brackets or a closing keyword"
            message = f"in the grammar: {name} is only declared, so no text is ever read as it"
            yield Diagnostic(message, place_of(grammar, name), hint)
        elif name in grammar.lark.lexer_conf.ignore:
            message = f"in the grammar: {_word(grammar, name)} is ignored, so no rule can use it"
            yield Diagnostic(message, place_of(grammar, name))
    nothing_ignored = copy.copy(grammar.lark.lexer_conf)
    nothing_ignored.ignore = ()
    lexer = BasicLexer(nothing_ignored)
    for name in grammar.patterns:
        if name in needed or name in grammar.lark.lexer_conf.ignore:
            yield from _hidden(grammar, lexer, name)


def _hidden(grammar: Productions, lexer: BasicLexer, name: str) -> Iterator[Diagnostic]:
    readings = {text: _first_token(lexer, text) for text in samples(grammar, name)}
    ignored = grammar.lark.lexer_conf.ignore
    for text, read in readings.items():  # a word that a comment matches is dropped with it
        if read == (name, text) and name not in ignored and not grammar.terminals_in(text):
            readings[text] = (
                next(i for i in ignored if re.match(grammar.patterns[i].to_regexp(), text)),
                text,
            )
    wrong = {text: read for text, read in readings.items() if read != (name, text)}
    wrong = {text: read for text, read in wrong.items() if not {name, read[0]} <= set(ignored)}
    # Two terminals may share a text, as a keyword and a name do, if each has some of its own.
    is_lazy = re.search(r"[*+]\?", grammar.patterns[name].to_regexp())
    cut = [t for t, read in wrong.items() if read[1] != t and not (read[0] == name and is_lazy)]
    is_lost = len(wrong) == len(readings)
    for text in sorted(cut or (wrong if is_lost else ()), key=len)[:1]:
        rival, taken = wrong[text]
        own, other = _word(grammar, name), _word(grammar, rival)
        reading = f"it takes {taken!r}" + ("" if taken == text else f" out of {text!r}")
        if rival == name:
            message, hint = f"{own} stops early: {reading}", "put the longer alternative first"
        else:
            label = name if name == own else "WORD"
            message = f"{other} hides {own}: {reading}"
            hint = f"the first terminal that matches is taken, so give a priority: `{label}.2: ...`"
        yield Diagnostic(f"in the grammar: {message}", place_of(grammar, name), hint)


def samples(grammar: Productions, name: str) -> list[str]:
    """Return some texts of a terminal, among them any that only begin with a keyword."""
    if name in grammar.literals:
        return [grammar.literals[name]]
    pattern = grammar.patterns[name].to_regexp()
    texts = [matching(pattern, Seeded(seed)) for seed in range(SAMPLES)]
    texts += [
        word + letter for word in grammar.literals.values() if word.isalpha() for letter in "xX"
    ]
    return [text for text in dict.fromkeys(texts) if text and re.fullmatch(pattern, text)]


def _first_token(lexer: BasicLexer, text: str) -> tuple[str, str]:
    """Return the terminal and the text of the first token, even if it is one that is ignored."""
    thread: Any = LexerThread.from_text(lexer, text)
    first = next(thread.lex(None))
    return first.type, str(first)


def _word(grammar: Productions, name: str) -> str:
    return grammar.word(Symbol(name, is_terminal=True))


def place_of(grammar: Productions, name: str) -> Span | None:
    for source in reversed(grammar.grammars):
        masked = field_lists.masked_text(source)
        defined = re.search(
            rf"(?m)^\s*(?:%(?:declare|import|override).*?)?\b({re.escape(name)})\b", masked
        )
        if defined:
            return Span(source, *defined.span(1))
        if (start := source.text.find(word := _word(grammar, name))) >= 0:
            return Span(source, start, start + len(word))
    return None
