import re

import pytest

import semwb
from languages.oneaddr.compiler import constructor
from machines.oac import words
from semantics.syntax.tree import size
from semwb.testing import EquivalenceSuite

TARGETS = ("on-the-fly", "tree")


class TestOneaddr(EquivalenceSuite):
    language = "oneaddr"
    seed = 0
    examples = 20
    least_nodes = 80


def result(source, given="\n"):
    report = semwb.diff(semwb.parse(source, "oneaddr"), given)
    assert report.verdict == "agree" and len(report.comparisons) == len(TARGETS)
    outcome = report.comparisons[0].reference
    return " ".join([*outcome.output.split(), *filter(None, [outcome.kind])])


def code(source, target):
    listing = semwb.compile(semwb.parse(source, "oneaddr"), target=target).listing()
    return "; ".join(listing.splitlines())


@pytest.mark.parametrize(
    ("source", "printed"),
    [
        ("", ""),
        ("20 - 5 - 3; 100 / 10 / 5; 2 + 3 * 4; (2 + 3) * 4; 010;", "12 2 14 20 10"),
        ("9 / 4; (0 - 9) / 4; 9 / (0 - 4); (0 - 9) / (0 - 4); (0 - 1) / 4;", "2 -2 -2 2 0"),
        (
            "2147483647 + 2; 0 - 2147483647 - 2; 46341 * 46341;",
            "-2147483647 2147483647 -2147479015",
        ),
        ("(0 - 2147483647 - 1) / (0 - 1);", "-2147483648"),
        ("5; 0 * (1 / 0); 6;", "5 division by zero"),
        ("1\t+\v2\f*\r\n3;", "7"),
    ],
)
def test_meaning(source, printed):
    assert result(source) == printed


@pytest.mark.parametrize(
    "given",
    ["k=5 K=-2", "K = -2, k = +5\n", "k\t=005,,K=\n-2,", "z=2147483647 k=5 Z=-2147483648 K=-2"],
)
def test_both_sides_read_each_spelling_of_an_input(given):
    assert result("k; K; k / K;", given) == "5 -2 -2"


@pytest.mark.parametrize(
    ("given", "place", "message"),
    [
        ("b = 1", "p.infix:2:1", "gives no value to a"),
        ("A = 1", "p.infix:2:1", "gives no value to a"),
        ("a = 1, a = 1", "input:1:8", "gives a twice"),
        ("a = 2147483648", "input:1:1", "does not fit"),
        ("a = 1\nz = -2147483649", "input:2:1", "does not fit"),
        ("a = " + "9" * 400_000, "input:1:1", "does not fit"),
        *[
            (text, "input:1:1", "expected a letter")
            for text in ("1", "a", "a =", "a 1", "ab = 1", "a=1b=2", "a = - 1", "a = 1.5", "é = 1")
        ],
    ],
    ids=lambda value: value[:20],
)
@pytest.mark.parametrize("side", ["reference", "machine"])
def test_a_bad_input_is_rejected_before_any_output(cli, write, side, given, place, message):
    ran = cli("run", write("p.infix", "1;\na + a;"), "--on", side, stdin=given.encode())
    assert (ran.status, ran.out, ran.err.count("error:")) == (2, "", 1)
    assert f"{place}: error:" in ran.err and message in ran.err


@pytest.mark.parametrize("side", ["reference", "machine"])
def test_a_program_without_variables_rejects_a_bad_input_too(cli, write, side):
    assert cli("run", write("p.infix", "1;"), "--on", side, stdin=b"junk")[:2] == (2, "")


@pytest.mark.parametrize(
    ("source", "column"),
    [("xy;", 2), ("3x;", 2), ("-1;", 1), ("1", 2), (";", 1), ("(1;", 3), ("é;", 1), ("1;#", 3)],
)
def test_syntax_errors(cli, write, source, column):
    ran = cli("compile", write("p.infix", source))
    assert (ran.status, ran.out) == (2, "") and f"p.infix:1:{column}: error" in ran.err


def test_each_literal_out_of_range_is_reported(cli, write):
    ran = cli("check", write("p.infix", f"2147483647 + 2147483648;\na / ({'9' * 5000});"))
    assert ran.status == 2
    assert re.findall(r"(\d+:\d+): error: this number does not fit", ran.err) == ["1:14", "2:6"]


def test_on_the_fly_loads_every_operand_and_folds_nothing():
    assert code("p - 2 * 3; q;", "on-the-fly") == (
        "LDA R1,p; LDI R2,2; LDI R3,3; MUL R2,R3; SUB R1,R2; PRN R1; LDA R1,q; PRN R1"
    )


@pytest.mark.parametrize(
    ("expression", "listing"),
    [
        ("3 + 4 + p", "LDI R1,7; ADD R1,p"),
        ("p + 3 + 4", "LDA R1,p; ADI R1,3; ADI R1,4"),
        ("p / (1 - 8)", "LDA R1,p; DVI R1,-7"),
        ("0 * p - 0", "LDI R1,0; MUL R1,p; SBI R1,0"),
        ("p - q / R", "LDA R1,p; LDA R2,q; DVD R2,R; SUB R1,R2"),
        ("1 + 6 / (2 - 2)", "LDI R1,1; LDI R2,6; DVI R2,0; ADD R1,R2"),
        ("65536 * 32768 / (0 - 1)", "LDI R1,-2147483648"),
    ],
)
def test_the_tree_folds_only_operators_on_two_numbers(expression, listing):
    assert code(f"{expression};", "tree") == f"{listing}; PRN R1"


def test_long_and_deep_expressions():
    assert result("a" + " + 1" * 5000 + ";", "a=1") == "5001"
    assert result("a - (" * 5000 + "a" + ")" * 5000 + ";", "a=3") == "3"


class FoldsDownwards:
    def fold(self, e, m, n):
        return words.word(m // n) if constructor(e) == "Div" and n else super().fold(e, m, n)


class FoldsAwayAFault:
    def fold(self, e, m, n):
        return super().fold(e, m, n) or 0


class ExchangesOperands:
    """Puts a number on the left into the instruction too, as if every operator commuted."""

    def operation(self, e, r, op):
        if constructor(e.left) == "Num" and self.constant(e) is None:
            self.compile(e.right, r)
            self.emit(op.with_number, r, e.left.value)
        else:
            super().operation(e, r, op)


class ClobbersARegister:
    """Has only three registers, and uses the last for both operands."""

    def operation(self, e, r, op):
        self.compile(e.left, r)
        self.compile(e.right, min(r + 1, 3))
        self.emit(op.with_register, r, min(r + 1, 3))


class IgnoresCase:
    def Var(self, e, r):
        self.emit("LDA", r, e.name.lower())


@pytest.mark.parametrize(
    ("bug", "target", "most_nodes"),
    [
        (FoldsDownwards, "tree", 11),
        (FoldsAwayAFault, "tree", 5),
        (ExchangesOperands, "tree", 5),
        (ClobbersARegister, "on-the-fly", 13),
        (IgnoresCase, "on-the-fly", 7),
    ],
)
def test_a_planted_bug_is_found_and_shrunk(bug, target, most_nodes):
    """Shrinking keeps the kind of difference, so a fault may cost four more nodes.

    A wrong quotient that shows as a division by zero stays one, as in `0 / (3 + 7 / (1 - 4))`.
    """
    language = semwb.language("oneaddr").extend("bug", compiler={target: bug})
    [finding] = semwb.fuzz(language, 200, stop_after=1).findings
    assert size(finding.program.tree) <= most_nodes < size(finding.original.tree)
    sound = semwb.parse(finding.program.source, "oneaddr")
    assert semwb.diff(sound, finding.comparison.input).verdict == "agree"


def test_every_small_program():
    report = semwb.exhaust("oneaddr", 5)
    assert report.verdict == "agree" and report.programs > 100


def test_a_literal_that_is_too_large_makes_an_ill_formed_program(tmp_path):
    [path] = semwb.generate("oneaddr", 1, tmp_path, ill_formed=True)
    assert semwb.check(path) and path.with_suffix(".why").exists()


def test_mutants_are_planted_in_what_the_second_target_overrides():
    assert semwb.mutate("oneaddr", 20, only="TreeWalker.operation").killed > 0
