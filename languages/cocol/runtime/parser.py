"""What the routines of a recursive-descent parser share: lookahead, the tree, and recovery."""

import collections.abc
import typing

from languages.cocol.runtime.scanner import EOF, OPEN_COMMENT, Lexeme, Lexicon, Scanner

Kinds = collections.abc.Collection[str]

ERROR_DISTANCE = 2
"""An error is shown only if this many tokens have been consumed since the last one."""
MOST_EXPECTED = 12
DEEPEST_INDENT = 40


class ParseTree(typing.NamedTuple):
    name: str
    children: list["ParseTree | Lexeme"]


class Mistake(typing.NamedTuple):
    message: str
    token: Lexeme


class Abandoned(BaseException):
    """The parse cannot go on. This is no Exception, so that no action catches it by accident."""


class Descent:
    """The state of a parse. Actions may use `token`, `lookahead` and `error`."""

    def __init__(self, lexicon: Lexicon, text: str, all_syncs: Kinds) -> None:
        self._tokens, self._pragmas = Scanner(lexicon, text).tokens(), lexicon.pragmas
        self._all_syncs = all_syncs
        self.token = self.lookahead = Lexeme("", "", -1, "")
        """`token` was consumed last, and `lookahead` comes next."""
        self.mistakes: list[Mistake] = []
        self._distance = ERROR_DISTANCE
        self._declined: list[Kinds] = []  # what else would have fitted at the lookahead
        self._open = [ParseTree("", [])]
        self._active: dict[tuple[str, Lexeme], None] = {}

    def error(self, message: str) -> None:
        """Report a semantic error at the token that was consumed last."""
        self.mistakes.append(Mistake(message, self.token if self.token.kind else self.lookahead))

    # Tokens

    def advance(self) -> None:
        last, self.lookahead = self.lookahead, next(self._tokens)
        while self.lookahead.kind in self._pragmas:
            self.token, self.lookahead = self.lookahead, next(self._tokens)
            self.pragma(self.token.kind)
        self.token = last
        self._distance += 1
        self._declined.clear()
        if self.lookahead.kind == OPEN_COMMENT:
            self.report("this comment is never closed")
            raise Abandoned

    def pragma(self, kind: str) -> None:
        """Run the action of a pragma."""

    def at(self, kinds: Kinds) -> bool:
        """Whether the lookahead is of one of these kinds."""
        if self.lookahead.kind in kinds:
            return True
        self._declined.append(kinds)
        return False

    def expect(self, kinds: Kinds) -> bool:
        """Consume a token of one of these kinds, or else report an error and consume nothing."""
        if not self.at(kinds):
            self.unexpected()
            return False
        self._open[-1].children.append(self.lookahead)
        self.advance()
        return True

    def repeat(self, kinds: Kinds) -> collections.abc.Iterator[bool]:
        """Yield for each round of a loop. A round that consumes nothing is the last."""
        before = None
        while self.at(kinds) and self.lookahead != before:
            before = self.lookahead
            yield True

    # The tree

    def production(self, name: str) -> "Descent":
        """Open a node of the tree, which lasts until `close` or to the end of a `with`."""
        if (name, self.lookahead) in self._active:  # it has called itself and consumed nothing
            self.unexpected()
            raise Abandoned
        self._active[name, self.lookahead] = None
        self._open[-1].children.append(node := ParseTree(name, []))
        self._open.append(node)
        return self

    def close(self) -> None:
        self._open.pop()
        self._active.popitem()

    def __enter__(self) -> None:
        pass

    def __exit__(self, *exception: object) -> None:
        self.close()

    def tree(self) -> "ParseTree | Lexeme":
        return self._open[0].children[0]

    # Errors and recovery

    def report(self, message: str) -> None:
        self.mistakes.append(Mistake(message, self.lookahead))

    def unexpected(self, kinds: Kinds = ()) -> None:
        """Report that the lookahead is not of these kinds, nor of any other that was tried."""
        if self._distance >= ERROR_DISTANCE:
            text, where = self.lookahead.text, self._open[-1].name
            found = f"found {text[:30]!r}" if text else "the input ends"
            expected = one_of([kinds, *self._declined])
            self.report(f"expected {expected}{f' in {where}' if where else ''}, but {found}")
        self._distance = 0
        self._declined.clear()

    def sync(self, kinds: Kinds) -> None:
        """SYNC: skip to a token that may come here."""
        while self.lookahead.kind not in kinds and self.lookahead.kind != EOF:
            self.unexpected(kinds)
            self.advance()

    def expect_weak(self, kind: str, followers: Kinds) -> None:
        """WEAK: if the terminal is missing, skip to a token that may follow it."""
        if not self.expect([kind]):
            self._skip_to(followers)

    def repeat_weak(self, kind: str, inside: Kinds, after: Kinds) -> collections.abc.Iterator[bool]:
        """Yield for each round of a loop that begins with a weak separator."""
        before = None
        while self.lookahead != before and (self.at([kind]) or not self.at(after)):
            before = self.lookahead
            if not self.expect([kind]):
                self._skip_to(inside, after)
                if self.lookahead.kind not in inside:
                    return
            yield True

    def _skip_to(self, *sets: Kinds) -> None:
        while not any(self.lookahead.kind in kinds for kinds in (*sets, self._all_syncs, [EOF])):
            self.advance()


def one_of(sets: list[Kinds]) -> str:
    kinds = sorted({kind for each in sets for kind in each}, key=lambda kind: (kind == EOF, kind))
    *others, last = ["the end of the input" if kind == EOF else kind for kind in kinds] or ["more"]
    if len(others) > MOST_EXPECTED:
        others, last = others[:MOST_EXPECTED], f"one of {len(kinds) - MOST_EXPECTED} more"
    return f"{', '.join(others)} or {last}" if others else last


def preorder(tree: ParseTree | Lexeme) -> collections.abc.Iterator[tuple[int, ParseTree | Lexeme]]:
    """Yield each node and token of a tree, with its depth."""
    waiting = [(0, tree)]
    while waiting:
        depth, node = waiting.pop()
        yield depth, node
        if isinstance(node, ParseTree):
            waiting += [(depth + 1, child) for child in reversed(node.children)]


def tree_lines(tree: ParseTree | Lexeme) -> collections.abc.Iterator[str]:
    """Yield a line for each node. A very deep one gives its depth, to keep the text linear."""
    for depth, node in preorder(tree):
        indent = "  " * min(depth, DEEPEST_INDENT) + (f"[{depth}] " * (depth > DEEPEST_INDENT))
        if isinstance(node, ParseTree):
            yield indent + node.name
        elif node.kind in (EOF, f'"{node.text}"') and node.text.isprintable():
            yield indent + node.kind
        else:
            yield f"{indent}{node.kind} {node.text!r}"
