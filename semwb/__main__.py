"""Where the `semwb` command starts."""

import codecs
import gc
import io
import sys
from typing import Any


def _byte_or_escape(problem: Any) -> tuple[str | bytes, int]:
    """Output is text, in which U+DC80 to U+DCFF stand for the bytes that a machine prints."""
    try:
        return codecs.lookup_error("surrogateescape")(problem)
    except UnicodeError:
        return codecs.lookup_error("backslashreplace")(problem)


def main() -> None:
    codecs.register_error("semwb", _byte_or_escape)
    for stream, errors in ((sys.stdout, "semwb"), (sys.stderr, "backslashreplace")):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors=errors, newline="\n")
    # Importing and running both make many objects that live long, which the default thresholds
    # have the collector look at again and again.
    gc.set_threshold(100_000)
    try:
        from semwb.cli import status_of
    except KeyboardInterrupt:
        sys.exit(130)
    gc.freeze()
    sys.exit(status_of(sys.argv[1:]))


if __name__ == "__main__":
    main()
