"""Renders the results of `check` as data for JSON."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from semantics.text.diagnostics import Diagnostic, hint_for


def check_data(
    file: str, errors: Sequence[Diagnostic], warnings: Sequence[Diagnostic]
) -> dict[str, Any]:
    return {
        "file": file,
        "result": "rejected" if errors else "ok",
        "diagnostics": [
            *[_diagnostic(each, "error") for each in errors],
            *[_diagnostic(each, "warning") for each in warnings],
        ],
    }


def _diagnostic(diagnostic: Diagnostic, severity: str) -> dict[str, Any]:
    span = diagnostic.span
    end_line, end_column = span.source.place(span.end) if span else (None, None)
    return {
        "severity": severity,
        "message": diagnostic.message,
        "hint": hint_for(diagnostic.message, span, diagnostic.hint),
        "file": span and span.source.name,
        "line": span and span.line,
        "column": span and span.column,
        "end_line": end_line,
        "end_column": end_column,
    }
