"""What KBOX code has besides its instructions: static data, and the names of its labels."""

from __future__ import annotations

import attrs

Literal = int | float | str


@attrs.frozen
class Static:
    """A named run of words in the data segment."""

    name: str
    address: int
    words: int
    literal: Literal | None
    """What `_DEFINE` puts there. None for `_RESERVE`."""


@attrs.define
class Image:
    statics: dict[str, Static] = attrs.Factory(dict)
    labels: dict[str, int] = attrs.Factory(dict)
    end: int = 1
    """The first address after the static data. Address 0 is left out, to serve as null."""

    def allot(self, name: str, words: int, literal: Literal | None = None) -> Static:
        self.statics[name] = static = Static(name, self.end, words, literal)
        self.end += words
        return static
