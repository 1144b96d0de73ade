"""A campaign has one finding for each cause, and gets past the causes that it is told of."""

import json

import pytest

import semwb
from languages.epl import syntax as s
from semantics.syntax.tree import size, walk


class WrongNeg:
    def Neg(self, a, frame):
        self.compile(a.operand, frame)


class WrongOr:
    def Or(self, b, frame):
        self.binary(b.left, b.right, frame, "AND")


class Both(WrongNeg, WrongOr):
    pass


def culprits(report):
    kinds = [{type(phrase) for phrase in walk(found.program.tree)} for found in report.findings]
    return [[kind for kind in (s.Neg, s.Or) if kind in each] for each in kinds]


def test_two_bugs_with_the_same_endings_are_two_findings(epl):
    report = semwb.fuzz(epl.extend("bugs", compiler=Both), 60, findings=2)
    assert sorted(culprits(report), key=str) == [[s.Neg], [s.Or]]
    counts = [found.count for found in report.findings]
    assert max(counts) > 10 and 0.7 * report.disagreements <= sum(counts) <= report.disagreements


def test_ignoring_one_bug_leaves_the_other(epl, write):
    known = write("known/neg.epl", "in/out x; x := -1.")
    write("known/neg.in", "0")
    alone = semwb.fuzz(epl.extend("bug", compiler=WrongNeg), 30, ignore=known.parent)
    assert (alone.verdict, alone.disagreements) == ("agree", 0) and alone.ignored > 5
    assert f"agree on {alone.agreed} of 30 programs" in semwb.describe(alone)
    both = semwb.fuzz(epl.extend("bugs", compiler=Both), 60, ignore=known, stop_after=1)
    assert culprits(both) == [[s.Or]]


def test_a_finding_that_is_mended_sets_nothing_aside(cli, write):
    write("known/a.in", "0")
    ran = cli("fuzz", "epl", "--programs", 2, "--ignore", write("known/a.epl", "in/out x; skip."))
    assert ran.status == 0 and "shows no difference any more" in ran.err
    assert "does not exist" in cli("fuzz", "epl", "--ignore", "nowhere").err


def test_no_shrink_saves_the_program_as_it_is(cli, wrong_link):
    data = json.loads(cli("fuzz", wrong_link, "--programs", 30, "--no-shrink", "--json").out)
    assert data["findings"] and all(f["nodes"] == f["original_nodes"] for f in data["findings"])


def test_shrinking_brings_in_no_construct_that_differs_by_itself():
    class Blind:
        def StackDump(self, c, frame):
            self.emit("NLN")

        def Read(self, c, frame):
            pass

    language = semwb.language("clang").extend("bugs", compiler=Blind)
    program = semwb.parse("PROGRAM P; VAR X; BEGIN X := 0; READ(X); WRITE(X) END.", language)
    source = semwb.reduce(semwb.diff(program, "1")).program.source
    assert "READ" in source and "STACKDUMP" not in source


def test_parameters_go_with_their_arguments_and_relays_are_unwrapped():
    class Shallow:
        def Neg(self, e, frame):
            self.compile(e.operand, frame)
            if frame.level == 1:
                self.emit("NEG")

    text = """PROGRAM P; VAR A[1];
        PROCEDURE Inner(U, V[], W); BEGIN WRITE(-W) END;
        PROCEDURE Relay(X, Y[], Z); BEGIN Inner(X, Y, Z) END;
        BEGIN Relay(0, A, 1) END."""
    program = semwb.parse(text, semwb.language("clang").extend("bug", compiler=Shallow))
    assert size(semwb.reduce(semwb.diff(program)).program.tree) <= 9


def test_a_finding_says_when_time_ran_out(epl):
    program = semwb.parse("in/out x; skip; x := -1.", epl.extend("bug", compiler=WrongNeg))
    assert "stopped before" in semwb.describe(semwb.reduce(semwb.diff(program), seconds=1e-9))
    assert semwb.reduce(semwb.diff(program)).note == ""


def test_under_hypothesis_our_shrinker_runs_once(epl, monkeypatch):
    from hypothesis import given, seed, settings

    from semwb.testing import assert_agrees, programs

    reductions, reduce = [], semwb.api.reduce
    monkeypatch.setattr(semwb.api, "reduce", lambda report: reductions.append(1) or reduce(report))

    @seed(1)
    @settings(deadline=None, database=None)
    @given(programs(epl.extend("bug", compiler=WrongNeg)))
    def agrees(program):
        assert_agrees(program)

    with pytest.raises(AssertionError, match=r"to [4-7] nodes"):
        agrees()
    assert len(reductions) == 1 and semwb.testing.engine.MAX_SHRINKS > 0


def test_a_leak_that_is_set_aside_hides_no_other(planted, write):
    write("known/skip.in", "0")
    known = write("known/skip.epl", "in/out x; skip.")
    report = semwb.fuzz(planted("two_leaks"), 20, ignore=known)
    [finding] = report.findings
    assert "if" in finding.program.source and "skip" not in finding.program.source
    assert report.ignored and report.disagreements
