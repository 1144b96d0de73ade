"""EPL with a planted bug: a frame's static link goes to the caller, as under dynamic scope."""

import semwb


class LinkToCaller:
    def Call(self, c, frame):
        routine = frame[c.name]
        self.emit("CALL", routine.entry, 0, routine.size)


language = semwb.language("epl").extend("wrong-link", compiler=LinkToCaller)
