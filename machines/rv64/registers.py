"""The 32 registers, by the names that the calling convention gives them."""

ZERO, RA, SP, GP, TP, T0, T1, T2, S0, S1, A0, A1, A2, A3, A4, A5, A6, A7 = range(18)
S2, S3, S4, S5, S6, S7, S8, S9, S10, S11, T3, T4, T5, T6 = range(18, 32)
FP = S0

ARGUMENTS = (A0, A1, A2, A3, A4, A5, A6, A7)
TEMPORARIES = (T0, T1, T2, T3, T4, T5, T6)

NAMES = (
    *("zero", "ra", "sp", "gp", "tp", "t0", "t1", "t2", "s0", "s1"),
    *(f"a{n}" for n in range(8)),
    *(f"s{n}" for n in range(2, 12)),
    *(f"t{n}" for n in range(3, 7)),
)
BY_NAME = {"fp": FP} | {name: n for n, abi in enumerate(NAMES) for name in (abi, f"x{n}")}
