"""Beyond Clang's static rules: every value and every character must fit a word."""

from __future__ import annotations

from languages.clang import syntax as s
from languages.clang.check import ClangChecker, Names

LARGEST_WORD = 127


class ByteChecker(ClangChecker):
    def Number(self, e: s.Number | s.Const, scope: Names) -> None:
        if e.value > LARGEST_WORD:
            hint = "words run from -128 to 127, and the least is written -127 - 1"
            self.error(e, f"a number may be at most {LARGEST_WORD}", hint)

    def Const(self, d: s.Const, scope: Names) -> None:
        self.Number(d, scope)
        super().Const(d, scope)

    def Text(self, item: s.Text, scope: Names) -> None:
        if strange := [each for each in item.text if not 0 < ord(each) <= LARGEST_WORD]:
            self.error(item, f"a string may hold only ASCII characters, not {strange[0]!r}")
