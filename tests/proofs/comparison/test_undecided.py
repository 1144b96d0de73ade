"""An undecided run must hide no bug."""

import json
import shlex

import pytest

import semwb
from proofs.comparison.verdicts import OUTLASTED, Verdict, judge
from semantics.runtime.io import IO, WholeInput
from semantics.runtime.outcomes import Ending, Limit, Outcome

SUM = """PROGRAM Sum; VAR N, T;
BEGIN T := 0; READ(N); WHILE N <> 0 DO BEGIN T := T + N; READ(N) END; WRITE(T) END."""
COUNT = """PROGRAM Count; VAR N, T, Mutex;
PROCEDURE P; VAR I;
BEGIN I := 0; WHILE I < N DO BEGIN WAIT(Mutex); T := T + 1; SIGNAL(Mutex); I := I + 1 END END;
BEGIN READ(N); T := 0; Mutex := 1; COBEGIN P; P COEND; WRITE(T) END."""
TIMES = "in/out x; if x > 0 then times 2 do x := x + 1 end."


def test_diff_compares_the_end_of_input(planted):
    assert semwb.diff(semwb.parse(SUM, planted("eof_never_compared"))).verdict is Verdict.DIFFER
    right = semwb.diff(semwb.parse(SUM, "clang"))
    assert right.verdict is Verdict.AGREE and right.agreed_faults
    assert any(c.input == "0" and c.verdict is Verdict.AGREE for c in right.comparisons)


def test_only_an_end_that_is_meant_can_be_read():
    assert IO(WholeInput(""), invented=True).read() == ""
    for use in (IO.read, IO.peek, IO.rest, IO.integers):
        with pytest.raises(Limit):
            use(IO("", invented=True))


def test_reading_an_input_that_nobody_supplied_is_no_agreement(planted):
    language = planted("unsupplied_input")
    assert semwb.diff(semwb.parse("total * 2", language)).verdict is Verdict.UNDECIDED
    assert not semwb.fuzz(language, 20).rule_uses["Total"]


def test_diff_reports_rules_that_never_end(cli, write, planted):
    ran = cli("diff", write("t.epl", TIMES), "--lang", planted("rules_loop"), "--steps", 5000)
    assert ran.status == 4 and "on 9 of 16 inputs the machine ended within a few steps" in ran.out


def test_one_file_that_agrees_does_not_hide_another_that_loops(cli, write, planted):
    files = write("t.epl", TIMES), write("u.epl", "in/out x; skip.")
    ran = cli("diff", *files, "--lang", planted("rules_loop"), "--steps", 5000, "--json")
    assert ran.status == 4 and json.loads(ran.out)["outlasted"] == 9


def test_fuzz_shrinks_and_saves_a_program_on_which_the_rules_never_end(cli, planted):
    ran = cli("fuzz", planted("rules_loop"), "--programs", 12)
    assert ran.status == 4 and "the machine ended within a few steps" in ran.out
    assert "times 1 do [skip] end" in ran.out
    replay = next(line for line in ran.out.splitlines() if "semwb diff" in line)
    assert cli(*shlex.split(replay)[1:]).status == 4


def test_exhaust_reports_rules_that_never_end(cli, planted):
    ran = cli("exhaust", planted("rules_loop"), "--size", 5)
    assert ran.status == 4 and "on 4 of 38 programs the machine ended within" in ran.out


@pytest.mark.parametrize("kind", ["steps", "depth", "number size"])
def test_any_limit_of_the_rules_counts_if_the_machine_ended_long_before(kind):
    rules = Outcome("", Ending.LIMIT, kind, steps=10_000)
    assert judge(rules, Outcome("1", steps=20)) == (Verdict.UNDECIDED, OUTLASTED)
    assert judge(rules, Outcome("1", steps=5000))[1] != OUTLASTED


def test_a_given_input_that_is_undecided_is_in_the_headline(cli, write, planted, monkeypatch):
    monkeypatch.setattr("proofs.comparison.diff.SEARCH_STEPS", 20_000)
    command = ["diff", write("c.cln", COUNT), "--lang", planted("mutex_undecided")]
    command += ["--target", "display", "--input", 0, "--input", 10]
    ran = cli(*command)
    assert ran.status == 0 and "agree, but undecided on 1 of the 2 inputs given" in ran.out
    assert cli(*command, "--strict").status == 4


@pytest.mark.parametrize(
    "command",
    [
        ["fuzz", "epl", "--programs", 20, "--steps", 300],
        ["exhaust", "epl", "--size", 6, "--names", "x", "--constants", 0],
    ],
)
def test_strict_refuses_anything_undecided(cli, command):
    assert (cli(*command).status, cli(*command, "--strict").status) == (0, 4)


def test_strict_passes_when_all_is_decided(cli, write):
    assert cli("diff", write("a.epl", "in/out x; skip."), "--strict").status == 0


def test_rules_that_have_no_memory_left_to_say_so_are_undecided(epl, monkeypatch):
    def run(*arguments):
        raise SystemError("error return without exception set")

    monkeypatch.setattr(type(epl), "run", run)
    report = semwb.diff(semwb.parse("in/out x; x := 1.", epl), ["0"])
    assert report.verdict == "undecided" and report.comparisons[0].reference.kind == "memory"
