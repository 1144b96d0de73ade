"""A variable's offset is cut to one byte."""

import semwb


class Planted:
    def emit(self, mnemonic, *operands):
        if mnemonic in ("LOAD", "STORE"):
            operands = (operands[0], (operands[1] - 1) % 256 + 1)
        super().emit(mnemonic, *operands)


language = semwb.language("epl").extend("slot-in-one-byte", compiler=Planted)
