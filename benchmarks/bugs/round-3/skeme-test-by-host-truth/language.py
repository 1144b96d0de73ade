"""An `if` on a literal is settled by the host's truth, where 0 and an empty string are false."""

import semwb
from machines.secd.values import Value


class Buggy:
    def conditional(self, test: Value, yes: Value, no: Value) -> None:
        if isinstance(test, bool | int | float | str):
            self.tail(yes if test else no)
        else:
            super().conditional(test, yes, no)


language = semwb.language("skeme").extend("skeme-test-by-host-truth", compiler=Buggy)
