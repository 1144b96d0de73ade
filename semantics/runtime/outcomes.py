"""How a run ends, on either side."""

from __future__ import annotations

import enum

import attrs

from semantics.text.diagnostics import located
from semantics.text.source import Span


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
    """Which fault or which limit. Two faults agree when their kinds are equal."""
    detail: str = ""
    span: Span | None = None
    steps: int = 0
    amount: int = 0
    """At a limit, how much of the resource was allowed."""
    largest_number: int = 0
    """The bits in the largest number made, if it was large enough to be weighed."""
    replay: str = ""
    """If processes ran, the options of `semwb run` that interleave them in the same way again."""
    printed_alone: int = 0
    """If so, how much of the output came before they began, and is the same under any schedule."""

    @property
    def finished(self) -> bool:
        """Whether this is all that the program does."""
        return self.ending in (Ending.NORMAL, Ending.FAULT)

    @property
    def summary(self) -> str:
        """How the run ended, in a few words."""
        if self.ending is Ending.NORMAL:
            return "ended normally"
        return f"{self.ending}: {self.kind}" if self.kind else str(self.ending)

    def explanation(self) -> str:
        """How the run ended, with the place and the details."""
        if self.ending is Ending.NORMAL:
            return self.summary
        first, _, rest = self.detail.partition("\n")
        message = ": ".join(part for part in (self.kind, first) if part)
        return f"{located(self.ending, message, self.span)}\n{rest}".rstrip()


class Abrupt(Exception):
    """An outcome that passes up through every rule that does not take it: a jump, a fault..."""


@attrs.define
class Fault(Abrupt):
    """A run-time error of the program. The kind is compared; the detail is only shown."""

    kind: str
    detail: str = ""


@attrs.define
class Undefined(Exception):
    """The program has no meaning from here on. No rule can take this."""

    reason: str


@attrs.define
class Limit(Exception):
    """A resource ran out: steps, depth, memory, number size, output or invented input."""

    kind: str
    amount: int = 0
    unit: str = ""


@attrs.define
class Unfit(Exception):
    """A compiler's way to say that the code does not fit its machine."""

    reason: str

    def outcome(self) -> Outcome:
        return Outcome("", Ending.UNFIT, "the code does not fit the machine", self.reason)


def interruption(exception: BaseException, span: Span | None) -> Outcome | None:
    """The ending that an exception stands for, or None if it is a mistake in the definition."""
    match exception:
        case Fault(kind, detail):
            return Outcome("", Ending.FAULT, kind, detail, span)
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
    """Python 3.11 forgets to raise MemoryError when it is a frame that it has no room for."""
    is_silent = isinstance(exception, SystemError) and " without " in str(exception)
    return is_silent or isinstance(exception, MemoryError)
