"""The outcomes of `next` and `break`, on their way out to their loop."""

from __future__ import annotations

import attrs

from languages.euler.domains import Activation
from semantics.runtime.outcomes import Abrupt


@attrs.define(eq=False)
class Restart(Abrupt):
    loop: Activation = attrs.field(repr=False)


@attrs.define(eq=False)
class Leave(Abrupt):
    loop: Activation = attrs.field(repr=False)
