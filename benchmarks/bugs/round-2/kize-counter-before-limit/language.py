"""A FOR sets its counter before it evaluates its limit, which may read the counter."""

import semwb
from languages.kize import syntax as s
from languages.kize.layout import Frame


class Buggy:
    def For(self, c: s.For, frame: Frame) -> None:
        self.compile(s.Assign(c.counter, c.start), frame)
        super().For(s.For(c.counter, c.counter, c.direction, c.limit, c.body), frame)


language = semwb.language("kize").extend("kize-counter-before-limit", compiler=Buggy)
