"""Error messages about a user's text, each with its source position."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable, Sequence

import attrs

from semantics.text.lookalikes import LOOK_ALIKES, about_look_alike, named
from semantics.text.source import Span

WIDEST_EXCERPT = 110
MOST_SHOWN = 100
LONGEST_WORD = 40


@attrs.frozen
class Diagnostic:
    """One error message, with an optional source position and hint."""

    message: str
    span: Span | None = None
    hint: str = ""

    def __str__(self) -> str:
        return located("error", self.message, self.span, self.hint)


class Rejected(Exception):
    """A program, an input, a definition or a request was refused before anything ran."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        shown = [str(diagnostic) for diagnostic in self.diagnostics[:MOST_SHOWN]]
        if len(self.diagnostics) > MOST_SHOWN:
            shown.append(f"... and {len(self.diagnostics) - MOST_SHOWN:,} more errors")
        return "\n".join(shown)

    def _render_traceback_(self) -> list[str]:
        """Return the lines that IPython, which looks for this method, shows for a traceback."""
        return str(self).split("\n")


def error(message: str, span: Span | None = None, hint: str = "") -> Rejected:
    """Return a `Rejected` with a single diagnostic, for the caller to raise."""
    return Rejected(Diagnostic(message, span, hint))


class SemwbWarning(UserWarning):
    """Something that the user should know, and that does not stop the work."""

    diagnostic: Diagnostic | None = None


def warn(message: str, span: Span | None = None, hint: str = "") -> None:
    """Issue a SemwbWarning. The command line prints its text, which has the place, as it is."""
    warning = SemwbWarning(located("warning", message, span, hint))
    warning.diagnostic = Diagnostic(message, span, hint)
    warnings.warn(warning, stacklevel=2)


def strange_character(span: Span) -> Diagnostic:
    character = span.text
    hint = f"type {LOOK_ALIKES[character]} in its place" if character in LOOK_ALIKES else ""
    return Diagnostic(f"the character {named(character)} has no meaning here", span, hint)


def reject_if_any(diagnostics: Iterable[Diagnostic]) -> None:
    """Raise `Rejected` with the distinct diagnostics in source order, if there are any."""
    ordered = sorted(dict.fromkeys(diagnostics), key=lambda d: d.span.start if d.span else -1)
    if ordered:
        raise Rejected(*ordered)


def located(label: str, message: str, span: Span | None, hint: str = "") -> str:
    """Format `file:line:column: label: message`, the source line with a caret, and the hint."""
    lines = [f"{span}: {label}: {message}", *excerpt(span)] if span else [f"{label}: {message}"]
    if hint := hint_for(message, span, hint):
        lines.append(f"  hint: {hint}")
    return "\n".join(lines)


def hint_for(message: str, span: Span | None, hint: str) -> str:
    """Return the hint to show. One about a look-alike character in the span comes first."""
    if span and "U+" not in message and span.end - span.start <= LONGEST_WORD:
        return about_look_alike(span.source.text[span.start : span.end + 1]) or hint
    return hint


def excerpt(span: Span) -> list[str]:
    """Return the span's first source line, clipped if long, and a line that underlines it."""
    line, column = span.source.line(span.line), span.column - 1
    if column > WIDEST_EXCERPT - 20:
        line, column = "..." + line[column - 40 :], 43
    if len(line) > WIDEST_EXCERPT:
        line = line[:WIDEST_EXCERPT] + "..."
    before = len(printable(line[:column]))
    through = len(printable(line[: column + span.end - span.start]))
    number = str(span.line)
    return [
        f"  {number} | {printable(line)}".rstrip(),
        f"  {' ' * len(number)} | {' ' * before}^{'~' * (through - before - 1)}",
    ]


def printable(text: str) -> str:
    """Return a line of a user's text with unprintable characters replaced, for a terminal."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in text.expandtabs())


def shortened(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 3].rstrip() + "..."


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """Return a hint that suggests the closest known name, or "" if none is close."""
    import difflib

    by_lower_case = {other.lower(): other for other in known if other != name}
    close = difflib.get_close_matches(name.lower(), by_lower_case, n=1, cutoff=0.6)
    return f"did you mean '{by_lower_case[close[0]]}'?" if close else ""


def listed(items: Sequence[str], conjunction: str = "and") -> str:
    """Join the items as in `a, b and c`."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"


def counted(number: int, noun: str) -> str:
    if number.bit_length() > 200:  # an operand, for example, may be too long for Python to print
        return f"countless {noun}s"
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def describe_exception(exception: BaseException) -> str:
    """Describe a Python exception in one line, with the frame most likely to be at fault."""
    name = f"{type(exception).__name__}: {exception}".removesuffix(": ")
    place, best, entry = "", 0, exception.__traceback__
    while entry:
        code, module = entry.tb_frame.f_code, entry.tb_frame.f_globals.get("__name__", "")
        if not code.co_filename.startswith("<") and (rank := _suspicion(module)) >= best:
            place, best = f" ({code.co_filename}:{entry.tb_lineno}, in {code.co_name})", rank
        entry = entry.tb_next
    return shortened(name, 500) + place


def _suspicion(module: str) -> int:
    """Rank how likely a module is to have caused an exception.

    The user's own code ranks 2, a bundled language 1, and the core and its libraries 0.
    """
    package = module.partition(".")[0]
    if package in ("semantics", "machines", "proofs", "semwb", "attr", "click", "lark"):
        return 0
    return 0 if package in sys.stdlib_module_names else 1 if package == "languages" else 2


def as_error(stop: SystemExit) -> Exception:
    """Return an ordinary exception for a definition's `sys.exit`, which may look like success."""
    failure = RuntimeError("the definition calls sys.exit")
    return failure.with_traceback(stop.__traceback__)
