"""Finds the syntax errors after the first, without reporting one slip twice.

At an error, every repair by one token is tried, at that token and at those before it, much as Burke
and Fisher do. No repair is chosen: all are followed together, and the next error is the token that
none of them can take. If that comes at once, the slip was larger than a token and the stack is
a guess. From then on an error is reported only if no program at all could hold the tokens that lead
to it, which is Richter's test.
"""

from __future__ import annotations

import collections
import itertools
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from lark import Lark, Token
from lark.exceptions import UnexpectedCharacters

from semantics.syntax.builder import Builder
from semantics.syntax.parse_errors import about_character, about_token, left_open
from semantics.syntax.parser import lexer_of
from semantics.syntax.stacks import EMPTY, END, Stack, Stacks
from semantics.text.diagnostics import Diagnostic

STRANGE = "$STRANGE"
"""The type of a character that begins no token."""
OPENERS = {"RPAR": "LPAR", "RSQB": "LSQB", "RBRACE": "LBRACE"}
"""No repair turns a closing bracket round, since that would excuse the next stray one as well."""

LOOK_BACK = 60  # tokens before an error at which a repair is tried
MOST_STACKS = 100  # repairs that are followed together
MOST_REMEMBERED = 4  # of those, the ones that the repair of a later error starts from
MOST_POPPED = 12  # open phrases that a guess may abandon
QUIET = 3  # an error fewer tokens than this after another belongs to the same slip
EVIDENCE = 20  # tokens that Richter's test looks at
MOST_ERRORS = 100
MOST_REPAIRS = 300
FARTHEST = 100_000  # tokens that are read after the first error


class Step(NamedTuple):
    """A terminal, with the stacks as they were before it."""

    stacks: list[Stack]
    terminal: str


def later_errors(parser: Lark, builder: Builder, text: str) -> list[Diagnostic]:
    """Return the syntax errors of a text, but for the first."""
    automaton, found = Stacks(parser), []
    errors = _errors(automaton, _tokens(parser, text))
    for number, (token, stacks) in enumerate(itertools.islice(errors, MOST_ERRORS)):
        start = token.start_pos or 0
        if number and token.type == STRANGE:
            found.append(about_character(start, builder))
        elif number:
            found.append(about_token(token, automaton.acceptable(stacks), parser, builder))
        if left_open(start, builder):  # the rest of the file is a comment or a string
            break
    return found


def _errors(automaton: Stacks, tokens: Iterator[Token]) -> Iterator[tuple[Token, list[Stack]]]:
    """Yield each token that deserves a message, with the stacks that refused it."""
    stacks, is_guessing, repairs, horizon = [automaton.initial], False, 0, None
    since: collections.deque[Step] = collections.deque(maxlen=LOOK_BACK)
    for count, token in enumerate(tokens):
        if repairs == MOST_REPAIRS or count == horizon:
            return
        if taken := automaton.after(stacks, token.type):
            since.append(Step(stacks[:MOST_REMEMBERED], token.type))
            stacks = taken
            continue
        is_same_slip = repairs > 0 and len(since) + 1 < QUIET
        evidence = [*(step.terminal for step in since), token.type][-EVIDENCE:]
        if not is_same_slip and not (is_guessing and automaton.can_occur(evidence)):
            yield token, stacks
        if token.type == END:
            return
        is_guessing |= is_same_slip
        stacks = _repaired(automaton, [*since, Step(stacks, token.type)], is_guessing)
        repairs, horizon = repairs + 1, horizon or count + FARTHEST
        since.clear()


def _repaired(automaton: Stacks, steps: list[Step], may_pop: bool) -> list[Stack]:
    """Return the stacks after the last of some steps, given one edit. The nearest come first."""
    edited: list[Stack] = []
    for stacks, terminal in steps:
        longer = {other: automaton.after(stacks, other) for other in automaton.terminals}
        inserted = automaton.after(itertools.chain(*longer.values()), terminal)
        longer.pop(OPENERS.get(terminal, ""), None)
        dropped, replaced = stacks, itertools.chain(*longer.values())
        edited = [*dropped, *inserted, *automaton.after(edited, terminal), *replaced]
    if may_pop:  # abandon the phrases that are open, as panic mode does
        lower = [automaton.popped(stacks[0], count) for count in range(1, MOST_POPPED)]
        edited[1:1] = automaton.after([each for each in lower if each != EMPTY], terminal)
    return list(dict.fromkeys(edited))[:MOST_STACKS]


def _tokens(parser: Lark, text: str) -> Iterator[Token]:
    """Yield the tokens of a text and its end, going on after a character that begins none."""
    lexer, end = lexer_of(parser, text), 0
    while True:
        try:
            for token in lexer.lex(None):
                end = token.end_pos
                yield token
        except UnexpectedCharacters as problem:
            start = problem.pos_in_stream or 0
            end = _end_of_stray(text, start)
            lexer.state.line_ctr.feed(text[start:end])
            yield Token(STRANGE, text[start], start_pos=start, end_pos=start + 1)
        else:
            yield Token(END, "", start_pos=end, end_pos=end)
            return


def _end_of_stray(text: str, start: int) -> int:
    """Skip a strange character. A quote takes along what it quotes, or the rest of its line."""
    if _is_quote(text[start]):
        for at in range(start + 1, len(text)):
            if text[at] == "\n" or _is_quote(text[at]):
                return at + 1
        return len(text)
    return start + 1


def _is_quote(character: str) -> bool:
    return character in "'\"" or unicodedata.category(character) in ("Pi", "Pf")
