"""The directives that change nothing in a run. They are checked, since an assembler checks them."""

from __future__ import annotations

import re

from machines.core.assembler import BadCode
from machines.rv64.expressions import NAME, STRING, expected
from semantics.text.diagnostics import Diagnostic
from semantics.text.source import Span

_SYMBOL_TYPES = "function|object|notype|STT_FUNC|STT_OBJECT"
_ATTRIBUTES = "unaligned_access|stack_align|priv_spec(_minor|_revision)?|[0-9]+"
_IN_PROCEDURE = (
    *("def_cfa", "def_cfa_offset", "def_cfa_register", "adjust_cfa_offset", "offset", "rel_offset"),
    *("restore", "register", "undefined", "same_value", "remember_state", "restore_state"),
)
# For each, a pattern for its operands, with no blanks around their commas, and an example.
REMARKS = {
    ".file": (rf"{STRING}|[0-9]+\s+{STRING}.*", '"main.c"'),
    ".loc": (r"[0-9]+(\s+[0-9]+){1,2}(\s+[a-z].*)?", "1 20"),
    ".ident": (STRING, '"my compiler"'),
    ".option": (r".+", "nopic"),
    ".attribute": (rf'(arch|5),"rv64\w+"|({_ATTRIBUTES}),[0-9]+', 'arch, "rv64im"'),
    ".type": (rf'{NAME}[,\s]\s*[@%"]?({_SYMBOL_TYPES})"?', "main, @function"),
    ".size": (rf"{NAME},[^,]+", "main, .-main"),
    **dict.fromkeys((".local", ".extern", ".hidden"), (rf"{NAME}(,{NAME})*", "count")),
    ".cfi_sections": (r".*", ""),
    ".cfi_startproc": (r"(simple)?", ""),
    ".cfi_endproc": ("", ""),
    **{f".cfi_{name}": (r".*", "") for name in _IN_PROCEDURE},
}


class Remarks:
    def __init__(self) -> None:
        self.procedure: Span | None = None
        """The `.cfi_startproc` that is still open."""
        self.pushed_options = 0

    def check(self, word: str, operands: list[str], span: Span) -> None:
        pattern, example = REMARKS[word]
        if not re.fullmatch(pattern, text := ",".join(operands)):
            raise expected(f"something like '{f'{word} {example}'.strip()}'", span.text)
        if word == ".option":
            self.pushed_options += {"push": 1, "pop": -1}.get(text, 0)
            if self.pushed_options < 0:
                self.pushed_options = 0
                raise BadCode("there is no .option push before this")
        elif word == ".cfi_startproc":
            before, self.procedure = self.procedure, span
            if before:
                raise BadCode("the .cfi_startproc before this one has no .cfi_endproc")
        elif word.startswith(".cfi_") and word != ".cfi_sections":
            if not self.procedure:
                raise BadCode("there is no .cfi_startproc before this")
            if word == ".cfi_endproc":
                self.procedure = None

    def unfinished(self) -> list[Diagnostic]:
        return [Diagnostic("this has no .cfi_endproc", self.procedure)] if self.procedure else []
