import re

import pytest


@pytest.fixture
def run(cli, write):
    return lambda text, given="": cli("run", write("p.oac", text), stdin=given.encode())


@pytest.mark.parametrize(
    ("line", "value"),
    [
        *[("ADD R1,R2", -13), ("ADD R1,v", -12), ("ADI R1,3", -14), ("LDA R1,v", 5)],
        *[("SUB R1,R2", -21), ("SUB R1,v", -22), ("SBI R1,3", -20), ("LDI R1,+3", 3)],
        *[("MUL R1,R2", -68), ("MUL R1,v", -85), ("MLI R1,-3", 51), ("MUL R1,R1", 289)],
        *[("DVD R1,R2", -4), ("DVD R1,v", -3), ("DVI R1,-3", 5), ("DIV R1,v", -3)],
        ("SBI R1,2147483647", 2147483632),
    ],
)
def test_an_instruction_changes_only_its_first_register(run, line, value):
    ran = run(f"LDI R1,-17\nLDI R2,4\n{line}\nPRN R1\nPRN R2", "v = 5")
    assert ran == (0, f"{value}\n4\n", "")


def test_layout_and_case_are_free_except_in_variables(run):
    text = "; squares; or not\r\n\r\n  lda r0 , R ; R is a variable\r\n\tSub R00,r\nprn R0;"
    assert run(text, "R=10 r=3") == (0, "7\n", "")
    assert run("; nothing\n") == run("") == (0, "", "")


@pytest.mark.parametrize(
    ("line", "kind"),
    [
        *[(line, "unset register") for line in ("PRN R2", "ADI R2,1", "ADD R1,R2", "MUL R0,z")],
        *[(line, "division by zero") for line in ("DVI R1,0", "DVD R1,z", "DVD R1,R1")],
    ],
)
def test_a_fault_keeps_the_earlier_output(run, line, kind):
    ran = run(f"LDI R1,0\nPRN R1\n{line}\nPRN R1", "z=0")
    assert (ran.status, ran.out) == (3, "0\n") and f"p.oac:3:1: fault: {kind}" in ran.err


@pytest.mark.parametrize(
    ("line", "column", "message"),
    [
        ("STO R1,a", 1, "there is no instruction STO"),
        ("0: PRN R1", 1, "expected an instruction, but found '0'"),
        ("ADD.v R1,a", 4, "expected a register, but found '.'"),
        ("PRN", 4, "expected a register, but the line ends"),
        ("PRN R", 5, "expected a register, but found 'R'"),
        ("PRN R-1", 5, "expected a register"),
        ("PRN R1,R2", 7, "expected the end of the line"),
        ("PRN R1 PRN R1", 8, "expected the end of the line"),
        ("ADD R1 R2", 8, "expected ','"),
        ("ADD R1, ; R2", 8, "but the line ends"),
        ("ADD R1,5", 8, "expected a register or a variable, but found '5'"),
        ("LDA R1,R2", 8, "expected a variable"),
        ("LDA R1,ab", 8, "expected a variable"),
        ("LDA R1,é", 8, "has no meaning here"),
        ("ADI R1,a", 8, "expected a 32-bit number"),
        ("LDI R1,2147483648", 8, "expected a 32-bit number"),
        ("LDI R1,-2147483649", 8, "expected a 32-bit number"),
    ],
)
def test_a_bad_line_is_rejected_with_its_place(run, line, column, message):
    ran = run(f"LDI R1,1\nPRN R1\n{line}\n")
    assert (ran.status, ran.out) == (2, "")
    assert f"p.oac:3:{column}: error: " in ran.err and message in ran.err


def test_every_bad_line_is_reported(run):
    ran = run("ADD R1,5\nLDI R1,1\nPRM R1")
    assert re.findall(r"p\.oac:(\d)", ran.err) == ["1", "3"]
    assert "write ADD Rx,Ry or ADD Rx,v" in ran.err and "did you mean 'PRN'?" in ran.err


def test_a_register_may_have_any_number(run):
    r = "R" + "7" * 5000
    assert run(f"LDI {r},1\nPRN {r}") == (0, "1\n", "")
    assert run(f"PRN {r}").status == 3


@pytest.mark.parametrize(
    ("given", "place", "message"),
    [
        ("A = 1", "p.oac:3:1", "gives no value to a"),
        ("a = 1, a = 1", "input:1:8", "gives a twice"),
        ("a = 2147483648", "input:1:1", "does not fit"),
        ("a = 1\nz = -2147483649", "input:2:1", "does not fit"),
        ("a = 1 = 2", "input:1:7", "expected a variable"),
        *[(text, "input:1:1", "expected a variable") for text in ("1", "ab = 1", "=", "é = 1")],
        *[
            (text, "input:1:1", "expected '=' and a number")
            for text in ("a", "a =", "a 1", "a=1b=2", "a = - 1", "a = 1.5", "a == 1")
        ],
    ],
)
def test_a_bad_input_is_rejected_before_any_output(run, given, place, message):
    ran = run("LDI R1,1\nPRN R1\nLDA R1,a\nADD R1,a", given)
    assert (ran.status, ran.out, ran.err.count("error:")) == (2, "", 1)
    assert f"{place}: error:" in ran.err and message in ran.err


def test_a_trace_shows_the_latest_registers(cli, write):
    text = "".join(f"LDI R{r},{r * r}\n" for r in range(15))
    steps = [line for line in cli("trace", write("p.oac", text)).out.splitlines() if "LDI" in line]
    assert steps[2].endswith(" R0=0 R1=1 R2=4")
    assert "others=3 R3=9 " in steps[-1] and steps[-1].endswith("R14=196")
