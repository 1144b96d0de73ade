import tracemalloc

import pytest

import semwb
from languages.epl import syntax as s
from semantics.syntax.tree import walk
from semwb.testing import EquivalenceSuite


class TestEpl(EquivalenceSuite):
    language = "epl"
    seed = 0
    least_nodes = 80


class TestShortCircuit(TestEpl):
    language = "epl-shortcircuit"


def result(text, given="0", language="epl"):
    report = semwb.diff(semwb.parse(text, language), given)
    assert report.verdict == "agree"
    outcome = report.comparisons[0].reference
    return outcome.output.strip() or outcome.summary


def errors(text):
    with pytest.raises(semwb.Rejected) as caught:
        semwb.parse(text, "epl")
    return caught.value.diagnostics


@pytest.mark.parametrize(
    ("body", "value"),
    [
        ("x := 20 - 5 - 3 + 2 * 3", 18),
        ("x := 100 / 7 / 2", 7),
        ("x := -7 / 2 * 10 + 7 / -2", -33),
        ("x := - - 3 * -2", -6),
        ("x := 9007199254740993 * 3 / 3", 9007199254740993),
        ("if true then if false then x := 1 else x := 2", 2),
        ("if false then if true then x := 1 else x := 2", 0),
        ("if not false and false or ((1) < (2)) then x := 1", 1),
        ("begin x := 1; (x := x + 1; [x := x * 5;];); end;", 10),
        ("var x; x := 5", 0),
        ("const c := -2, d = 3; x := c * d", -6),
        ("var thenx, in, out; thenx := 4; x := thenx", 4),
        ("proc A; B(); B; x := 2; A()", 2),
        ("proc A; x := 1 proc B; A() B()", 1),
        ("proc A; proc B; x := 1; C; x := x + 2; [B(); C()]; D; A(); D()", 3),
        ("x(* a *):=(* b\n*)1", 1),
    ],
)
def test_meaning(body, value):
    assert result(f"in/out x; {body}.") == f"x = {value}"


@pytest.mark.parametrize("test", ["x <> 0 and 1 / x > 0", "not (x = 0 or 1 / x > 0)"])
def test_only_the_variant_skips_a_right_operand(test):
    text = f"in/out x; if {test} then x := 1 else x := 2."
    assert (result(text), result(text, language="epl-shortcircuit")) == (
        "fault: division by zero",
        "x = 2",
    )


@pytest.mark.parametrize(
    ("text", "place", "message", "hint"),
    [
        ("in/out x;\nx = 1.", "2:3", "expected '(' or ':=', but found '='", "':='"),
        ("in/out x;\nx := .", "2:6", "expected a name, a number, '(' or '-', but found '.'", ""),
        ("in/out x;\nx := 1", "2:7", "but the file ends", "ends with '.'"),
        ("in/out x;\nx := 1\nx := 2.", "3:1", "but found 'x'", "';' missing"),
        ("in/out x;\nvar do;", "2:5", "expected a name", "reserved word"),
        ("in/out x;\nwhiel x > 0 do skip.", "2:7", "found 'x'", "did you mean 'while'"),
        ("in/out x;\nif x > 0 than skip.", "2:10", "found 'than'", "did you mean 'then'"),
        ("in/out x;\nif true then skip; else skip.", "2:20", "found 'else'", "no ';'"),
        ("in/out x;\nx := x < 1.", "2:8", "found '<'", "a comparison is not a number"),
        ("in/out x;\nskip (* open", "2:6", "never closed", ""),
        ("in/out x;\nx := (* open", "2:6", "never closed", ""),
        ("in/out x;\nx := 1 – 2.", "2:8", "EN DASH", "type -"),
        ("in/out x;\nskip. skip", "2:7", "expected the end of the file", ""),
        ("in/out x;\nif x then skip.", "2:6", "'*', '+', '-', '/', '<'", ""),
        ("", "1:1", "expected 'in/out'", ""),
    ],
)
def test_syntax_errors(text, place, message, hint):
    [error] = errors(text)
    assert str(error.span) == f"program:{place}"
    assert message in error.message and hint in error.hint


def test_static_errors_come_all_at_once():
    found = errors(
        "in/out x, x;\nconst c = 1;\nvar count, c;\nproc P; skip;\nc := P;\nx();\nx := cuont."
    )
    assert [(error.span.line, error.message) for error in found] == [
        (1, "'x' is declared twice"),
        (3, "'c' is declared twice"),
        (5, "'c' is a constant, so it cannot be assigned"),
        (5, "'P' is a procedure, so it has no value"),
        (6, "'x' is a variable, so it cannot be called"),
        (7, "'cuont' is not declared"),
    ]
    assert found[-1].hint == "did you mean 'count'?"


@pytest.mark.parametrize(
    "body",
    [
        "while x > 0 do\n  skip;\n  skip",
        "if x > 0 then\n\tskip;\n\tskip",
        "if x > 0 then\n\tskip;\n    skip",
        "if x > 0 then skip else\n  skip;\n  skip",
        "if x > 0 then\n  skip;\n  [skip]",
        "if x > 0 then\n  skip; (* so *)\n\n  (* and *)\n  skip",
        "if x > 0 then\n  (* a *) skip;\n  (* and *) skip",
        "if x > 0 then\n  skip;\n  (* and *) skip",
        "while x > 0 do\n  if x > 1 then\n    skip;\n  skip",
        "while x > 0 do\n  if x > 1 then\n    skip;\n    skip",
        "while x > 0 do if x > 1 then\n  skip;\n  skip",
        "[if x > 0 then\n   skip;\n   skip]",
        "proc P;\n  skip;\n  skip",
        "proc P;\n  skip\n  skip",
        "proc P;\n  var y;\n  skip;\n  skip;\nP()",
        "proc P;\n  if x > 0 then\n    skip;\n    skip",
        "proc P;\n  proc Q;\n    skip;\n    skip;\nP()",
        "proc P; skip;\nQ;\n  skip;\n  skip",
    ],
)
def test_misleading_indentation_is_rejected(body):
    [error] = errors(f"in/out x;\n{body}.")
    assert "indented like the body" in error.message and "bracket" in error.hint


@pytest.mark.parametrize(
    "body",
    [
        "while x > 0 do\n  skip;\nskip",
        "while x > 0 do skip;\n  skip",
        "while x > 0 do\n  [skip];\n  skip",
        "while x > 0 do\nskip;\nskip",
        "while x > 0 do\n  skip; skip",
        "while x > 0 do\n    skip;\n  skip",
        "proc P;\n  [skip; skip]\n  P()",
        "proc P;\n  proc Q;\n    skip;\n  Q();\nP()",
        "[while x > 0 do\n  skip];\n  skip",
    ],
)
def test_honest_indentation_is_accepted(body):
    assert result(f"in/out x;\n{body}.") == "x = 0"


def test_the_printer_keeps_an_else_with_its_own_if(epl):
    inner = s.While(s.Truth(False), s.If(s.Truth(True), s.Skip()))
    tree = s.Program((s.Var("x"),), s.Block((), s.IfElse(s.Truth(True), inner, s.Skip())))
    assert epl.parse(epl.show(tree)) == tree


def test_a_wrong_number_of_inputs_names_the_variables():
    with pytest.raises(semwb.Rejected, match="takes 2 integers, for a and b, but the input has 1"):
        semwb.run(semwb.parse("in/out a, b; skip.", "epl"), "1")


@pytest.mark.parametrize("side", ["reference", "machine"])
def test_a_loop_takes_constant_memory(side):
    program = semwb.parse(
        "in/out n; proc P; var t; t := n; while n > 0 do [P(); n := n - 1].", "epl"
    )

    def peak(rounds):
        tracemalloc.start()
        assert semwb.run(program, str(rounds), on=side, jit=False).output == "n = 0\n"
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    peak(10)
    assert peak(10_000) < peak(1000) + 20_000


@pytest.mark.parametrize(
    ("body", "value"),
    [
        ("x := " + "+".join(["1"] * 10_000), 10_000),
        ("if true then [x := x + 1; " * 500 + "skip" + "]" * 500, 500),
        ("proc P; " * 500 + "x := 7;" + "P();" * 500, 7),
    ],
    ids=["sum", "commands", "procedures"],
)
def test_deep_programs(epl, body, value):
    text = f"in/out x; {body}."
    assert result(text) == f"x = {value}"
    assert epl.parse(epl.show(epl.parse(text))) == epl.parse(text)


def test_generated_programs_go_where_compilers_break(epl):
    from proofs.comparison.generated import numbered

    programs = [numbered(epl, 0, number) for number in range(200)]
    ops = [op for program in programs for op in semwb.compile(program).ops.values()]

    def operands(mnemonic, position):
        return {op.operands[position] for op in ops if op.instruction.mnemonic == mnemonic}

    assert operands("CALL", 1) >= set(range(5)) and operands("STORE", 0) >= set(range(6))
    assert max(operands("LOAD", 1)) >= 8 and max(operands("LIT", 0)) >= 2**64
    mixes = {frozenset(type(node) for node in walk(program.tree)) for program in programs}
    assert len(mixes) > 100
