"""`prove` on one program with loops and calls."""

import json

import attrs
import pytest

import semwb
from semantics.text.diagnostics import Rejected
from tests.proofs.induction.planted import everything
from tests.proofs.induction.planted.constructs import COUNT, adding

WRONG, RIGHT = everything()


@pytest.fixture(autouse=True)
def has_z3(needs, monkeypatch):
    needs("the extra semwb[prove]", modules=["z3"])
    monkeypatch.setattr("proofs.induction.one_program.FIRST_SEARCH_SECONDS", 0.1)


def prove(source, language="epl", **options):
    return semwb.prove(semwb.parse(source, language), **options)


def test_recursion_is_equivalent_and_only_bounded_with_a_bound(cli, root):
    factorial = root / "languages/epl/examples/factorial.epl"
    ran = cli("prove", factorial)
    assert ran.status == 0 and ": equivalent" in ran.out and "or neither ends" in ran.out
    ran = cli("prove", factorial, "--bound", 2, "--json")
    data = json.loads(ran.out)
    assert (ran.status, data["result"], data["induction"]) == (4, "bounded", None)


def test_only_a_search_that_finishes_says_proved():
    assert prove("in/out x; x := x + 1.").result == "proved"
    endless = prove("in/out x; while true do skip.", steps=100)
    assert (endless.result, endless.proved, endless.equivalent) == ("equivalent", False, True)


def test_progress_counts_the_pieces():
    counts = []
    proof = prove(COUNT, progress=lambda p: counts.append(p.induction and p.induction.pieces))
    assert set(range(1, proof.induction.pieces + 1)) <= set(counts) and proof.induction.pieces > 3


def test_a_failed_piece_is_named_and_confirmed_by_a_plain_run():
    proof = semwb.prove(WRONG["a_value"].program)
    assert proof.result == "counterexample" and proof.values["n"] > 1000
    assert "`i := i + 1`" in proof.induction.phrase and proof.induction.values == {"i": 1000}


def test_a_failed_piece_that_no_run_reaches_is_unknown():
    source = "in/out n; var i; while n > 0 do [i := 0; i := i + 1; n := n - i]."
    proof = prove(source, WRONG["a_value"].language, steps=100)
    assert (proof.result, proof.induction.has_failed) == ("unknown", True)


def test_a_dropped_endless_loop_is_unknown():
    proof = semwb.prove(WRONG["EndlessLoopDropped"].program, steps=100)
    assert proof.result == "unknown" and "makes no step" in proof.induction.reason


@pytest.mark.parametrize("forks", [True, False])
def test_the_search_does_not_use_up_hidden_state_before_the_pieces(epl, monkeypatch, forks):
    for module in ("symbolic.child_process", "induction.one_program") if not forks else ():
        monkeypatch.setattr(f"proofs.{module}.CAN_FORK", False)
    called = []

    def ADD(m, a, b):
        if not called:
            called.append(True)
        return a + b

    proof = prove(COUNT, epl.extend("planted", **adding(ADD)), steps=100)
    assert proof.result == "unknown" and "hidden state" in proof.induction.reason


def test_a_language_without_a_relation_is_told_what_to_supply(epl):
    proof = prove(COUNT, attrs.evolve(epl, relation=None), steps=40)
    assert proof.result == "bounded" and "`relation=`" in proof.induction.refusal


@pytest.mark.parametrize(
    "part",
    [
        {"targets": "am"},
        {"sorts": {int: ("eval", "integer")}},
        {"sorts": {semwb.language("epl").nodes["Command"]: ("execute", "command")}},
        {"meanings": None},
        {"place": "value"},
        {"static_link": "top"},
        {"frame_size": "size"},
        {"height": "height"},
        {"loops": {"walk": "n"}},
        {"scope": dict},
        {"words": ["<"]},
    ],
)
def test_a_malformed_relation_is_an_error_that_names_the_part(epl, part):
    [name] = part
    with pytest.raises(Rejected, match="walk" if name == "loops" else f"`{name}"):
        prove(COUNT, epl.extend("planted", relation=type("Relation", (), part)))
