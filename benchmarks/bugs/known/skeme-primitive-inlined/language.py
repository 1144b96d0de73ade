"""A call of `first` goes to the primitive even after the name is assigned or hidden."""

import semwb
from languages.skeme import library
from machines.secd.values import Symbol


class Planted:
    def call(self, head, operands):
        if type(head) is Symbol and head.name == "first":
            head = library.BUILT_IN["first"]
        super().call(head, operands)


language = semwb.language("skeme").extend("primitive-inlined", compiler=Planted)
