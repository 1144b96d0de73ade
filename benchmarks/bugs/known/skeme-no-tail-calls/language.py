"""No call is a tail call: each leaves an entry on the dump."""

import semwb


class Planted:
    def call(self, head, operands):
        after = self.label()
        self.emit("SAVE", after)
        super().call(head, operands)
        self.place(after)
        self.emit("RTN")


language = semwb.language("skeme").extend("no-tail-calls", compiler=Planted)
