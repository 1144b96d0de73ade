"""A correct 32-bit EPL: both sides wrap, and inputs beyond 32 bits are rejected."""

import semwb
from semantics.runtime.io import integers
from semantics.text.diagnostics import error
from semwb.kit import instruction


def wrapped(z):
    return (z + 2**31) % 2**32 - 2**31


RULES = """
replace rule Add
  env |- a => m
  env |- b => n
  ---
  env |- Add(a, b) => wrapped(m + n)
"""


@instruction("z1 z2 -- z")
def ADD(m, z1, z2):
    """The sum of two words can be out by one wrap at most."""
    z = z1 + z2
    return z - 2**32 if z >= 2**31 else z + 2**32 if z < -(2**31) else z


class Words:
    def check(self, program, text):
        super().check(program, text)
        if any(z != wrapped(z) for z in integers(text)):
            raise error("an input must fit in 32 bits")


language = semwb.language("epl").extend(
    "epl32", rules=RULES, domains=[wrapped], instructions=[ADD], inputs=Words
)
