import importlib
import itertools
import json
import multiprocessing
import operator
import signal
import sys

import pytest

import semwb
from semwb.kit import Fault, instruction

NESTED = """in/out a, b; var t;
proc P; var u;
  proc Q; [u := a / b; t := u / (a - b) + (a - u * b)];
  [Q(); if t > u then a := t / 3 else b := u / -2];
P()."""


@pytest.fixture(autouse=True)
def has_z3(needs):
    needs("the extra semwb[prove]", modules=["z3"])


def prove(source, language="epl", **options):
    return semwb.prove(semwb.parse(source, language, free=True), **options)


def planted(**parts):
    return semwb.language("epl").extend("planted", **parts)


@pytest.mark.parametrize(
    ("source", "language", "paths"),
    [
        (NESTED, "epl", 4),
        ("in/out x, s; var i; while i < 20 do [s := s + x / 2; x := x * i; i := i + 1].", "epl", 1),
        ("in/out x; if x > 0 and x < 9 then while x > 0 do x := x - 1.", "epl", 10),
        ("in/out x; if x <> 0 and 1 / x = 1 then x := 5.", "epl-shortcircuit", 3),
        ("let z = x * y in (z - x) * (let x = z + w in x end) end", "expr", 1),
    ],
)
def test_proofs(source, language, paths):
    proof = prove(source, language)
    assert (proof.result, proof.paths) == ("proved", paths)


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("repeat", "in/out x; var i; repeat [x := x * 2; i := i + 1] until i = 3."),
        ("parameters", "in/out x; proc P(n); x := x / n; P(x - 1)."),
    ],
)
def test_extensions(root, name, source):
    assert prove(source, root / "examples" / name).proved


def test_factorial_is_bounded(cli, root):
    ran = cli("prove", root / "languages/epl/examples/factorial.epl", "--bound", 5)
    assert ran.status == 4 and "bounded, not proved" in ran.out and "on 5 paths" in ran.out


def test_a_missing_fault_is_found():
    class Careless:
        def Mul(self, a, frame):
            self.emit("LIT", 0)

    proof = prove("in/out x; x := 0 * (1 / (x - 77)).", planted(compiler=Careless))
    assert proof.values == {"x": 77}


class Magic:
    def Name(self, a, frame):
        super().Name(a, frame)
        super().Name(a, frame)
        self.emit("LIT", 123456789)
        self.emit("EQ")
        self.emit("ADD")


def test_a_bug_on_one_input_escapes_diff_and_not_prove():
    program = semwb.parse("in/out x, y; y := x + 1.", planted(compiler=Magic))
    assert semwb.diff(program).verdict == "agree"
    proof = semwb.prove(program)
    assert (proof.result, proof.values["x"]) == ("counterexample", 123456789)
    assert semwb.diff(program, proof.counterexample.input).verdict == "differ"


def is_magic(z):
    return type(z) is int and z == 987654321


@pytest.mark.parametrize(
    "divide",
    [
        lambda a, b: a // b,
        lambda a, b: 0 if is_magic(a) else abs(a) // abs(b) * (-1 if (a < 0) != (b < 0) else 1),
        lambda a, b: {5000: 1}.get(a) or abs(a) // abs(b) * (-1 if (a < 0) != (b < 0) else 1),
        lambda a, b: int(a / b),
        lambda a, b: (a.bit_length() == 70) + abs(a) // abs(b) * (-1 if (a < 0) != (b < 0) else 1),
    ],
)
def test_a_wrong_division_is_never_proved(divide):
    @instruction("a b -- c")
    def DIV(m, a, b):
        if b == 0:
            raise Fault("division by zero")
        return divide(a, b)

    assert not prove("in/out x, y; x := x / y.", planted(instructions=[DIV]), bound=6).proved


def test_a_test_of_type_in_a_helper_is_seen_through_and_left_as_it_was():
    @instruction("a b -- c")
    def ADD(m, a, b):
        return 0 if is_magic(a) else a + b

    assert prove("in/out x; x := x + 1.", planted(instructions=[ADD])).values == {"x": 987654321}
    assert "type" not in globals()


@pytest.mark.parametrize(
    "is_odd",
    [lambda z: len(str(z)) > 5, lambda z: f"={z}".endswith("77777"), lambda z: str(z) == "54321"],
)
def test_a_look_at_the_digits_is_never_proved(is_odd):
    @instruction("a b -- c")
    def ADD(m, a, b):
        return 0 if is_odd(a) else a + b

    wrong = planted(instructions=[ADD])
    assert prove("in/out x; x := x + 1.", wrong, bound=32).result == "unknown"
    assert not prove("in/out x; x := x + 1.", wrong).equivalent


def test_a_solver_that_never_answers_is_ended(monkeypatch):
    monkeypatch.setattr("proofs.symbolic.child_process.GRACE_SECONDS", 0)
    monkeypatch.setattr("proofs.symbolic.paths.Budget.solve", lambda *_, **__: signal.pause())
    assert [*prove("in/out x; x := x + 1.", seconds=0.2).unknown] == ["time is up"]


@pytest.mark.parametrize(
    ("language", "source"), [("skeme", "(print 1)"), ("euler", "begin out 1 end")]
)
def test_a_program_without_input_has_one_run(language, source):
    assert prove(source, language).proved


def test_a_wrong_rule_is_found():
    rules = """replace rule Neg
      env |- a => int() as n
      ---
      env |- Neg(a) => 1 if n * n == 15129 else -n"""
    assert abs(prove("in/out x; x := -x.", planted(rules=rules)).values["x"]) == 123


def test_a_free_variable_of_expr_is_an_input(cli, write):
    class Off:
        def Mul(self, e, scope):
            self.binary(e.left, e.left, scope, "SMul")

    proof = prove("a * b", semwb.language("expr").extend("off", compiler={"stack": Off}))
    assert [*proof.values] == ["a", "b"] and semwb.diff(proof.program).verdict == "differ"
    ran = cli("prove", write("p.expr", "a * b"), "--json")
    assert (ran.status, json.loads(ran.out)["inputs"]) == (0, ["a", "b"])
    assert cli("diff", "p.expr").status == 2


def test_a_time_out_is_unknown():
    class Cubes:
        def Truth(self, b, frame):  # false, but for an input that nobody can find in a moment
            for offset in (1, 2, 3):
                for mnemonic in ("LOAD", "LOAD", "MULT", "LOAD", "MULT"):
                    self.emit(mnemonic, *(1, offset) * (mnemonic == "LOAD"))
            self.emit("ADD")
            self.emit("ADD")
            self.emit("LIT", 33)
            self.emit("EQ")

    source = "in/out x, y, z; if false then x := x + 1."
    proof = prove(source, planted(compiler=Cubes), solver_seconds=0.05)
    assert (proof.result, [*proof.unknown]) == ("bounded", ["the solver timed out"])


@pytest.mark.parametrize(
    ("source", "language"),
    [("in/out x; while true do skip.", "epl"), ("begin out in end", "euler")],
)
def test_what_cannot_be_followed_is_unknown(source, language):
    assert prove(source, language, steps=100, bound=32).result == "unknown"


def test_symbolic_arithmetic_is_pythons():
    import z3

    from proofs.symbolic.integers import Symbolic
    from proofs.symbolic.paths import Path

    operations = [operator.floordiv, operator.mod, operator.sub, lambda a, b: abs(a) * ~b]
    operations += [lambda a, b: (a >> 1) + (a & 3) + (b << 2) + a**2]
    for a, b, operation in itertools.product((-7, -6, 0, 6, 7), (-3, -1, 2, 3), operations):
        m, n = Symbolic(z3.IntVal(a)), Symbolic(z3.IntVal(b))
        with Path().followed():
            results = [operation(m, n), operation(m, b), operation(a, n)]
        assert {z3.simplify(result.term).as_long() for result in results} == {operation(a, b)}


def test_without_z3_it_says_how_to_get_it(cli, write, monkeypatch):
    monkeypatch.setitem(sys.modules, "z3", None)
    ran = cli("prove", write("p.epl", "in/out x; skip."))
    assert ran.status == 2 and "not installed" in ran.err and "semwb[prove]" in ran.err


@pytest.mark.parametrize(
    ("source", "said"),
    [
        ("raise RuntimeError('libz3.so not found')", "cannot be imported: RuntimeError: libz3.so"),
        ("import its_missing_dependency", "No module named 'its_missing_dependency'"),
        ("", "imports something else"),
    ],
)
def test_a_broken_z3_is_not_called_missing(cli, write, monkeypatch, source, said):
    importlib.import_module("z3")
    monkeypatch.delitem(sys.modules, "z3")
    monkeypatch.syspath_prepend(write("site/z3.py", source).parent)
    ran = cli("prove", write("p.epl", "in/out x; skip."))
    assert ran.status == 2 and said in ran.err and "not installed" not in ran.err


def result_of(source):
    return prove(source).result


@pytest.mark.skipif(sys.platform != "linux", reason="the search is forked only on Linux")
def test_in_a_pool():
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map(result_of, ["in/out x; x := x + 1."]) == ["proved"]
