"""The rules' primitives. The machine has its own, in `machines.secd.primitives`."""

from languages.skeme import library
from languages.skeme.effects import EFFECTS
from languages.skeme.primitives import effects, lists, numbers, strings
from languages.skeme.primitives.table import PRIMITIVES

STANDARD = dict(PRIMITIVES)
"""Those that each side defines for itself: all but the effects, and what extensions declare."""

for _primitive in STANDARD.values():
    _primitive.is_standard = True
PRIMITIVES.update(EFFECTS)
# They are entered from here because the compiler imports the library, and must not import these.
library.BUILT_IN.update(STANDARD)

__all__ = ["PRIMITIVES", "STANDARD", "effects", "lists", "numbers", "strings"]
