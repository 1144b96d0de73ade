"""The released path of `languages.skeme.effects`. It leads to that very module."""

import sys

from languages.skeme import effects

sys.modules[__name__] = effects
