import pytest

import semwb
from machines.am import AM
from semantics.text.source import Source


def code(text):
    return AM.listing.read(Source("code.am", text), AM)


def test_static_links_are_those_of_the_lecture():
    steps, _ = semwb.trace(code("CALL(2,0,1) CALL(3,0,2) CALL(4,0,2) CALL(5,2,2)"), "9")
    assert steps[-1].state.endswith(
        "p = [15:4:5 | 0:0] [5:4:4 | 0:0] [5:4:3 | 0:0] [4:3:2 | 0] [0:0:0 | 9]"
    )


@pytest.mark.parametrize(
    ("operator", "results"),
    [
        ("ADD", [-5, 5, 6]),
        ("SUB", [-9, 9, 0]),
        ("MULT", [-14, -14, 9]),
        ("DIV", [-3, -3, 1]),
        ("LT", [1, 0, 0]),
        ("LE", [1, 0, 1]),
        ("GT", [0, 1, 0]),
        ("GE", [0, 1, 1]),
        ("EQ", [0, 0, 1]),
        ("NE", [1, 1, 0]),
    ],
)
def test_operators(operator, results):
    program = code(f"LOAD(0,1) LOAD(0,2) {operator} STORE(0,1)")
    assert [
        int(semwb.run(program, given).output.split()[0]) for given in ("-7 2", "7 -2", "3 3")
    ] == results


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("ADD", "stack underflow"),
        ("LIT(1) ADD", "stack underflow"),
        ("LIT(1) LIT(0) DIV", "division by zero"),
        ("LIT(2) NOT", "not a truth value"),
        ("LIT(0) LIT(2) AND", "not a truth value"),
        ("LIT(1) LIT(-1) OR", "not a truth value"),
        ("LIT(2) JFALSE(1)", "not a truth value"),
        ("LOAD(0,2)", "bad address"),
        ("LIT(1) STORE(0,9)", "bad address"),
        ("LIT(-1) STORE(0,0) RET", "bad address"),
        ("LIT(4) STORE(0,0) RET RET RET", "bad address"),
    ],
)
def test_what_the_lecture_leaves_undefined_is_a_fault(text, kind):
    outcome = semwb.run(code(text), "5")
    assert (outcome.summary, outcome.output) == (f"fault: {kind}", "")


def test_it_stops_when_the_label_leaves_the_code():
    assert semwb.run(code("JMP(99) LIT(1) STORE(0,1)"), "4, 5").output == "4\n5\n"
    assert semwb.run(code("RET"), "4").output == "4\n"
    assert semwb.run(code("0: JMP(9); 1: LIT(1); 2: STORE(0,1)"), "4").output == "1\n"


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("JMP(1)", "steps"),
        ("CALL(1,0,99999999999999)", "memory"),
        ("LOAD(99999999999999,1)", "steps"),
        ("LOAD(0,1) LOAD(0,1) MULT STORE(0,1) JMP(1)", "number size"),
    ],
)
def test_limits(text, kind):
    assert (
        semwb.run(code(text), "3", steps=10**5 if kind == "steps" else None).summary
        == f"limit: {kind}"
    )


def test_a_step_limit_is_exact():
    program = code("LIT(1) STORE(0,1)")
    assert [semwb.run(program, "0", steps=n).summary for n in (1, 2)] == [
        "limit: steps",
        "ended normally",
    ]
    assert semwb.run(program, "0").steps == 2


def test_a_growing_stack_is_stopped(monkeypatch):
    monkeypatch.setattr(AM.state, "capacity", 1000)
    assert semwb.run(code("LIT(1) JMP(1)"), "").summary == "limit: memory"


def test_labels_semicolons_and_line_breaks_are_optional():
    listing = "1: LIT(-3);\n2: STORE(0,1);\n"
    for text in (listing, "LIT(-3) STORE(0,1)", "LIT ( -3 ) ; (* then *)\n2 : STORE(0, 1) # done"):
        assert code(text).listing() == listing


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "1:1: error: there are no instructions"),
        ("MUL", "did you mean 'MULT'"),
        ("lit(1)", "did you mean 'LIT'"),
        ("LIT", "expected an integer for z, but the file ends"),
        ("1: JMP\n2: RET", "2:1: error: expected a code address"),
        ("LOAD(1)", r"write LOAD\(dif,off\)"),
        ("LIT(1,2)", r"expected '\)'"),
        ("LIT(1x)", "found '1x'"),
        ("LIT(−1)", "MINUS SIGN"),
        ("LOAD(-1,1)", "dif of LOAD must be a natural number"),
        ("1: RET; 3: RET", "has label 2, not 3"),
        ("RET (* open", "never closed"),
        ("FOO\nRET\nBAR", "(?s)1:1.*FOO.*3:1.*BAR"),
    ],
)
def test_bad_listings(text, message):
    with pytest.raises(semwb.Rejected, match=message):
        code(text)
