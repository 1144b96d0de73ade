"""A long list is built in batches of 8, and if none is left over, all its items come again."""

import semwb
from languages.euler import syntax as s
from languages.euler.compiler import Frame

BATCH = 8


class Buggy:
    def gather(self, items: tuple[s.Expression, ...], frame: Frame) -> None:
        """Batches keep the operand stack shallow."""
        super().gather(items[:BATCH], frame)
        if len(items) <= BATCH:
            return
        whole, left_over = divmod(len(items), BATCH)
        batches = [items[n * BATCH : (n + 1) * BATCH] for n in range(1, whole)]
        for batch in (*batches, items[-left_over:]):
            super().gather(batch, frame)
            self.emit("&")


language = semwb.language("euler").extend("euler-list-in-batches", compiler=Buggy)
