"""Checks that an optional library, which only some commands need, is installed."""

from __future__ import annotations

import importlib

from semantics.text.diagnostics import error


def require(module: str, extra: str) -> None:
    try:
        importlib.import_module(module)
    except ImportError:
        hint = f"install the extra semwb[{extra}]: in semwb's checkout, pip install -e '.[{extra}]'"
        raise error(f"this needs the package {module}, which is not installed", hint=hint) from None
