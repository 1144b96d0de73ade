"""The entry point of the `semwb` command."""

import codecs
import gc
import io
import os
import signal
import sys
from typing import Any


def _byte_or_escape(problem: Any) -> tuple[str | bytes, int]:
    """Handle an encoding error on stdout.

    U+DC80 to U+DCFF stand for raw bytes that a machine printed, and are written as those bytes. Any
    other character that cannot be encoded is written as a backslash escape.
    """
    try:
        return codecs.lookup_error("surrogateescape")(problem)
    except UnicodeError:
        return codecs.lookup_error("backslashreplace")(problem)


def _stop_as_on_ctrl_c(signals: list[int]) -> None:
    """Have SIGTERM and SIGHUP interrupt the command, so that it reports and cleans up.

    The number of a signal that arrives is added to `signals`.
    """

    def interrupt(number: int, frame: object) -> None:
        signals.append(number)
        raise KeyboardInterrupt(signal.Signals(number).name)

    def restore() -> None:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)

    known = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    numbers = [number for number in known if signal.getsignal(number) is signal.SIG_DFL]
    for number in numbers:
        signal.signal(number, interrupt)
    if hasattr(os, "register_at_fork"):  # a worker must die when it is told to
        os.register_at_fork(after_in_child=restore)


def main() -> None:
    codecs.register_error("semwb", _byte_or_escape)
    for stream, errors in ((sys.stdout, "semwb"), (sys.stderr, "backslashreplace")):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors=errors, newline="\n")
    # Importing and running both make many long-lived objects. With the default thresholds, the
    # garbage collector would scan them again and again.
    gc.set_threshold(100_000)
    try:
        from semwb.cli import status_of
    except KeyboardInterrupt:
        sys.exit(130)
    gc.freeze()
    signals: list[int] = []
    _stop_as_on_ctrl_c(signals)
    status = status_of(sys.argv[1:])
    gc.freeze()  # or Python would collect the whole definition on its way out
    sys.exit(128 + signals[0] if signals and status == 130 else status)


if __name__ == "__main__":
    main()
