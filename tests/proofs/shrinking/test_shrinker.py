import json

import semwb
from proofs.shrinking.edits import smaller_integers


def shrunk(language, text, given=()):
    return semwb.reduce(semwb.diff(semwb.parse(text, language), given))


class Saturating:
    def Name(self, a, frame):
        """Wrong for values over 1000."""
        small, end = self.label(), self.label()
        super().Name(a, frame)
        self.emit("LIT", 1000)
        self.emit("GT")
        self.emit("JFALSE", small)
        self.emit("LIT", 1000)
        self.emit("JMP", end)
        self.place(small)
        super().Name(a, frame)
        self.place(end)


def test_the_input_shrinks_with_the_program(epl):
    finding = shrunk(
        epl.extend("bug", compiler=Saturating),
        "in/out a, b, c; a := 1; b := b + 0; c := 2.",
        "5 987654 7",
    )
    assert (finding.program.source, finding.comparison.input) == ("in/out a;\na := a.\n", "1001")


def test_the_kind_of_difference_is_kept(epl):
    class TwoBugs:
        def Skip(self, c, frame):
            self.emit("ADD")

        def Neg(self, a, frame):
            self.compile(a.operand, frame)

    finding = shrunk(
        epl.extend("bug", compiler=TwoBugs), "in/out x; x := -x; if x = 99 then skip.", "5"
    )
    assert finding.comparison.other.summary == "ended normally" and "-" in finding.program.source


def test_any_language_shrinks():
    class Simultaneous:
        def Binding(self, d, scope):
            self.compile(d.value, scope)
            scope.own.setdefault(d.name, self.height)

    expr = semwb.language("expr").extend("bug", compiler={"stack": Simultaneous})
    [finding] = semwb.fuzz(expr, 100, stop_after=1).findings
    tree = finding.program.tree.expression
    assert finding.comparison.rival == "stack" and len(tree.bindings) == 2
    assert len(finding.program.source) < len("let abcde = 0  abcde = 1 in abcde end\n") + 1


def test_a_large_program_shrinks(epl):
    filler = "x := x + 1;\n" * 1000
    finding = shrunk(
        epl.extend("bug", compiler=Saturating), f"in/out x, y;\n{filler}y := y * 2.", "-5000 2000"
    )
    assert finding.program.source.count("\n") == 2


def test_reduce_leaves_the_users_file_alone(cli, root, write, wrong_link):
    text = (root / "languages/epl/examples/scope.epl").read_text()
    path = write("mine.epl", text)
    ran = cli("reduce", path, "--lang", wrong_link, "--json")
    finding = json.loads(ran.out)["finding"]
    assert ran.status == 1 and finding["nodes"] < finding["original_nodes"] / 2
    assert path.read_text() == text
    assert (cli("reduce", path).status, semwb.reduce(semwb.diff(semwb.load(path)))) == (0, None)


def test_smaller_integers_are_smaller():
    for z in (0, 1, -1, 2, 1000, -(10**40)):
        assert all(abs(n) < abs(z) or n == -z > 0 for n in smaller_integers(z))
