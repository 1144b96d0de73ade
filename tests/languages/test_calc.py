import pytest

import semwb
from semwb.testing import EquivalenceSuite


class TestCalc(EquivalenceSuite):
    language = "calc"
    seed = 0
    examples = 20
    least_nodes = 80


def source(body):
    return f"program p variables i : int; x : real; begin procedure q begin {body} end end"


def result(body, given=""):
    report = semwb.diff(semwb.parse(source(body), "calc"), given or "\n")
    assert report.verdict == "agree"
    outcome = report.comparisons[0].reference
    return " ".join(outcome.output.split()) or outcome.summary


@pytest.mark.parametrize(
    ("body", "printed"),
    [
        ("writeln (i); writeln (x);", "0 0.000000"),
        ("writeln (7 / 2 * 1.0); writeln (1.0 * 7 / 2);", "3.000000 3.500000"),
        ("writeln ((0 - 7) / 2); writeln (10 - 3 - 2);", "-3 5"),
        ("i := 0 - 2.9; x := 7 / 2; writeln (i); writeln (x);", "-2 3.000000"),
        ("i := 9223372036854775808.0; writeln (i);", "-9223372036854775808"),
        ("writeln (9223372036854775807 + 1);", "-9223372036854775808"),
        ("writeln (9007199254740993 + 0.0);", "9007199254740992.000000"),
        (f"x := 1{'0' * 400}.0; writeln (x); writeln (x - x);", "inf nan"),
        ("writeln ((0 - 9223372036854775807 - 1) / (0 - 1));", "fault: division overflow"),
        ("writeln (1 / 0.0);", "fault: division by zero"),
        (f'writeln ("{"ab" * 300}");', "ab" * 300),
    ],
    ids=lambda value: value[:40],
)
def test_meaning(body, printed):
    assert result(body) == printed


@pytest.mark.parametrize(
    ("given", "printed"),
    [
        ("3.99 junk\n\n -.25", "3 -0.250000"),
        ("+007\n1.5e3\n", "7 1500.000000"),
        ("1\n2e+\n", "1 2.000000"),
        ("1\n6.E-1x\n", "1 0.600000"),
        (f"{'9' * 5000}\n1e999", "9223372036854775807 inf"),
        ("-9223372036854775809\n0", "-9223372036854775808 0.000000"),
        *[(bad, "fault: bad input") for bad in ("1", ".5\n1", "1\n-.", "1\ne5", "- 1\n1", "٣\n1")],
    ],
    ids=lambda value: value[:20],
)
def test_both_sides_read_numbers_alike(given, printed):
    assert result("readln (i); readln (x); writeln (i); writeln (x);", given) == printed


@pytest.mark.parametrize(
    ("text", "messages"),
    [
        (source("i := -1;"), ["write 0 - x"]),
        (source("i := Number;"), ["'Number' is a reserved word"]),
        (source('writeln ("a);\n writeln ("b");'), ["this string is not closed on its line"]),
        (source("") + " foo", ["expected the end of the file"]),
        (
            source("j := 9223372036854775808;").replace("x : real", "I : real"),
            ["'i' is declared twice", "'j' is not declared", "may be at most"],
        ),
    ],
)
def test_errors(text, messages):
    with pytest.raises(semwb.Rejected) as caught:
        semwb.parse(text, "calc")
    for diagnostic, message in zip(caught.value.diagnostics, messages, strict=True):
        assert diagnostic.span and message in str(diagnostic)
