"""Writes a made-up class to mark: `python3 enrol.py FOLDER COUNT`.

Each submission is compile.py from beside this file, with one of these mistakes or with none.
"""

import sys
from pathlib import Path

COMPILER = Path(__file__).with_name("compile.py").read_text("utf-8")
BEGINNING, END = COMPILER[: COMPILER.index("    def Neg")], COMPILER[COMPILER.index("\n\nif __") :]


def respelt(old: str, new: str) -> str:
    return f"""    def emit(self, mnemonic, *operands):
        super().emit({new!r} if mnemonic == {old!r} else mnemonic, *operands)
"""


MISTAKES = {
    "none": "    pass\n",
    "negation": COMPILER[len(BEGINNING) : -len(END)],
    "less-or-equal": respelt("LE", "LT"),
    "or-as-and": respelt("OR", "AND"),
    "greater": respelt("GT", "GE"),
    "unequal": respelt("NE", "GT"),
    "no-multiplication": """    def Mul(self, a, frame):
        raise NotImplementedError("multiplication")
""",
    "swapped-division": """    def Div(self, a, frame):
        self.binary(a.right, a.left, frame, "DIV")
""",
    "not-dropped": """    def Not(self, b, frame):
        self.compile(b.operand, frame)
""",
    "while-as-if": """    def While(self, c, frame):
        self.compile(s.If(c.test, c.body), frame)
""",
    "else-falls-in": """    def IfElse(self, c, frame):
        self.compile(s.If(c.test, c.then), frame)
        self.compile(c.otherwise, frame)
""",
    "dynamic-link": """    def Call(self, c, frame):
        self.emit("CALL", frame[c.name].entry, 0, frame[c.name].size)
""",
    "byte-literals": """    def Number(self, a, frame):
        self.emit("LIT", a.value % 256)
""",
    "constants-are-zero": """    def Const(self, d, frame):
        super().Const(s.Const(d.name, 0), frame)
""",
    "leaves-a-value": """    def Skip(self, c, frame):
        self.emit("LIT", 0)
""",
    "true-is-false": """    def Truth(self, b, frame):
        self.emit("LIT", 0)
""",
}


def enrol(folder: Path, count: int) -> dict[str, str]:
    """Write the submissions, and return the mistake of each by its name. Every fourth is right."""
    wrong = [name for name in MISTAKES if name != "none"]
    planted = {}
    for number in range(1, count + 1):
        mistake = wrong[(number - 1 - number // 4) % len(wrong)] if number % 4 else "none"
        (own := folder / f"student-{number:02}").mkdir(parents=True)
        (own / "compile.py").write_text(BEGINNING + MISTAKES[mistake] + END, "utf-8")
        planted[own.name] = mistake
    return planted


if __name__ == "__main__":
    for name, mistake in enrol(Path(sys.argv[1]), int(sys.argv[2])).items():
        print(name, mistake)
