"""RETURN F(...) inside F assigns the parameters in turn, so a later argument sees a new value."""

import semwb
from languages.clang import syntax as s


class Buggy:
    def ReturnValue(self, c, frame):
        f, e = frame.owner, c.value
        if not (
            isinstance(e, s.Apply)
            and frame[e.name].parameters is f.parameters
            and all(isinstance(p, s.Scalar) for p in f.parameters)
        ):
            return super().ReturnValue(c, frame)
        for parameter, argument in zip(f.parameters, e.arguments, strict=False):
            self.compile(s.Assign(s.Name(parameter.name), argument), frame)
        if locals_ := frame.words - 5 - len(f.parameters):
            self.emit("DSP", -locals_)
        self.emit("BRN", frame[e.name].label)


language = semwb.language("clang").extend("clang-tail-call-arguments", compiler=Buggy)
