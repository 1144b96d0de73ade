"""A list of literals is built once, so a change to it shows the next time that it is evaluated."""

import semwb
from languages.euler import syntax as s
from semwb.kit import NATURAL, instruction


@instruction("l -- l2", operands={"site": NATURAL})
def once(m, site, elements):
    """The first list that was made at this site."""
    return vars(m).setdefault("lists", {}).setdefault(site, elements)


class Buggy:
    sites = 0

    def ListOf(self, e, frame):
        super().ListOf(e, frame)
        if e.items and all(isinstance(i, s.Number | s.Truth | s.Symbol) for i in e.items):
            self.sites += 1
            self.emit("once", self.sites)


language = semwb.language("euler").extend(
    "euler-constant-list", compiler=Buggy, instructions=[once]
)
