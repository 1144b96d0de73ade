import contextlib
import importlib.metadata
import statistics
import subprocess
import sys

import pytest
from hypothesis import find, given, seed, settings
from hypothesis import strategies as st

import semwb
from semantics.syntax.tree import size
from semwb.testing import EquivalenceSuite, assert_agrees, programs

FIXED = settings(database=None, derandomize=True, max_examples=2000)


def test_the_strategy_gives_programs_of_every_size():
    sizes = []

    @seed(0)
    @settings(deadline=None)
    @given(programs("epl"))
    def agrees(program):
        sizes.append(size(program.tree))
        assert_agrees(program, steps=100_000)

    agrees()
    assert min(sizes) < 20 and statistics.mean(sizes) > 80 and max(sizes) > 250


def test_a_failure_shows_the_source_and_both_outcomes(root, wrong_link):
    with pytest.raises(
        AssertionError, match=r"(?s)proc Show;.*the rules +\| am.*seen = 181 +\| seen = "
    ):
        assert_agrees(semwb.load(root / "languages/epl/examples/scope.epl", wrong_link), "0")


@pytest.mark.parametrize("is_caught", [True, False])
def test_a_failure_leaves_other_tests_their_shrinking(is_caught):
    @settings(max_examples=1, deadline=None, database=None)
    @given(st.just(semwb.parse("1 + 2", "expr")))
    def differs(program):
        with contextlib.suppress(AssertionError) if is_caught else contextlib.nullcontext():
            assert_agrees(program, against="echo {}")

    with contextlib.nullcontext() if is_caught else pytest.raises(AssertionError):
        differs()
    found = find(
        st.lists(st.integers()), lambda xs: sum(xs) >= 1000 and len(xs) >= 3, settings=FIXED
    )
    assert found == [0, 0, 1000]


def test_undecided_is_not_agreement():
    with pytest.raises(AssertionError, match="undecided"):
        assert_agrees(semwb.parse("in/out x; while true do skip.", "epl"), steps=100)


def test_a_suite_fails_on_a_wrong_expectation(epl, write):
    example = write("examples/p.epl", "in/out x; skip.")
    write("examples/p.in", "1")
    write("examples/p.out", "x = 2\n")

    class Suite(EquivalenceSuite):
        language = epl.extend("mine", examples=example.parent)

    with pytest.raises(pytest.fail.Exception, match="expected 'x = 2"):
        Suite().test_example(example)


def test_a_suite_fails_on_a_rule_that_is_never_reached(epl):
    class Suite(EquivalenceSuite):
        language = epl.extend("mine", rules="judgment idle  a ~> b\nrule Idle\n ---\n a ~> a")
        programs = 100

    with pytest.raises(pytest.fail.Exception, match="rules never reached: Idle"):
        Suite().test_campaign_covers_the_definition()


def test_hypothesis_replays_a_failure(write, wrong_link, tmp_path):
    def run(examples):
        suite = f"class TestIt(EquivalenceSuite): language, examples = '{wrong_link}', {examples}"
        write("test_it.py", "from semwb.testing import EquivalenceSuite\n" + suite)
        command = [sys.executable, "-B", "-m", "pytest", "-k", "random_programs"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout

    first = run(1000)
    assert "1 failed" in first and "DIFFER" in first and "the rules" in first
    assert "1 failed" in run(
        1
    )  # the one example tried otherwise is the simplest, which has no call


def test_semwb_is_no_pytest_plugin():
    groups = {point.group for point in importlib.metadata.distribution("semwb").entry_points}
    assert groups <= {"console_scripts", "pygments.lexers"} and groups
