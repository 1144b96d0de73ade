"""The deeper operand of + or * goes first unless it calls, but a bare function name is missed."""

import semwb
from languages.clang import syntax as s
from languages.clang.frames import Frame, Slot
from semwb.kit import walk


class Buggy:
    def binary(self, left: s.Expression, right: s.Expression, frame: Frame, mnemonic: str) -> None:
        is_variable = isinstance(left, s.Name) and isinstance(frame[left.name], Slot)
        is_deeper = not isinstance(right, s.Name | s.Number)
        calls = any(isinstance(part, s.Apply) for part in walk(right))
        if mnemonic in ("ADD", "MUL") and is_variable and is_deeper and not calls:
            left, right = right, left
        super().binary(left, right, frame, mnemonic)


language = semwb.language("clang").extend("clang-deeper-operand-first", compiler=Buggy)
