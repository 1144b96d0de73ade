"""A string shares the storage of an earlier one that contains it, even if not as its ending."""

import semwb
from languages.clang import syntax as s
from languages.clang.frames import Frame


class Buggy:
    pool = ()

    def Text(self, item: s.Text, frame: Frame) -> None:
        host = next((text for text in self.pool if item.text and item.text in text), None)
        if host is None:
            self.pool += (item.text,)
            super().Text(item, frame)
        else:
            self.emit("PRS", host[host.rindex(item.text) :])


language = semwb.language("clang").extend("clang-merged-strings", compiler=Buggy)
