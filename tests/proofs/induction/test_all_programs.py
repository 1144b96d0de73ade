"""`prove --all`: the table, its exit status, and its refusals."""

import json
from collections import Counter

import pytest

import semwb
from benchmarks.proving import first_change, with_source
from proofs.comparison.implementations import compiler_of
from proofs.mutation.mutants import mutants_of
from tests.proofs.induction.planted import everything

WRONG, RIGHT = everything()


@pytest.fixture(autouse=True)
def has_z3(needs):
    needs("the extra semwb[prove]", modules=["z3"])


def test_exprs_stack_compiler_is_proved_whole(cli):
    ran = cli("prove", "--all", "expr")
    assert ran.status == 0 and "8 proved" in ran.out and "For every program" in ran.out


def test_epl_is_proved_but_for_its_declarations(cli):
    ran = cli("prove", "--all", "epl", "--json")
    rules = json.loads(ran.out)["rules"]
    assert (ran.status, Counter(rules.values())) == (4, {"proved": 29, "bounded": 5})
    assert {n for n in rules if rules[n] == "bounded"} == {
        "Program",
        "Block",
        "Const",
        "Var",
        "Proc",
    }


def test_the_values_of_a_failed_row_lead_to_a_program_that_differs():
    proof = semwb.prove_all(WRONG["NumeralCutInExpr"].language)
    assert proof.rows["Number"].values["value"] == 987654321
    assert (
        proof.result == "counterexample" and semwb.diff(proof.finding.program).verdict == "differ"
    )


def test_a_failed_row_alone_is_no_counterexample(monkeypatch):
    class OperandsReversed:  # which no program of Expr can tell
        def Add(self, e, scope):
            self.binary(e.right, e.left, scope, "SAdd")

    monkeypatch.setattr("proofs.induction.witnesses.PROGRAMS", 10)
    proof = semwb.prove_all(
        semwb.language("expr").extend("x", compiler={"stack": OperandsReversed})
    )
    assert (proof.result, proof.rules["Add"], proof.finding) == ("failed", "failed", None)


def test_a_missing_rule_is_not_proved():
    rules = """replace rule Number
      where z != 5
      ---
      env |- Number(z) => z"""
    proof = semwb.prove_all(semwb.language("expr").extend("x", rules=rules))
    assert proof.rows["Number"].reason == "no rule applies"


def test_a_function_is_judged_only_from_the_source_that_runs():
    expr = semwb.language("expr")
    mutants = mutants_of(expr, [compiler_of(expr, "stack")])
    [mutant] = [m for m in mutants if m.name == "SAdd: a + b -> a - b"]
    with mutant.planted(expr):
        assert first_change(expr, {}) == "unknown"
    with with_source(mutant, expr):
        assert first_change(expr, {}) == "failed"


def test_running_out_of_time_proves_nothing():
    assert set(semwb.prove_all("expr", seconds=1e-9).rules.values()) == {"unknown"}


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["euler"], 4, "rule Block has `finally`"),
        (["expr", "--target", "rpn"], 4, "is for stack, not for rpn"),
        (["expr", "-O"], 2, "without -O"),
        (["expr", "--bound", "3"], 2, "for one program"),
    ],
)
def test_what_is_out_of_scope_is_refused(cli, arguments, status, message):
    ran = cli("prove", "--all", *arguments)
    assert ran.status == status and message in ran.out + ran.err
