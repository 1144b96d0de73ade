"""A structure of over 16 words is copied two words a round, so an odd size overruns by one."""

import semwb
from machines.kbox.registers import DAR, IA, IR, SAR, ZR

LONGEST_PLAIN_COPY = 16


class Buggy:
    def copy(self, words: int) -> None:
        if words <= LONGEST_PLAIN_COPY:
            return super().copy(words)
        self.emit("POP", SAR)
        self.emit("POP", DAR)
        self.emit("MOVI", IR, words)
        again = self.place(self.label())
        for _ in range(2):
            self.emit("LDR", IA, SAR)
            self.emit("STR", IA, DAR)
            self.emit("INC", SAR)
            self.emit("INC", DAR)
            self.emit("DEC", IR)
        self.emit("CMP", IR, ZR)
        self.emit("JGT", again)


language = semwb.language("kize").extend("kize-copy-in-pairs", compiler=Buggy)
