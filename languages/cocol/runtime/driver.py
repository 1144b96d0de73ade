"""Runs an emitted parser, as a function or as a command."""

import argparse
import collections.abc
import sys
import typing

from languages.cocol.runtime.parser import Abandoned, Descent, Mistake, ParseTree, tree_lines
from languages.cocol.runtime.scanner import EOF

DEEPEST_CALLS = 1_000_000  # calls from Python to Python take no C stack
MOST_MISTAKES = 100


class ParseError(Exception):
    """The text has errors. `mistakes` holds them all, each with a message and a token."""

    def __init__(self, text: str, mistakes: list[Mistake]) -> None:
        self.mistakes = sorted(mistakes, key=lambda mistake: mistake.token.offset)
        lines = []
        for message, token in self.mistakes[:MOST_MISTAKES]:
            before = text[: token.offset].replace("\r\n", "\n").replace("\r", "\n").split("\n")
            lines.append(f"{len(before)}:{len(before[-1]) + 1}: error: {message}")
        super().__init__("\n".join(lines))


def descend(parser: Descent, goal: collections.abc.Callable[[], typing.Any]) -> typing.Any:
    """Run the routine of the goal on a whole text, and return what it returns."""
    usual_limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(usual_limit, DEEPEST_CALLS))
    try:
        parser.advance()
        value = goal()
        parser.expect([EOF])
        return value
    except Abandoned:
        return None
    except RecursionError:
        parser.error("the input is nested too deeply")
        return None
    finally:
        sys.setrecursionlimit(usual_limit)


def run_as_command(parse: collections.abc.Callable[[str], typing.Any]) -> int:
    """Parse what the command line names, and print the result. Return the exit status."""
    options = argparse.ArgumentParser(description="Parse a file, a text, or standard input.")
    choice = options.add_mutually_exclusive_group()
    choice.add_argument("file", nargs="?", help="a file in UTF-8")
    choice.add_argument("--input", metavar="TEXT", help="the text itself")
    given = options.parse_args()
    try:
        text = given.input if given.input is not None else text_of_file(given.file)
    except (OSError, UnicodeError) as problem:
        options.error(f"cannot read {given.file or 'the input'}: {problem}")
    try:
        result = parse(text)
    except ParseError as problem:
        sys.stdout.flush()
        for line in str(problem).split("\n"):
            print(f"{given.file or 'input'}:{line}", file=sys.stderr)
        return 1
    if result is not None:
        print("\n".join(tree_lines(result)) if isinstance(result, ParseTree) else result)
    return 0


def text_of_file(path: str | None) -> str:
    with open(sys.stdin.fileno() if path is None else path, "rb") as file:
        data = file.read()
    return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
