"""Where the `semwb` command starts."""

import gc
import io
import sys


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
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
