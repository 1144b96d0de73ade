"""Notices a user's own module that hides one of the packages that semwb is made of."""

from __future__ import annotations

import importlib.util
import os
import sys
import warnings

ESSENTIAL = ("semantics", "machines", "proofs")


def shadow_of(package: str) -> str | None:
    """Return a message if importing one of semwb's packages would give something else."""
    if module := sys.modules.get(package):
        origin = getattr(module, "__file__", None)
    else:
        origin = spec.origin if (spec := importlib.util.find_spec(package)) else None
    ours = os.path.join(os.path.dirname(os.path.dirname(__file__)), package, "__init__.py")
    if origin is None or os.path.realpath(origin) == os.path.realpath(ours):
        return None
    path = os.path.dirname(origin) if os.path.basename(origin) == "__init__.py" else origin
    return (
        f"{path} hides semwb's own package '{package}'. Rename it, for example to "
        f"my_{os.path.basename(path)}, or move it away from the script and the current folder."
    )


def check_packages() -> None:
    """Stop if an essential package is hidden. A definition of one's own needs no `languages`."""
    for message in filter(None, map(shadow_of, ESSENTIAL)):
        if sys.argv[:1] == ["-m"] and sys.orig_argv[-len(sys.argv)] == "semwb":
            print(f"error: {message}", file=sys.stderr)
            raise SystemExit(2)
        raise ImportError(message)
    if hidden := shadow_of("languages"):
        warnings.warn(hidden, stacklevel=2)
