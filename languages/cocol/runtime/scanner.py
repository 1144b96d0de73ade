"""The scanner, which works from the tables of a grammar."""

import collections.abc
import typing

EOF = "EOF"
STRAY = "a stray character"
"""The kind of a character that starts no token. Only ANY accepts it."""
OPEN_COMMENT = "an open comment"

Move = tuple[str, str, int]
"""The first and last character of a range, and the state that they lead to."""
Accepted = tuple[str, tuple[int, int] | None]
"""A class. After a CONTEXT, also the start states of the token proper and of its context."""


class Lexicon(typing.NamedTuple):
    ignore_case: bool
    ignored: tuple[tuple[str, str], ...]  # ranges of characters
    comments: tuple[tuple[str, str, bool], ...]  # opener, closer, and whether they nest
    literals: dict[str, str]  # the kind of each fixed text
    pragmas: tuple[str, ...]
    moves: dict[int, tuple[Move, ...]]  # the automaton of the token classes; it starts at 0
    accepts: dict[int, Accepted]


class Lexeme(typing.NamedTuple):
    """A token. Its kind is the name of its class, or a literal between double quotes."""

    kind: str
    text: str
    offset: int
    name: str  # the text, in capitals if the grammar ignores case


def folded(text: str) -> str:
    """Return a text in lower case, with every character still in its place."""
    if text.isascii():
        return text.lower()
    return "".join(lower if len(lower := c.lower()) == 1 else c for c in text)


class Scanner:
    def __init__(self, lexicon: Lexicon, text: str) -> None:
        self.lexicon, self.written = lexicon, text
        self.text = folded(text) if lexicon.ignore_case else text
        self.blanks = {c for c in set(self.text) if any(a <= c <= z for a, z in lexicon.ignored)}
        self.sizes = sorted({len(literal) for literal in lexicon.literals}, reverse=True)
        self.known_moves: dict[tuple[int, str], int | None] = {}
        self.dead_ends: set[tuple[int, int]] = set()

    def tokens(self) -> collections.abc.Iterator[Lexeme]:
        """Yield the tokens and pragmas of the text, and then EOF for ever."""
        text, start, end = self.text, 0, 0
        while start < len(text):
            if text[start] in self.blanks:
                start += 1
            elif (after := self.after_comment(start)) is None:
                yield self.lexeme(OPEN_COMMENT, start, start + 1)
                break
            elif after > start:
                start = after
            else:
                kind, end = self.longest_match(start)
                yield self.lexeme(kind, start, end)
                start = end
        while True:
            yield self.lexeme(EOF, end, end)

    def lexeme(self, kind: str, start: int, end: int) -> Lexeme:
        text = self.written[start:end]
        return Lexeme(kind, text, start, text.upper() if self.lexicon.ignore_case else text)

    def after_comment(self, start: int) -> int | None:
        """Return where a comment at `start` ends: `start` if there is none, None if it is open."""
        text = self.text
        for opener, closer, nested in self.lexicon.comments:
            if text.startswith(opener, start):
                depth, at = 1, start + len(opener)
                while depth and at < len(text):
                    if text.startswith(closer, at):
                        depth, at = depth - 1, at + len(closer)
                    elif nested and text.startswith(opener, at):
                        depth, at = depth + 1, at + len(opener)
                    else:
                        at += 1
                return None if depth and closer.strip("\r\n") else at
        return start

    def longest_match(self, start: int) -> tuple[str, int]:
        """Return the kind and the end of the token at `start`. A literal wins a tie."""
        matches = self.matches(0, start)
        end, state = matches[-1] if matches else (start, 0)
        for size in self.sizes:
            if size < end - start:
                break
            text = self.text[start : start + size]
            if len(text) == size and text in self.lexicon.literals:
                return self.lexicon.literals[text], start + size
        if not matches:
            return STRAY, start + 1
        kind, halves = self.lexicon.accepts[state]
        return kind, self.before_context(start, end, *halves) if halves else end

    def before_context(self, start: int, end: int, body: int, context: int) -> int:
        """Return the end of the longest token after which the rest of a match is its context."""
        return next(
            split
            for split, _ in reversed(self.matches(body, start))
            if any(reach == end for reach, _ in self.matches(context, split))
        )

    def matches(self, state: int, at: int) -> list[tuple[int, int]]:
        """Run the automaton, and return each position at which it accepts, with its state."""
        text, accepts, known = self.text, self.lexicon.accepts, self.known_moves
        found = [(at, state)] if state in accepts else []
        in_vain: list[tuple[int, int]] = []
        while at < len(text) and (at, state) not in self.dead_ends:
            if (move := (state, text[at])) not in known:
                ranges = self.lexicon.moves[state]
                known[move] = next((to for a, z, to in ranges if a <= text[at] <= z), None)
            if (target := known[move]) is None:
                break
            at, state = at + 1, target
            if state in accepts:
                found.append((at, state))
                in_vain.clear()
            else:
                in_vain.append((at, state))
        # Remembering the attempts that failed keeps going back from taking quadratic time.
        self.dead_ends.update(in_vain)
        return found
