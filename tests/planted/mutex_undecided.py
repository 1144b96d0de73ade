"""Clang whose compiler forgets WAIT and SIGNAL."""

import semwb


class Compiling:
    def Wait(self, c, frame):
        pass

    def Signal(self, c, frame):
        pass


language = semwb.language("clang").extend("clang-nosem", compiler=Compiling)
