"""Arguments after the sixth are pushed in reverse order."""

import semwb


class Buggy:
    def call(self, call, frame):
        routine = frame[call.name]
        pairs = list(zip(call.arguments, routine.signature.parameters, strict=False))
        for argument, parameter in pairs[:6] + pairs[6:][::-1]:
            (self.push_address if parameter.is_var else self.compile)(argument, frame)
        self.emit("CALL", routine.entry)
        self.drop(len(pairs))


language = semwb.language("kize").extend("kize-seventh-argument", compiler=Buggy)
