"""What the machine has no instruction for, in ASSEMBLER. A program gets only those that it calls.

A left operand comes in A and a right one in the cell RIGHT. A routine may change X and both cells.
"""

from __future__ import annotations

from typing import NamedTuple

LEFT, RIGHT = "LEFT", "RIGHT"


class Routine(NamedTuple):
    name: str
    stack: int
    """The bytes that a call takes, with its return address."""
    text: str


MULTIPLY = Routine(
    "MULTIPLY",
    2,
    """\
MULTIPLY STA  LEFT      ; A := A * RIGHT
         LDI  8
         TAX            ; the 8 left in A is shifted out in time
MULBIT   SHL
         PSH
         LDA  RIGHT
         SHL            ; the multiplier's next bit, from the top
         STA  RIGHT
         POP
         BCC  MULNEXT
         ADD  LEFT
MULNEXT  DEX
         BNZ  MULBIT
         ORI  0         ; for the flags
         RET""",
)

DIVIDE = Routine(
    "DIVIDE",
    2,
    """\
DIVIDE   STA  LEFT      ; A := A / RIGHT, which is not 0
         CLX            ; X stays 0 if the signs are the same
         LDA  RIGHT
         BPZ  DIVLEFT
         INX
         CLA
         SUB  RIGHT
         STA  RIGHT
DIVLEFT  LDA  LEFT
         BPZ  DIVSTART
         DEX
         CLA
         SUB  LEFT
         STA  LEFT      ; unsigned from here, so 128 is no trouble
DIVSTART LDI  255
DIVCOUNT INC            ; count the subtractions
         PSH
         LDA  LEFT
         SUB  RIGHT
         STA  LEFT
         POP
         BCC  DIVCOUNT
         INX
         DEX            ; the only way to test X
         BZE  DIVDONE
         STA  LEFT
         CLA
         SUB  LEFT
DIVDONE  ORI  0         ; for the flags
         RET""",
)

COMPARE = Routine(
    "COMPARE",
    2,
    """\
COMPARE  ADI  128       ; C := A < RIGHT, signed, and Z := A = RIGHT
         PSH
         LDA  RIGHT
         ADI  128       ; CMP is unsigned, so both sides move up
         STA  RIGHT
         POP
         CMP  RIGHT
         RET""",
)

PRINT = Routine(
    "PRINT",
    1,
    """\
PRINT    TAX            ; print from the address in A, up to a 0
PRNEXT   LDX  0
         BZE  PRDONE
         OTA
         INX
         BRN  PRNEXT
PRDONE   RET""",
)
