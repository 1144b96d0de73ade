"""The registers, numbered together: I0-I15 are 0-15, and F0-F15 are 16-31."""

INTEGER_REGISTERS, REAL_REGISTERS = range(16), range(16, 32)
NAMES = [f"{bank}{number}" for bank in "IF" for number in range(16)]

IA, IB, IC, ID = range(4)
SAR, DAR, OR, IR = range(4, 8)  # source address, destination address, offset, index
ZR, SP, FP, RP, HP = range(11, 16)  # zero, stack, frame, return address, heap
FA, FB, FC, FD = range(16, 20)

BY_NAME = {
    **{name: number for number, name in enumerate(NAMES)},
    **{"IA": IA, "IB": IB, "IC": IC, "ID": ID, "SAR": SAR, "DAR": DAR, "OR": OR, "IR": IR},
    **{"ZR": ZR, "SP": SP, "FP": FP, "RP": RP, "HP": HP, "FA": FA, "FB": FB, "FC": FC, "FD": FD},
}
ROLES = {number: name for name, number in BY_NAME.items() if name not in NAMES}
