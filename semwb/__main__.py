"""The entry point of the `semwb` command."""

import codecs
import gc
import io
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
    sys.exit(status_of(sys.argv[1:]))


if __name__ == "__main__":
    main()
