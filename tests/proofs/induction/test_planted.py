"""No wrong definition passes, and each right one does: piece by piece, and rule by rule."""

import pytest

import semwb
from benchmarks.proving import pieces_hold, setting_of
from tests.proofs.induction.planted import everything
from tests.proofs.induction.planted.constructs import COUNT

WRONG, RIGHT = everything()


@pytest.fixture(autouse=True)
def has_z3(needs):
    needs("the extra semwb[prove]", modules=["z3"])


def results(planted):
    """Return what the cases of the obligations for the constructor at stake come to."""
    from proofs.induction.all_programs import compiler_refusal
    from proofs.induction.obligations import obligations, outcomes

    if (setting := setting_of(planted.language)) is None or compiler_refusal(setting.compiler):
        return {"unknown"}
    own = [each for each in obligations(setting) if each[0].__name__ == planted.constructor]
    assert own
    return {outcome.row.result for each in own for outcome in outcomes(setting, *each)}


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_definition_does_not_pass(name, monkeypatch):
    monkeypatch.setattr("proofs.induction.obligations.MOST_DOUBTS", 1)
    planted = WRONG[name]
    if planted.input is not None:
        assert semwb.diff(planted.program, [planted.input]).verdict in ("differ", "defect")
    # The pieces are of finished code, so most wrong clauses are all one to them.
    if planted.source == COUNT or planted.constructor in ("Block", "Call", "While", "Write"):
        assert not pieces_hold(planted.program)
    assert results(planted) & {"failed", "unknown"} or name in BEYOND_THE_BOUNDS


BEYOND_THE_BOUNDS = [
    "LongSequenceCut",
    "LongSequenceCounted",
    "LongSequenceByItsLength",
    "FourthResultLost",
]


@pytest.mark.parametrize("name", BEYOND_THE_BOUNDS)
def test_a_bug_in_a_long_list_leaves_its_row_bounded(name):
    assert results(WRONG[name]) == {"bounded"}


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_definition_passes(name):
    assert pieces_hold(RIGHT[name].program)
    assert results(RIGHT[name]) == {"proved"}
