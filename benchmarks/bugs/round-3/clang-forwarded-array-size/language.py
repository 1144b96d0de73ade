"""An open array of an outer routine is passed on with a size read from the current frame."""

from collections.abc import Sequence

import semwb
from languages.clang import syntax as s
from languages.clang.frames import Descriptor, Entry, Frame, Slot


class Buggy:
    def new_frame(self, entry: Entry, arguments: Sequence[s.Expression], frame: Frame) -> None:
        self.emit("MST")
        for parameter, argument in zip(entry.parameters, arguments, strict=True):
            if isinstance(parameter, s.OpenArray) and isinstance(argument, s.Name):
                self.pass_array(frame[argument.name], frame)
            else:
                self.compile(argument, frame)

    def pass_array(self, array: Slot, frame: Frame) -> None:
        self.array_base(array, frame)
        if isinstance(array, Descriptor):
            self.address(frame.level, array.offset - 1, frame)
            self.emit("VAL")
        else:
            self.emit("LIT", array.size)


language = semwb.language("clang").extend("clang-forwarded-array-size", compiler=Buggy)
