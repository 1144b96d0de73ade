"""0 - x becomes a negation, which gives a negative zero where x is the REAL zero."""

import semwb
from languages.calc import syntax as s
from languages.calc.compiler import Variables
from languages.kaiser.compiler import result_register
from machines.kbox.registers import FA, IA


class Buggy:
    def Arithmetic(self, e: s.Arithmetic, variables: Variables) -> str:
        if e.operator != "-" or e.left not in (s.Number(0), s.Real(0.0)):
            return super().Arithmetic(e, variables)
        given = self.compile(e.right, variables)
        wanted = "real" if isinstance(e.left, s.Real) else given
        self.pop_as(wanted, given, IA, FA)
        self.emit("FNEG" if wanted == "real" else "NEG", result_register(wanted))
        return self.push(wanted)


language = semwb.language("calc").extend("calc-zero-minus", compiler=Buggy)
