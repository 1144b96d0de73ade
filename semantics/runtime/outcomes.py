"""The ways in which a run can end, whether by the rules or on a machine."""

from __future__ import annotations

import enum
import errno

import attrs

from semantics.text.diagnostics import located
from semantics.text.source import Span

EXIT = "exit value "
LARGEST_EXIT_BITS = 1024


class Ending(enum.StrEnum):
    NORMAL = "normal"
    FAULT = "fault"
    UNDEFINED = "undefined"  # the rules give the program no meaning
    LIMIT = "limit"
    UNFIT = "unfit"  # the code does not fit the machine
    DEFECT = "defect"  # no rule applies, or the definition raised a Python exception
    ABNORMAL = "abnormal"  # another implementation refused the program or crashed


@attrs.frozen
class Outcome:
    """The output so far, and how the run ended."""

    output: str
    ending: Ending = Ending.NORMAL
    kind: str = ""
    """Which fault, limit or exit value. Two endings agree when their kinds are equal."""
    detail: str = ""
    span: Span | None = None
    steps: int = 0
    amount: int = 0
    """If a limit was reached, how much of the resource was allowed."""
    largest_number: int = 0
    """The bit length of the largest integer computed, or 0 if none exceeded `BITS_PER_STEP`."""
    replay: str = ""
    """If processes ran, the options of `semwb run` that reproduce their interleaving."""
    printed_alone: int = 0
    """If processes ran, the number of characters printed before they began. That part of the output
    is the same under any schedule.
    """
    results_at: int | None = None
    """On a machine that stopped normally, how much it had printed before its final results."""
    gist: str = ""
    """If an outside command has failed, what its message says, without places, names or numbers."""

    @property
    def exit_value(self) -> int | None:
        """The value that a normal run has ended with, which is 0 by default; or else None."""
        return int(self.kind.removeprefix(EXIT) or 0) if self.ending is Ending.NORMAL else None

    @property
    def finished(self) -> bool:
        """True if the program ran to its end or to a fault, so that its output is complete."""
        return self.ending in (Ending.NORMAL, Ending.FAULT)

    @property
    def summary(self) -> str:
        """How the run ended, in a few words."""
        if self.ending is Ending.NORMAL:
            return f"ended with {self.kind}" if self.kind else "ended normally"
        return f"{self.ending}: {self.kind}" if self.kind else str(self.ending)

    def explanation(self) -> str:
        """Describe how the run ended, with the source position and the details."""
        if self.ending is Ending.NORMAL:
            return self.summary
        first, _, rest = self.detail.partition("\n")
        message = ": ".join(part for part in (self.kind, first) if part)
        return f"{located(self.ending, message, self.span)}\n{rest}".rstrip()


class Abrupt(Exception):
    """An abrupt outcome, such as a jump or a fault. It propagates until a rule handles it."""


@attrs.define
class Fault(Abrupt):
    """A run-time error of the program. The kind is compared; the detail is only shown."""

    kind: str
    detail: str = ""


@attrs.define
class Exit(Abrupt):
    """Ends a program normally, with an exit value. Rules and instructions may both raise it."""

    value: int


def exit_kind(value: int) -> str:
    """Return the kind of a normal outcome that has an exit value."""
    return f"{EXIT}{value}" if value else ""


@attrs.define
class Undefined(Exception):
    """The program's behaviour is undefined from here on. No rule can handle this exception."""

    reason: str


@attrs.define
class Limit(Exception):
    """A resource ran out: steps, depth, memory, number size, output or invented input."""

    kind: str
    amount: int = 0
    unit: str = ""


@attrs.define
class Unfit(Exception):
    """Raised by a compiler when the code does not fit its machine."""

    reason: str

    def outcome(self) -> Outcome:
        return Outcome("", Ending.UNFIT, "the code does not fit the machine", self.reason)


@attrs.define
class PassFailure(Exception):
    """A pass gave no program. Its outcome is a defect, or says that the program is unfit."""

    outcome: Outcome


def interruption(exception: BaseException, span: Span | None) -> Outcome | None:
    """Return the outcome for an exception, or None if it shows a defect in the definition."""
    match exception:
        case Fault(kind, detail):
            return Outcome("", Ending.FAULT, kind, detail, span)
        case Exit(int(value)) if value.bit_length() <= LARGEST_EXIT_BITS:
            return Outcome("", kind=exit_kind(int(value)))
        case Exit():
            detail = f"an exit value is an integer of at most {LARGEST_EXIT_BITS} bits"
            return Outcome("", Ending.DEFECT, "a wrong exit value", detail, span)
        case Undefined(reason):
            return Outcome("", Ending.UNDEFINED, reason, "", span)
        case Limit(kind, amount, unit):
            detail = f"more than {amount:,} {unit or kind}" if amount else unit
            return Outcome("", Ending.LIMIT, kind, detail, span, amount=amount)
        case Unfit():
            return exception.outcome()
    if is_out_of_memory(exception):
        return Outcome("", Ending.LIMIT, "memory", "the system has no more for this process", span)
    return None


def is_out_of_memory(exception: BaseException) -> bool:
    """True if the exception means that memory ran out.

    When Python 3.11 cannot allocate a frame, it raises SystemError instead of MemoryError.
    """
    is_silent = isinstance(exception, SystemError) and " without " in str(exception)
    is_refused = isinstance(exception, OSError) and exception.errno == errno.ENOMEM
    is_unmapped = isinstance(exception, ImportError) and "failed to map segment" in str(exception)
    return is_silent or is_refused or is_unmapped or isinstance(exception, MemoryError)
