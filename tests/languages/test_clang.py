import pytest

import semwb
from benchmarks.clang import DropsAnything
from languages.clang import syntax as s
from proofs.comparison.generated import numbered
from semantics.syntax.tree import walk
from semwb.testing import EquivalenceSuite

CLANG = semwb.language("clang")


class TestClang(EquivalenceSuite):
    language = "clang"
    seed = 0
    examples = 30
    programs = 150
    least_nodes = 80


class TestOptimised(TestClang):
    options = {"optimize": True}


def program(statements, declarations="VAR X, A[2];"):
    return semwb.parse(f"PROGRAM T;\n{declarations}\nBEGIN {statements} END.", CLANG)


def result(statements, declarations="VAR X, A[2];", given=""):
    """What all five ways of running a program agree on."""
    parsed = program(statements, declarations)
    reports = [semwb.diff(parsed, given, optimize=optimize) for optimize in (False, True)]
    assert [c.verdict for report in reports for c in report.comparisons] == ["agree"] * 4
    outcome = reports[0].comparisons[0].reference
    return outcome.output.strip() + f"!{outcome.kind}" * bool(outcome.kind)


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("2147483647 + 1", -(2**31)),
        ("-2147483647 - 2", 2**31 - 1),
        ("46341 * 46341", -2147479015),
        ("(-2147483647 - 1) / (-1)", -(2**31)),
        ("-(-2147483647 - 1)", -(2**31)),
        ("(-7) / 2 * 10 + 7 / (-2)", -33),
        ("2147483646 / 2147483647", 0),
        ("+007 - 2 - 1", 4),
    ],
)
def test_words_wrap(expression, value):
    assert result(f"WRITE({expression})") == str(value)


@pytest.mark.parametrize(
    ("given", "printed"),
    [
        ("3-5", "3 -5"),
        ("\n+010\t4294967297x", "10 1"),
        ("1", "!no more data"),
        ("1 -", "!no more data"),
        ("1 - 2", "!invalid data"),
        ("1 ٣", "!invalid data"),
    ],
)
def test_read(given, printed):
    assert result("READ(X, A[0]); WRITE(X, A[0])", given=given) == printed


def test_only_fifteen_characters_of_a_name_count_and_case_does_not():
    declarations = "var Abcdefghijklmno1;"
    assert result("ABCDEFGHIJKLMNO2 := 4; write(abcdefghijklmno)", declarations) == "4"


def test_what_the_errata_accept():
    assert result("COBEGIN COEND; COBEGIN P; COEND; WRITE('')", "PROCEDURE P; BEGIN END;") == ""
    assert result(f"COBEGIN {'; '.join(['P'] * 10)} COEND", "PROCEDURE P; BEGIN END;") == ""
    assert semwb.run(semwb.parse("PROGRAM T; BEGIN END. ' (* ?", CLANG)).summary == "ended normally"


@pytest.mark.parametrize(
    ("statements", "message"),
    [
        ("WRITE(1);\nWRITE(X)", "program:4:7: undefined: 'X' is read before it is set"),
        ("A[0] := 1; X := A[1]", "'A[1]' is read before it is set"),
        ("X := -1; COBEGIN Take COEND", "the semaphore 'X' is negative"),
    ],
)
def test_undefined_behaviour_is_named(statements, message):
    parsed = program(statements, "VAR X, A[2]; PROCEDURE Take; BEGIN WAIT(X) END;")
    assert message in semwb.run(parsed).explanation()
    assert semwb.diff(parsed).verdict == "undecided"


@pytest.mark.parametrize(
    ("access", "message"), [("WRITE(S)", "is read while"), ("S := 1", "is set while")]
)
def test_a_semaphore_with_waiters_is_out_of_bounds(access, message):
    declarations = f"VAR S; PROCEDURE P; BEGIN WAIT(S) END; PROCEDURE Q; BEGIN {access} END;"
    outcome = semwb.run(program("S := 0; COBEGIN P; Q COEND", declarations), schedule="1,2")
    assert outcome.ending == "undefined" and message in outcome.kind


ROUTINES = (
    "CONST C = 1; VAR X, A[2]; PROCEDURE P(V, W[]); BEGIN END; FUNCTION F; BEGIN RETURN 1 END;"
)


@pytest.mark.parametrize(
    ("statements", "message"),
    [
        ("X := Y", "'Y' is not declared"),
        ("X[0] := 1", "takes no subscript"),
        ("X := A", "needs a subscript"),
        ("X := T", "'T' is the program"),
        ("X := P", "'P' is a procedure, so it has no value"),
        ("X := F(1)", "takes 0 arguments, not 1"),
        ("P(1)", "takes 2 arguments, not 1"),
        ("F", "cannot be called as a statement"),
        ("C := 1", "cannot be assigned"),
        ("READ(F)", "cannot be read into"),
        ("WAIT(C)", "cannot be a semaphore"),
        ("P(1, X)", "cannot be passed for 'W[]'"),
        ("P(1, (A))", "bare name of an array"),
        ("P(1, +A)", "bare name of an array"),
        ("RETURN 1", "only a function can return a value"),
        ("COBEGIN F COEND", "cannot be called as a statement"),
        (f"COBEGIN {'P(1, A);' * 11} COEND", "at most 10 processes"),
        ("X := 2147483648", "at most 2147483647"),
        ("X := 2 * -3", "a sign may only open an expression"),
        ("IF (X = 1) THEN", "found '='"),
        ("WRITE()", "leave the brackets out"),
        ("WRITE('open\n')", "3:13"),
        ("IF X = 1 THEN X := 2 ELSE X := 3", "Clang has no ELSE"),
    ],
)
def test_rejections(statements, message):
    with pytest.raises(semwb.Rejected) as caught:
        program(statements, ROUTINES)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("declarations", "message"),
    [
        ("PROCEDURE P(X); VAR X; BEGIN END;", "declared twice"),
        ("PROCEDURE P; BEGIN Q END; PROCEDURE Q; BEGIN END;", "'Q' is not declared"),
        ("FUNCTION F; BEGIN RETURN END;", "must return a value"),
    ],
)
def test_rejected_declarations(declarations, message):
    with pytest.raises(semwb.Rejected, match=message):
        program("", declarations)


def test_a_stack_dump_is_no_part_of_the_output(cli, write):
    path = write("p.cln", "PROGRAM T; VAR X; BEGIN X := 42; STACKDUMP; WRITE(X) END.")
    assert cli("run", path) == (0, " 42\n", "")
    ran = cli("run", path, "--on", "machine")
    assert ran.out == " 42\n" and "Stack dump" in ran.err and ":   42" in ran.err


def test_the_cells_of_a_stack_dump_stay_apart_at_the_default_memory_size(cli, write):
    path = write("p.cln", "PROGRAM T; VAR X, Y; BEGIN X := 42; Y := -123456; STACKDUMP END.")
    ran = cli("run", path, "--on", "machine")
    assert ran.err.splitlines()[1] == " 16777214:   42 16777213:-123456"


DEEP = "FUNCTION Down(N); BEGIN IF N = 0 THEN RETURN 0; RETURN Down(N - 1) + 1 END;"


def test_the_memory_is_a_setting():
    deep = program("WRITE(Down(20000))", DEEP)
    assert semwb.run(deep).output == semwb.run(deep, on="machine").output == " 20000\n"
    assert semwb.run(deep, on="machine", memory=512).summary == "limit: memory"
    assert semwb.run(deep, on="machine", memory=20).ending == "unfit"


@pytest.mark.parametrize("bound", [20_000_000, 2147483647])
def test_an_array_too_large_for_the_machine_is_undecided(bound):
    assert semwb.diff(program("A[7] := 1", f"VAR A[{bound}];")).verdict == "undecided"


def test_deep_programs():
    assert result("X := 1; WRITE(" + "+".join(["X"] * 10_000) + ")") == "10000"
    assert (
        result("X := 0;" + "IF 1 = 1 THEN BEGIN X := X + 1;" * 500 + "WRITE(X)" + " END" * 500)
        == "500"
    )


def optimised(statements):
    listing = semwb.compile(program(statements, ROUTINES), optimize=True).listing()
    return "; ".join(line.split(" ", 1)[1] for line in listing.splitlines()).partition("DSP 4; ")[2]


@pytest.mark.parametrize(
    ("statements", "code"),
    [
        ("X := 2 * (C + 3)", "ADR 1 -1; LIT 8; STO; HLT"),
        ("X := (X + 0) * 1 / C - 0", "ADR 1 -1; ADR 1 -1; VAL; STO; HLT"),
        ("X := (X - 1) * 0 + 3", "ADR 1 -1; LIT 3; STO; HLT"),
        ("A[C + 1] := 0 - X", "ADR 1 -4; ADR 1 -1; VAL; NEG; STO; HLT"),
        ("IF C > 1 THEN X := 1; WHILE 1 = 2 DO X := 2", "HLT"),
        ("WHILE C = 1 DO WRITE; RETURN; WRITE", "NLN; BRN 16; HLT"),
    ],
)
def test_what_the_optimiser_does(statements, code):
    assert optimised(statements) == code


@pytest.mark.parametrize(
    ("expression", "printed"),
    [
        ("F * 0", "f\n 0"),
        ("0 * (X + (-F))", "f\n 0"),
        ("A[3] * 0", "!subscript out of range"),
        ("0 * (1 / X)", "!division by zero"),
        ("1 / 0", "!division by zero"),
    ],
)
def test_the_optimiser_keeps_calls_and_faults(expression, printed):
    declarations = "VAR X, A[2]; FUNCTION F; BEGIN WRITE('f'); RETURN 1 END;"
    assert (
        result(f"X := 0; IF X = 1 THEN X := A[9] / 0; WRITE({expression})", declarations) == printed
    )


def test_the_books_unsound_folding_is_found_and_shrunk():
    planted = CLANG.extend("planted", compiler=DropsAnything)
    report = semwb.fuzz(planted, 200, optimize=True, target="display", stop_after=1)
    source = report.findings[0].program.source
    assert source.count("\n") <= 6 and ("* 0" in source or "0 *" in source)


def test_generated_programs_go_where_compilers_break():
    programs = [numbered(CLANG, 0, number) for number in range(200)]
    nodes = [node for each in programs for node in walk(each.tree)]
    calls = [node for node in nodes if isinstance(node, s.Call | s.Apply)]
    assert any(isinstance(argument, s.Apply) for call in calls for argument in call.arguments)
    assert any(call.arguments.count(s.Name("pool")) > 1 for call in calls)
    assert "RET 5" in "".join(semwb.compile(each).listing() for each in programs)
    assert not any(semwb.run(each).ending == "undefined" for each in programs)


@pytest.mark.parametrize("relation", ["=", "<>", "<", "<=", ">", ">="])
def test_a_comparison_evaluates_from_left_to_right(relation):
    declarations = "FUNCTION Say(N); BEGIN WRITE(N); RETURN N END;"
    assert result(f"IF Say(1) {relation} Say(2) THEN", declarations) == "1\n 2"


def test_calls_leave_nothing_on_the_stack():
    looping = program("X := 0; WHILE X < 300 DO BEGIN P(F, A); X := X + 1 END", ROUTINES)
    for target in CLANG.targets:
        assert semwb.run(looping, target=target, memory=100).summary == "ended normally"


def test_processes_can_join_a_queue_again_and_again():
    declarations = """VAR S, X; PROCEDURE P(N);
    BEGIN WHILE N > 0 DO BEGIN WAIT(S); X := X + 1; SIGNAL(S); N := N - 1 END END;"""
    queueing = program("S := 1; X := 0; COBEGIN P(1); P(3); P(9) COEND; WRITE(X, S)", declarations)
    assert {semwb.run(queueing, on="machine", seed=n).output for n in range(20)} == {" 13 1\n"}
